"""RAPID's functions that need no robot."""

import math
from functools import lru_cache

import numpy as np


def matrix(pose):
    shift, (w, *axis) = pose[:2]
    assert abs(math.hypot(w, *axis) - 1) < 1e-5, "a quaternion is not normalised"
    w, x, y, z = np.array([w, *axis]) / math.hypot(w, *axis)
    skew, found = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]]), np.eye(4)
    found[:3, :3] += 2 * w * skew + 2 * skew @ skew
    found[:3, 3] = shift
    return found


def pose_of(frame):
    """The quaternion is the leading eigenvector of Davenport's matrix."""
    turn = frame[:3, :3]
    symmetric = np.empty((4, 4))
    symmetric[0, 0], symmetric[1:, 1:] = np.trace(turn), turn + turn.T - np.trace(turn) * np.eye(3)
    symmetric[0, 1:] = symmetric[1:, 0] = (turn - turn.T)[[2, 0, 1], [1, 2, 0]]
    return tuple(frame[:3, 3].tolist()), tuple(np.linalg.eigh(symmetric)[1][:, -1].tolist())


def about_z(degrees, y=0, x=0):
    assert x == y == 0
    return math.cos(math.radians(degrees) / 2), 0, 0, math.sin(math.radians(degrees) / 2)


def _heading(turn, z):
    frame = matrix(((0, 0, 0), turn))
    return math.degrees(math.atan2(frame[1, 0], frame[0, 0]))


FUNCTIONS = {
    "abs": abs,
    "dim": lambda array, _: len(array),
    "sqrt": math.sqrt,
    "vectmagn": lambda vector: math.hypot(*vector),
    "distance": math.dist,
    "dnumtonum": float,
    "numtodnum": float,
    "numtostr": lambda value, decimals: f"{value:.{decimals}f}",
    "offs": lambda target, *shift: (tuple(np.add(target[0], shift).tolist()), *target[1:]),
    "orientzyx": about_z,
    "eulerzyx": _heading,
    "posemult": lambda one, other: pose_of(matrix(one) @ matrix(other)),
    "poseinv": lambda pose: pose_of(np.linalg.inv(matrix(pose))),
    "posevect": lambda pose, point: tuple((matrix(pose) @ [*point, 1])[:3].tolist()),
}
FUNCTIONS |= {name: lru_cache(1_000)(FUNCTIONS[name]) for name in ("posemult", "poseinv", "posevect")}
