"""The interference zones that each arm occupies while it waits, works and travels, in the top-view modes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from frida_studio.geometry.footprints import edges, radius, spreads, waiting_points
from frida_studio.geometry.grid import Grid
from frida_studio.model import Arm, CollisionMode, Project, Station, StationKind, ZoneTables
from frida_studio.watch import Watch, portion, unwatched

SUBJECT = "collision zones"
SHARED_KINDS = (StationKind.FIXTURE, StationKind.MEETING, StationKind.RACK)
"""The kinds of station that both arms may use when the table is split."""
SAMPLED_BYTES = 64


@dataclass(frozen=True)
class ArmZoneMasks:
    """One arm's zones as bit masks, by station id. What is absent occupies nothing."""

    waiting: dict[str, int] = field(default_factory=dict)
    working: dict[str, int] = field(default_factory=dict)
    moving: dict[tuple[str, str], int] = field(default_factory=dict)
    moving_on: dict[tuple[str, str], int] | None = None
    """The zones of moves that start at a waiting point, where a helping hand stays. None if they are as `moving`."""


@dataclass(frozen=True)
class ZoneMap:
    names: tuple[str, ...]
    """A name for each bit, to follow the word "at"."""
    arms: dict[Arm, ArmZoneMasks]


def zone_map(project: Project, reached: dict[Arm, frozenset[str]], watch: Watch = unwatched) -> ZoneMap:
    cell = project.cell
    if cell.collisions is CollisionMode.SWEPT:
        return _imported(cell.zone_tables) if cell.zone_tables else _swept(project, reached, watch)
    if cell.collisions is CollisionMode.SPLIT:
        return _exclusive([(fixture.name, [fixture]) for fixture in cell.stations if fixture.kind in SHARED_KINDS])
    groups: dict[str | None, tuple[str, list[Station]]] = {}
    for station in cell.stations:
        if (station.kind is StationKind.FIXTURE or station.part_of) and cell.fixtures_as_one:
            groups.setdefault(None, ("the fixtures", []))[1].append(station)
        else:
            lowest = cell.by_id[station.over or station.part_of or station.id]
            groups.setdefault(lowest.id, (lowest.name, []))[1].append(station)
    return _exclusive(list(groups.values()))


def _exclusive(groups: list[tuple[str, list[Station]]]) -> ZoneMap:
    """A zone for each named group of stations, held while working at any of them."""
    working = {station.id: 1 << zone for zone, (_, stations) in enumerate(groups) for station in stations}
    return ZoneMap(tuple(name for name, _ in groups), {arm: ArmZoneMasks(working=working) for arm in Arm})


def _mask(zones: Iterable[int]) -> int:
    return sum(1 << zone for zone in set(zones))


def _imported(tables: ZoneTables) -> ZoneMap:
    arms = {
        arm: ArmZoneMasks(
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


def _swept(project: Project, reached: dict[Arm, frozenset[str]], watch: Watch) -> ZoneMap:
    """Zones from the drawing. Resting at home takes none, as no permitted move comes near the other arm's home.

    A footprint occupies each square that it touches, so zones err on the safe side.
    """
    robot, positions, waits = project.robot, project.positions, waiting_points(project, reached)
    shoulder = {arm: np.array(robot[arm].shoulder, dtype=float) for arm in Arm}
    at = {arm: np.array([positions[station] for station in waits[arm]]) for arm in Arm}
    before = {arm: np.array(list(waits[arm].values())) for arm in Arm}
    spread = spreads(project)
    corners = [
        np.vstack([shoulder[arm], at[arm], before[arm], *(spread[id] for id in waits[arm] if id in spread)])
        for arm in Arm
    ]
    grid = Grid.over(
        np.max([points.min(axis=0) for points in corners], axis=0) - radius(robot),
        np.min([points.max(axis=0) for points in corners], axis=0) + radius(robot),
    )
    # Each arm gets a block of bits for its waits, and one for its moves from each station to all waiting points.
    blocks: dict[Arm, list[NDArray[np.uint8]]] = {arm: [] for arm in Arm}
    helps = project.assembly.needs_two_hands
    origins = [
        (arm, *origin)
        for arm in Arm
        for origin in (
            (before[arm], None),
            *zip(at[arm], map(spread.get, waits[arm]), strict=True),
            *((point, None) for point in before[arm] if helps),
        )
    ]
    for number, (arm, origin, outline) in enumerate(origins):
        watch(SUBJECT, 0.7 * number / len(origins))
        touched = grid.touched((shoulder[arm], origin, before[arm]), radius(robot))
        if outline:
            touched |= grid.touched((shoulder[arm], *edges(outline)), radius(robot)).any(axis=1, keepdims=True)
            for corner in np.array(outline):
                touched |= grid.touched((shoulder[arm], corner, before[arm]), radius(robot))
        blocks[arm].append(np.packbits(touched, axis=1))
    kept = _telling(np.hstack(blocks[Arm.LEFT]), np.hstack(blocks[Arm.RIGHT]), portion(watch, 0.7, 0.9))
    arms = {arm: _zone_masks(arm, list(waits[arm]), [block[kept] for block in blocks[arm]]) for arm in Arm}
    return ZoneMap(tuple("x {:.0f}, y {:.0f} mm".format(*grid.centre(square)) for square in kept), arms)


def _zone_masks(arm: Arm, ids: list[str], blocks: list[NDArray[np.uint8]]) -> ArmZoneMasks:
    """One arm's zone masks from its blocks of bits. Work at a station takes the zones of a move from it to itself."""

    def masks(block: NDArray[np.uint8]) -> dict[str, int]:
        rows = np.packbits(np.unpackbits(block, axis=1, count=len(ids)).T.copy(), axis=1, bitorder="little")
        return {station: int.from_bytes(row.tobytes(), "little") for station, row in zip(ids, rows, strict=True)}

    waiting = {station: mask for station, mask in masks(blocks[0]).items() if station != arm.home}
    moving, moving_on = (
        {(here, there): mask for here, block in zip(ids, own, strict=False) for there, mask in masks(block).items()}
        for own in (blocks[1:], blocks[1 + len(ids) :])
    )
    return ArmZoneMasks(waiting, {station: moving[station, station] for station in waiting}, moving, moving_on or None)


def telling_zones(left: NDArray[np.bool_], right: NDArray[np.bool_]) -> list[int]:
    """The zones (columns) that it takes to show every collision between a row of `left` and a row of `right`."""
    return _telling(np.packbits(left, axis=0).T, np.packbits(right, axis=0).T, unwatched)


def _telling(left: NDArray[np.uint8], right: NDArray[np.uint8], watch: Watch) -> list[int]:
    """The zones needed to show every collision, given a row of bits for each.

    A zone is redundant if all that enter it also enter one other zone.
    """
    users, sample = {}, {}
    for zone in np.flatnonzero(left.any(axis=1) & right.any(axis=1)).tolist():
        bits = left[zone].tobytes() + right[zone].tobytes()
        # The rows are long, and a sample settles nearly all comparisons.
        users[zone], sample[zone] = int.from_bytes(bits), int.from_bytes(bits[:: 1 + len(bits) // SAMPLED_BYTES])
    kept: list[int] = []
    for number, zone in enumerate(sorted(users, key=lambda zone: -users[zone].bit_count())):
        watch(SUBJECT, number / len(users))
        few, everyone = sample[zone], users[zone]
        if not any(few & sample[other] == few and everyone & users[other] == everyone for other in kept):
            kept.append(zone)
    return sorted(kept)
