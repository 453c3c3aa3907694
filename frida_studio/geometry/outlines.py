"""The outlines of stations, and which of them are in each other's way."""

from __future__ import annotations

import math
from collections.abc import Sequence

import shapely

from frida_studio.model import Area, Obstacle, Station


def outline(station: Station | Obstacle) -> shapely.Polygon:
    cos, sin = math.cos(math.radians(station.rotation)), math.sin(math.radians(station.rotation))
    half_x, half_y = station.size_x / 2, station.size_y / 2
    corners = ((half_x, half_y), (-half_x, half_y), (-half_x, -half_y), (half_x, -half_y))
    return shapely.Polygon([(station.x + x * cos - y * sin, station.y + x * sin + y * cos) for x, y in corners])


def area_outline(area: Area) -> shapely.Polygon:
    return shapely.box(*area.bounds)


def overlapping(stations: Sequence[Station]) -> list[tuple[Station, Station]]:
    """The pairs that share space. Touching is allowed, and a camera that hangs over a tray is in nothing's way."""
    standing = [station for station in stations if not station.over]
    if not standing:
        return []
    outlines = [outline(station) for station in standing]
    pairs = shapely.STRtree(outlines).query(outlines, predicate="intersects").T
    return [
        (standing[first], standing[second])
        for first, second in sorted(pairs.tolist())
        if first < second
        and not _is_above(standing[first], standing[second])
        and not _is_above(standing[second], standing[first])
        and outlines[first].intersection(outlines[second]).area > 1e-6
    ]


def _is_above(station: Station, other: Station) -> bool:
    """Whether a camera or meeting place is higher than the other station. Other kinds are solid from the table up."""
    return station.kind.is_in_the_air and station.z > other.z
