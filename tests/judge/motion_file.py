"""The rows of a motion file."""

import csv

import numpy as np

from tests.judge.arms import ARMS, LIMITS, TOP_SPEEDS


def read_motion(path):
    """The times, and each arm's axes."""
    header, *rows = csv.reader(path.read_text("ascii").splitlines())
    columns = dict(zip(header, np.array(rows, dtype=float).T, strict=True))
    return columns["time_ms"], {arm: np.column_stack([columns[f"{arm}_{n}"] for n in range(1, 8)]) for arm in ARMS}


def joint_faults(times_ms, axes):
    found = []
    for arm, own in axes.items():
        if ((own < LIMITS[:, 0]) | (own > LIMITS[:, 1])).any():
            found.append(f"the {arm} arm passes a joint's limit")
        if (np.abs(np.diff(own, axis=0)) > TOP_SPEEDS * np.diff(times_ms)[:, None] / 1000 + 2e-4).any():
            found.append(f"the {arm} arm passes a joint's top speed")
    return found
