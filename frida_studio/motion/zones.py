"""Zones that keep two arms' silhouettes apart.

Which of the left arm's meet which of the right's is a matrix, and a zone is a rectangle in it: some of each arm's, no
two of which may be used at once. A few hundred rectangles cover the matrix if they may take in near misses too.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from frida_studio.model import Arm
from frida_studio.motion.silhouettes import Silhouettes, meeting_point
from frida_studio.robot.irb14000 import Flags, Integers
from frida_studio.watch import Watch

SUBJECT = "collision zones"
NEAR_MISS_MM = 24
"""A zone may also part what misses by less than this, unless both are work at a station, or lead to or from
work for two hands."""
WORDS_TRIED_FIRST = 4
"""So few of a row rule out most of the rows that cannot join a rectangle."""


@dataclass(frozen=True)
class Zones:
    masks: dict[Arm, list[int]]
    """By silhouette."""
    points: list[tuple[float, float, float]]
    """By zone: a point at which the arms would meet."""


def zones_of(
    left: Silhouettes, right: Silhouettes, exact: tuple[Flags, Flags], partners: list[tuple[int, int]], watch: Watch
) -> Zones:
    """No near miss is taken in between two that are `exact`. The `partners` are known to be apart."""
    meets, nearly = _matrices(left, right, watch)
    for row, column in partners:
        meets[row] &= ~_packed(np.arange(len(right)) == column)
    nearly[exact[0]] &= meets[exact[0]] | ~_packed(exact[1])
    rectangles = _cover(meets, nearly, len(right), watch)
    points = [meeting_point(left[row], right[column]) for _, _, (row, column) in rectangles]
    rows, columns = [each for each, _, _ in rectangles], [each for _, each, _ in rectangles]
    return Zones({Arm.LEFT: _masks(rows, len(left)), Arm.RIGHT: _masks(columns, len(right))}, points)


def _packed(flags: Flags) -> Integers:
    """The last axis as words of 64 bits."""
    words = np.zeros((*flags.shape[:-1], -(-flags.shape[-1] // 64) * 8), dtype=np.uint8)
    words[..., : -(-flags.shape[-1] // 8)] = np.packbits(flags, axis=-1, bitorder="little")
    return words.view(np.uint64)


def _unpacked(words: Integers, count: int) -> Flags:
    return np.unpackbits(words.view(np.uint8), count=count, bitorder="little").astype(bool)


def _matrices(left: Silhouettes, right: Silhouettes, watch: Watch) -> tuple[Integers, Integers]:
    """A packed row for each of the left's: those of the right's that it meets, and those that it nearly meets."""
    meets, nearly = np.zeros((2, len(left), -(-len(right) // 64)), dtype=np.uint64)
    deepest = right.max(axis=0)
    squares = np.flatnonzero(left.max(axis=0) + deepest + NEAR_MISS_MM > 0)
    for number, (square, ours, theirs) in enumerate(
        zip(squares, left[:, squares].T.copy(), right[:, squares].T.copy(), strict=True)
    ):
        watch(SUBJECT, 0.7 * number / len(squares))
        rows = np.flatnonzero(ours + deepest[square] + NEAR_MISS_MM > 0)
        ours = (ours[rows] + 1) // 2  # In steps of 2 mm, rounded up.
        levels = np.arange(ours.min(), ours.max() + NEAR_MISS_MM // 2 + 1, dtype=np.int16)
        met = _packed(theirs > -2 * levels[:, None])
        meets[rows] |= met[ours - levels[0]]
        nearly[rows] |= met[ours - levels[0] + NEAR_MISS_MM // 2]
    return meets, nearly


def _cover(meets: Integers, nearly: Integers, width: int, watch: Watch) -> list[tuple[Flags, Flags, tuple[int, int]]]:
    """Greedily: the rows and columns of each rectangle, and one entry that it was made for."""
    open_entries, rectangles = meets.copy(), []
    counts = np.bitwise_count(open_entries).sum(axis=1, dtype=int)
    all_rows, sizes = np.count_nonzero(counts), counts.copy()
    while len(open_rows := np.flatnonzero(counts)):
        watch(SUBJECT, 1 - 0.3 * len(open_rows) / all_rows)
        seed = int(open_rows[sizes[open_rows].argmin()])
        wanted = open_entries[seed].copy()
        words = np.flatnonzero(wanted)
        rows = open_rows
        for some in (words[:: max(1, len(words) // WORDS_TRIED_FIRST)], words):
            rows = rows[((nearly[np.ix_(rows, some)] & wanted[some]) == wanted[some]).all(axis=1)]
        columns = np.bitwise_and.reduce(nearly[rows], axis=0)
        rows = rows[(open_entries[rows] & columns).any(axis=1)]
        columns &= np.bitwise_or.reduce(meets[rows], axis=0)
        open_entries[rows] &= ~columns
        counts[rows] = np.bitwise_count(open_entries[rows]).sum(axis=1)
        members = np.zeros(len(meets), dtype=bool)
        members[rows] = True
        rectangles.append((members, _unpacked(columns, width), (seed, int(_unpacked(wanted, width).argmax()))))
    return rectangles


def _masks(members: list[Flags], count: int) -> list[int]:
    if not members:
        return [0] * count
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(members, axis=0, bitorder="little").T]
