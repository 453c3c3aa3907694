"""Which stretches of one arm's path come within the clearance of which of the other's."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from frida_studio.robot.frames import Flags, Floats, Integers
from frida_studio.robot.kinematics import FLANGE_LINK
from frida_studio.robot.solids import MAX_SPHERES, Hand

SWEEP_STEP_MM, FINE_STEP_MM = 16.0, 4.0
"""No point of an arm moves further between two poses of a sweep; the fine step is for a step for two hands."""
BEND_MM = 0.6
"""How far a point's way between two poses of the coarser step may bend away from the straight line."""
HANDS_APART_MM = 1.0
"""Two hands that work together keep this in place of the clearance."""
BATCH = 3
"""So many poses in a row share a bounding box."""
PAIRS_AT_ONCE, ENTRIES_AT_ONCE = 500, 2_000_000
MIDDLE = np.array([[300], [0], [200]], dtype=np.float32)
"""Coordinates from here stay small enough for single precision."""


@dataclass(frozen=True, eq=False)
class Sweep:
    """The space that an arm passes through with one hand."""

    hand: Hand
    poses: Floats
    step_mm: float = SWEEP_STEP_MM


class _Cloud:
    """The spheres of some sweeps. An entry is one solid in a batch of poses; the shoulder is left out."""

    def __init__(self, sweeps: Sequence[Sweep], clearance: float) -> None:
        by_hand: dict[tuple[Hand, float], list[int]] = defaultdict(list)
        for number, sweep in enumerate(sweeps):
            by_hand[sweep.hand, sweep.step_mm].append(number)
        parts = []
        for (hand, step_mm), numbers in by_hand.items():
            solids, batches = hand.solids, [_batches(sweeps[number].poses) for number in numbers]
            poses = np.concatenate(batches)
            spheres = solids.spheres(poses.reshape(-1, poses.shape[-1]))[1:].astype(np.float32)
            centres = spheres.reshape(*spheres.shape[:3], -1, BATCH).transpose(0, 3, 2, 4, 1)
            margins = np.array([clearance, min(clearance, HANDS_APART_MM)])[:, None] / 2
            radii = np.hypot(solids.radii[1:, None] + margins, step_mm / 2) + BEND_MM * (step_mm / SWEEP_STEP_MM) ** 2
            parts.append(
                (
                    centres.reshape(-1, 3, BATCH * MAX_SPHERES),
                    np.tile(radii.astype(np.float32), BATCH).repeat(len(poses), axis=0),
                    np.tile(np.repeat(numbers, [len(each) for each in batches]), len(centres)),
                    (solids.links[1:] == FLANGE_LINK).repeat(len(poses)),
                )
            )
        self.centres, self.radii, self.owners, self.is_hand = map(np.concatenate, zip(*parts, strict=True))
        """Centres are [entry, xyz, sphere], and radii [entry, with the clearance or against a hand, sphere]."""
        self.least = (self.centres - self.radii[:, :1]).min(axis=2)
        self.greatest = (self.centres + self.radii[:, :1]).max(axis=2)

    def within(self, other: _Cloud) -> Integers:
        is_near = (self.least < other.greatest.max(axis=0)) & (self.greatest > other.least.min(axis=0))
        return np.flatnonzero(is_near.all(axis=1))

    def lifted(self, entries: Integers, is_tight: bool, is_first: bool) -> Floats:
        """[entry, term, sphere], so that a product of two gives squared distances less squared sums of the radii."""
        centres, radii = self.centres[entries] - MIDDLE, self.radii[entries, int(is_tight), None]
        powers, ones = (centres**2).sum(axis=1, keepdims=True) - radii**2, np.ones_like(radii)
        terms = (centres, radii, powers, ones) if is_first else (-2 * centres, -2 * radii, ones, powers)
        return np.concatenate(terms, axis=1)


def _batches(poses: Floats) -> Floats:
    """[batch, pose, joint]. The last pose fills up the last batch."""
    numbers = np.minimum(np.arange(-(-len(poses) // BATCH) * BATCH), len(poses) - 1)
    return np.asarray(poses[numbers].reshape(-1, BATCH, poses.shape[-1]))


def interference(ours: Sequence[Sweep], theirs: Sequence[Sweep], clearance: float, hands_meet: bool = False) -> Flags:
    """[our sweep, their sweep]"""
    found = np.zeros((len(ours), len(theirs)), dtype=bool)
    if not found.size:
        return found
    one, other = _Cloud(ours, clearance), _Cloud(theirs, clearance)
    our, their = one.within(other), other.within(one)
    for our_hands, their_hands in product((True, False), repeat=2):
        rows, columns = our[one.is_hand[our] == our_hands], their[other.is_hand[their] == their_hands]
        size = max(1, ENTRIES_AT_ONCE // max(1, len(columns)))
        for first in range(0, len(rows) if len(columns) else 0, size):
            _mark(found, one, rows[first : first + size], other, columns, hands_meet and our_hands and their_hands)
    return found


def _mark(found: Flags, one: _Cloud, rows: Integers, other: _Cloud, columns: Integers, is_tight: bool) -> None:
    """One large sphere of each entry settles most pairs of sweeps that interfere. Boxes rule out most of the others."""
    ours, theirs = one.lifted(rows, is_tight, True), other.lifted(columns, is_tight, False)
    cores = [own[np.arange(len(own)), :, np.abs(own[:, 3]).argmax(axis=1)] for own in (ours, theirs)]
    row, column = np.nonzero(cores[0] @ cores[1].T < 0)
    found[one.owners[rows[row]], other.owners[columns[column]]] = True
    is_open = ~found[one.owners[rows]][:, other.owners[columns]]
    for axis in range(3):
        is_open &= one.least[rows, axis, None] < other.greatest[columns, axis]
        is_open &= one.greatest[rows, axis, None] > other.least[columns, axis]
    row, column = np.nonzero(is_open)
    entries, flat = one.owners[rows[row]] * found.shape[1] + other.owners[columns[column]], found.reshape(-1)
    ours, rounds = ours.swapaxes(1, 2).copy(), 1 + len(entries) // PAIRS_AT_ONCE
    for first in range(rounds):
        some = first + rounds * np.flatnonzero(~flat[entries[first::rounds]])
        overlaps = (ours[row[some]] @ theirs[column[some]]).reshape(len(some), (BATCH * MAX_SPHERES) ** 2)
        flat[entries[some[overlaps.min(axis=1) < 0]]] = True


class KnownInterference:
    """Remembers what it has worked out, for routes that change in a few moves only."""

    def __init__(self, clearance: float) -> None:
        self._clearance, self._known = clearance, np.zeros((0, 0), dtype=bool)
        self._rows: dict[Sweep, int] = {}
        self._columns: dict[Sweep, int] = {}

    def __call__(self, ours: Sequence[Sweep], theirs: Sequence[Sweep]) -> Flags:
        new = [sweep for sweep in dict.fromkeys(theirs) if sweep not in self._columns]
        self._known = np.hstack([self._known, interference(list(self._rows), new, self._clearance)])
        self._columns |= {sweep: number for number, sweep in enumerate(new, start=len(self._columns))}
        new = [sweep for sweep in dict.fromkeys(ours) if sweep not in self._rows]
        self._known = np.vstack([self._known, interference(new, list(self._columns), self._clearance)])
        self._rows |= {sweep: number for number, sweep in enumerate(new, start=len(self._rows))}
        return self._known[np.ix_([self._rows[sweep] for sweep in ours], [self._columns[sweep] for sweep in theirs])]
