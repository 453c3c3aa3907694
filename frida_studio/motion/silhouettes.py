"""How far an arm reaches toward the other one, for each square of an upright screen between the two.

Two arms are apart if, in every square, each stays on its own side of the other. So one may be in front of the other or
above it, but never wrapped around behind it. Across the table, where they mostly meet, the squares cost nothing.
"""

from __future__ import annotations

import numpy as np

from frida_studio.model import Arm
from frida_studio.motion.shapes import Piece, Shape
from frida_studio.robot.irb14000 import Flags, Floats, Integers

SQUARE_MM = 16
LEAST_X, COLUMNS = 16, 44
LEAST_Z, ROWS = -112, 44
"""The squares at the screen's edges take in all that lies beyond them."""
SQUARES = COLUMNS * ROWS
NOWHERE = -4_000
"""The depth of a square that the arm does not cover."""

Silhouettes = Integers
"""[number, square]: in mm past the middle of the table. Those of two arms meet where their sum is above 0."""


def depths(shape: Shape, centres: Floats) -> Floats:
    """[sphere, pose]: how far past the middle of the table."""
    return np.asarray(-centres[1] if shape.arm is Arm.LEFT else centres[1])


def silhouettes(
    shape: Shape, joints: Floats, owners: Integers, with_product: Flags, margin_mm: float, least_depth: float
) -> Silhouettes:
    """Each pose goes into the silhouette that owns it. What stays short of `least_depth` is left out."""
    result = np.full((int(owners.max()) + 1) * SQUARES, NOWHERE, dtype=np.int16)
    centres, is_product = shape.centres(joints), shape.of(Piece.PRODUCT)
    all_depths = depths(shape, centres)
    radii = shape.swept_radii(margin_mm)
    for sphere in np.flatnonzero(~shape.of(Piece.SHOULDER)):
        radius = radii[sphere]
        poses = np.flatnonzero((all_depths[sphere] + radius > least_depth) & (with_product | ~is_product[sphere]))
        if len(poses):
            columns, x_squared = _covered(centres[0, sphere, poses], radius, LEAST_X, COLUMNS)
            rows, z_squared = _covered(centres[2, sphere, poses], radius, LEAST_Z, ROWS)
            chords = (radius * radius - x_squared)[:, None] - z_squared
            misses = chords < 0
            np.sqrt(np.abs(chords, out=chords), out=chords)
            chords += all_depths[sphere, poses] + (1 - NOWHERE)
            chords *= ~misses
            squares = (owners[poses] * SQUARES + columns * ROWS)[:, None] + rows
            np.maximum.at(result, squares.ravel(), chords.astype(np.int16).ravel() + np.int16(NOWHERE))
    return result.reshape(-1, SQUARES)


def _covered(centres: Floats, radius: np.floating, least: int, count: int) -> tuple[Integers, Floats]:
    """Along one edge of the screen, as [step, pose]: the squares under a sphere, and the squared distance to each."""
    first = np.floor((centres - radius - least) / SQUARE_MM)
    numbers = first + np.arange(int(2 * radius / SQUARE_MM) + 2, dtype=np.float32)[:, None]
    distances = np.maximum(np.abs(least + (numbers + 0.5) * SQUARE_MM - centres) - SQUARE_MM / 2, 0)
    return np.clip(numbers, 0, count - 1).astype(np.intp), distances * distances


def are_apart(ours: Silhouettes, theirs: Integers) -> Flags:
    """Of one or many of ours: whether no zone has to part it from theirs. Zones round to 2 mm."""
    return np.asarray((ours + theirs).max(axis=-1) < 0)


def meeting_point(left: Integers, right: Integers) -> tuple[float, float, float]:
    """Where a silhouette of each arm overlaps most."""
    square = int((left + right).argmax())
    column, row = divmod(square, ROWS)
    return (
        LEAST_X + (column + 0.5) * SQUARE_MM,
        (int(right[square]) - int(left[square])) / 2,
        LEAST_Z + (row + 0.5) * SQUARE_MM,
    )


class Crowd:
    """Up to 64 silhouettes of one arm, against which many of the other's are held."""

    def __init__(self, members: Silhouettes, margin_mm: int) -> None:
        self.squares = np.flatnonzero(members.max(axis=0) > NOWHERE)
        self.least = -int(members.max()) - margin_mm
        reach = members[:, self.squares].astype(int) + margin_mm
        self.levels = max(1, 400 - self.least)
        table = np.zeros((len(self.squares), self.levels + 1), dtype=np.uint64)
        for number, own in enumerate(reach):
            table[np.arange(len(own)), np.clip(1 - own - self.least, 0, self.levels)] |= np.uint64(1 << number)
        self.table = np.bitwise_or.accumulate(table[:, :-1], axis=1).ravel()

    def met_by(self, others: Silhouettes) -> Integers:
        """For each a bit mask of the members that it meets."""
        levels = np.clip(others[:, self.squares] - np.int16(self.least), 0, self.levels - 1)
        return np.asarray(np.bitwise_or.reduce(self.table[np.arange(len(self.squares)) * self.levels + levels], axis=1))
