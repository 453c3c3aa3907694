"""The zones that each arm occupies while it waits, works and travels, for each collision mode."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import NDArray

from frida_studio.geometry.footprints import cores, radius, waiting_points
from frida_studio.model import Arm, CollisionMode, Project, Station, StationKind, ZoneTables

GRID_MM = 20.0
"""The side of a square zone. A footprint occupies each square that it touches, so zones err on the safe side."""
MAX_SQUARES = 2_500


@dataclass(frozen=True)
class Occupancy:
    """One arm's zones as bit masks, by station id. What is absent occupies nothing."""

    waiting: dict[str, int] = field(default_factory=dict)
    working: dict[str, int] = field(default_factory=dict)
    moving: dict[tuple[str, str], int] = field(default_factory=dict)


@dataclass(frozen=True)
class ZoneMap:
    names: tuple[str, ...]
    """A name for each bit, to follow the word "at"."""
    arms: dict[Arm, Occupancy]


def zone_map(project: Project, reached: dict[Arm, frozenset[str]]) -> ZoneMap:
    cell = project.cell
    if cell.collisions is CollisionMode.SWEPT:
        return _imported(cell.zone_tables) if cell.zone_tables else _swept(project, reached)
    if cell.collisions is CollisionMode.SPLIT:
        return _exclusive([(fixture.name, [fixture]) for fixture in cell.of_kind(StationKind.FIXTURE)])
    groups: dict[str | None, tuple[str, list[Station]]] = {}
    for station in cell.stations:
        if station.kind is StationKind.FIXTURE and cell.fixtures_as_one:
            groups.setdefault(None, ("the fixtures", []))[1].append(station)
        else:
            lowest = cell.by_id[station.over or station.id]
            groups.setdefault(lowest.id, (lowest.name, []))[1].append(station)
    return _exclusive(list(groups.values()))


def _exclusive(groups: list[tuple[str, list[Station]]]) -> ZoneMap:
    """A zone for each named group of stations, held while working at any of them."""
    working = {station.id: 1 << zone for zone, (_, stations) in enumerate(groups) for station in stations}
    return ZoneMap(tuple(name for name, _ in groups), {arm: Occupancy(working=working) for arm in Arm})


def _mask(zones: Iterable[int]) -> int:
    return sum(1 << zone for zone in set(zones))


def _imported(tables: ZoneTables) -> ZoneMap:
    arms = {
        arm: Occupancy(
            {station: _mask(zones) for station, zones in tables[arm].waiting.items()},
            {station: _mask(zones) for station, zones in tables[arm].working.items()},
            {(here, there): _mask(zones) for here, row in tables[arm].moving.items() for there, zones in row.items()},
        )
        for arm in Arm
    }
    masks = (
        mask for arm in arms.values() for table in (arm.waiting, arm.working, arm.moving) for mask in table.values()
    )
    return ZoneMap(tuple(f"zone {zone}" for zone in range(max(masks, default=0).bit_length())), arms)


def _swept(project: Project, reached: dict[Arm, frozenset[str]]) -> ZoneMap:
    """Zones from the drawing. Resting at home takes none, as no permitted move comes near the other arm's home."""
    robot, positions = project.robot, project.positions
    waits = waiting_points(project, reached)
    shapes = {}
    for arm in Arm:
        at = np.array([positions[station] for station in waits[arm]])
        before = np.array(list(waits[arm].values()))
        # A move runs from a station to a waiting point. Work covers the same ground as a move on the spot.
        shapes[arm] = np.concatenate(
            [cores(robot, arm, before, before), cores(robot, arm, at[:, None], before).ravel()]
        )
    squares = _shared_squares(shapes, radius(robot))
    touched = {arm: _touched(shapes[arm], squares, radius(robot)) for arm in Arm}
    kept = telling_zones(touched[Arm.LEFT], touched[Arm.RIGHT])
    arms = {}
    for arm in Arm:
        rows = np.packbits(touched[arm][:, kept], axis=1, bitorder="little")
        masks = [int.from_bytes(row.tobytes(), "little") for row in rows]
        ids = list(waits[arm])
        moving = dict(zip(((here, there) for here in ids for there in ids), masks[len(ids) :], strict=True))
        waiting = {station: mask for station, mask in zip(ids, masks, strict=False) if station != arm.home}
        arms[arm] = Occupancy(waiting, {station: moving[station, station] for station in waiting}, moving)
    centres = shapely.get_coordinates(shapely.centroid(squares[kept]))
    return ZoneMap(tuple(f"x {x:.0f}, y {y:.0f} mm" for x, y in centres), arms)


def _shared_squares(shapes: dict[Arm, NDArray[np.object_]], margin: float) -> NDArray[np.object_]:
    """The grid squares that both arms may touch."""
    left, right = (shapely.LineString(shapely.get_coordinates(shapes[arm])).convex_hull for arm in Arm)
    low = np.maximum(left.bounds[:2], right.bounds[:2]) - margin
    high = np.minimum(left.bounds[2:], right.bounds[2:]) + margin
    side = max(GRID_MM, float(np.sqrt(np.prod(np.maximum(high - low, 0)) / MAX_SQUARES)))
    first, last = np.floor(low / side), np.ceil(high / side)
    x, y = (axis.ravel() * side for axis in np.meshgrid(np.arange(first[0], last[0]), np.arange(first[1], last[1])))
    squares = np.asarray(shapely.box(x, y, x + side, y + side), dtype=object)
    return squares[shapely.dwithin(squares, left, margin) & shapely.dwithin(squares, right, margin)]


def _touched(shapes: NDArray[np.object_], squares: NDArray[np.object_], margin: float) -> NDArray[np.bool_]:
    """A row per core and a column per square."""
    touched = np.zeros((len(shapes), len(squares)), dtype=bool)
    if len(squares):
        # Eight segments to a quarter circle cut inside the true outline; the factor puts them just outside it.
        outlines = shapely.buffer(shapes, margin * 1.011, quad_segs=8)
        rows, columns = shapely.STRtree(squares).query(outlines, predicate="intersects")
        touched[rows, columns] = True
    return touched


def telling_zones(left: NDArray[np.bool_], right: NDArray[np.bool_]) -> list[int]:
    """The zones (columns) that it takes to show every collision between a row of `left` and a row of `right`."""
    both = np.packbits(np.concatenate([left, right]), axis=0).T
    users = [int.from_bytes(column.tobytes(), "little") for column in both]
    shared = np.flatnonzero(left.any(axis=0) & right.any(axis=0)).tolist()
    kept: list[int] = []
    for zone in sorted(shared, key=lambda zone: -users[zone].bit_count()):
        if not any(users[zone] & users[other] == users[zone] for other in kept):
            kept.append(zone)
    return sorted(kept)
