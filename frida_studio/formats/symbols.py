"""The strokes by which a station's kind and its pockets are known, in the top view, the 3D view and the report."""

from __future__ import annotations

from itertools import product

from frida_studio.model import Point, Station, StationKind

Stroke = tuple[Point, Point]

_SIDES = (-1, 1)
_STROKES: dict[StationKind, list[Stroke]] = {
    StationKind.PARKING: [
        ((0.4 * x, 0.4 * y), end)
        for x, y in product(_SIDES, _SIDES)
        for end in ((0.2 * x, 0.4 * y), (0.4 * x, 0.2 * y))
    ],
    StationKind.MACHINE: [
        *(((0.4 * side, -0.4), (0.4 * side, 0.4)) for side in _SIDES),
        *(((-0.4, 0.4 * side), (0.4, 0.4 * side)) for side in _SIDES),
    ],
    StationKind.RACK: [((0.5, y), (0.25, y)) for y in (-0.36, -0.24, -0.06, 0.06, 0.24, 0.36)],
    StationKind.MEETING: [((0, 0.5 * side), (0, 0.1 * side)) for side in _SIDES],
}
"""The symbols in shares of a station's size: a bay's corners, a housing, a comb of slots, and two facing hands."""


def strokes(station: Station) -> list[Stroke]:
    """The lines of a station's symbol and pockets, in mm in its own frame. Each runs along one of its axes."""
    rows = [((x, -0.5), (x, 0.5)) for x in _between(station.rows)]
    columns = [((-0.5, y), (0.5, y)) for y in _between(station.columns)]
    long, wide = station.size_x, station.size_y
    return [
        ((x * long, y * wide), (to_x * long, to_y * wide))
        for (x, y), (to_x, to_y) in (*_STROKES.get(station.kind, ()), *rows, *columns)
    ]


def _between(pockets: int) -> list[float]:
    return [number / pockets - 0.5 for number in range(1, pockets)]
