"""Which stretches of one arm's path come within the clearance of which of the other's."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from frida_studio.robot.frames import Flags, Floats, Integers
from frida_studio.robot.kinematics import FLANGE_LINK
from frida_studio.robot.solids import MAX_SPHERES, Hand

SWEEP_STEP_MM, FINE_STEP_MM = 22.0, 4.0
"""No point of an arm moves further between two poses of a sweep; the fine step is for a step for two hands."""
BEND_MM = 1.0
"""How far a point's way between two poses of the coarser step may bend away from the straight line."""
HANDS_APART_MM = 1.0
"""Two hands that work together keep this in place of the clearance."""
BATCH = 3
"""So many poses in a row share a bounding box."""
PAIRS_AT_ONCE, GROUPS_AT_ONCE = 4_000, 1_000_000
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
                    np.arange(len(centres)).repeat(len(poses)),
                )
            )
        self.centres, self.radii, self.owners, self.is_hand, solid = map(np.concatenate, zip(*parts, strict=True))
        """Centres are [entry, xyz, sphere], and radii [entry, with the clearance or against a hand, sphere]."""
        self.least = (self.centres - self.radii[:, :1]).min(axis=2)
        self.greatest = (self.centres + self.radii[:, :1]).max(axis=2)
        self.firsts = np.flatnonzero(np.diff(self.owners, prepend=-1) | np.diff(solid, prepend=-1))
        """A group is one solid in one sweep. These are their first entries."""
        self.sizes = np.diff(self.firsts, append=len(self.owners))
        self.group_least = np.minimum.reduceat(self.least, self.firsts)
        self.group_greatest = np.maximum.reduceat(self.greatest, self.firsts)

    def groups_within(self, other: _Cloud) -> Integers:
        is_near = (self.group_least < other.greatest.max(axis=0)) & (self.group_greatest > other.least.min(axis=0))
        return np.flatnonzero(is_near.all(axis=1))

    def lifted(self, is_tight: bool, is_first: bool) -> Floats:
        """[entry, term, sphere], so that a product of two gives squared distances less squared sums of the radii."""
        centres, radii = self.centres - MIDDLE, self.radii[:, int(is_tight), None]
        powers, ones = np.einsum("exs,exs->es", centres, centres)[:, None] - radii**2, np.ones_like(radii)
        terms = (centres, radii, powers, ones) if is_first else (-2 * centres, -2 * radii, ones, powers)
        return np.concatenate(terms, axis=1)


_Groups = tuple[_Cloud, Integers, Floats]
"""A cloud, some of its groups, and its lifted terms."""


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
    our, their = one.groups_within(other), other.groups_within(one)
    for is_tight in (False, True)[: 1 + hands_meet] if len(our) and len(their) else ():
        ours_lifted, theirs_lifted = one.lifted(is_tight, True).swapaxes(1, 2), other.lifted(is_tight, False)
        size = max(1, GROUPS_AT_ONCE // len(their))
        for first in range(0, len(our), size):
            rows = our[first : first + size]
            counts = np.ones((len(rows), len(their)), dtype=bool)
            if hands_meet:
                counts = np.outer(one.is_hand[one.firsts[rows]], other.is_hand[other.firsts[their]]) == is_tight
            _mark(found, (one, rows, ours_lifted), (other, their, theirs_lifted), counts)
    return found


def _mark(found: Flags, ours: _Groups, theirs: _Groups, counts: Flags) -> None:
    """One large sphere of each group settles most sweeps that interfere. Boxes rule out most of the others."""
    (one, rows, our_terms), (other, columns, their_terms) = ours, theirs
    for axis in range(3):
        counts &= one.group_least[rows, axis, None] < other.group_greatest[columns, axis]
        counts &= one.group_greatest[rows, axis, None] > other.group_least[columns, axis]
    row, column = np.nonzero(counts)
    middles = [cloud.firsts[groups] + cloud.sizes[groups] // 2 for cloud, groups in ((one, rows), (other, columns))]
    our_cores = our_terms[middles[0], one.radii[middles[0], 0].argmax(axis=1)]
    their_cores = their_terms[middles[1], :, other.radii[middles[1], 0].argmax(axis=1)]
    flat, entries = found.reshape(-1), one.owners[middles[0]][row] * found.shape[1] + other.owners[middles[1]][column]
    flat[entries[np.einsum("pt,pt->p", our_cores[row], their_cores[column]) < 0]] = True
    is_open = ~flat[entries]
    row, column, entries = rows[row[is_open]], columns[column[is_open]], entries[is_open]
    sizes = one.sizes[row] * other.sizes[column]
    rounds = 1 + int(sizes.sum()) // PAIRS_AT_ONCE
    for first in range(min(rounds, len(entries))):
        some = first + rounds * np.flatnonzero(~flat[entries[first::rounds]])
        pair = np.repeat(some, sizes[some])
        within = np.arange(len(pair)) - np.repeat(np.cumsum(sizes[some]) - sizes[some], sizes[some])
        our, their = np.divmod(within, other.sizes[column[pair]])
        our, their = our + one.firsts[row[pair]], their + other.firsts[column[pair]]
        near = np.flatnonzero(
            ((one.least[our] < other.greatest[their]) & (one.greatest[our] > other.least[their])).all(axis=1)
        )
        for start in range(0, len(near), PAIRS_AT_ONCE):
            part = near[start : start + PAIRS_AT_ONCE]
            overlaps = (our_terms[our[part]] @ their_terms[their[part]]).reshape(len(part), -1)
            flat[entries[pair[part[overlaps.min(axis=1) < 0]]]] = True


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
