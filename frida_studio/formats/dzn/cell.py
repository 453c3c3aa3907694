"""The benchmark's cell: stations, travel times, ranks and zones."""

from __future__ import annotations

from frida_studio.formats.dzn.fields import Fields
from frida_studio.formats.dzn.schematic import lay_out
from frida_studio.model import (
    OUT_OF_REACH,
    Arm,
    ArmZones,
    Cell,
    CollisionMode,
    MeasuredTravel,
    Robot,
    Station,
    StationKind,
    ZoneTables,
)
from frida_studio.model.limits import MAX_CUPS, MAX_DURATION_MS, MAX_STATIONS

TICK_MS = 100
MAX_TICKS = MAX_DURATION_MS // TICK_MS
MAX_RANK = 1_000_000

_KINDS = {
    "TRAY_LOCATIONS": (StationKind.TRAY, "Tray"),
    "CAMERA_LOCATIONS": (StationKind.CAMERA, "Camera"),
    "FIXTURE_LOCATIONS": (StationKind.FIXTURE, "Fixture"),
    "AIRGUN_LOCATIONS": (StationKind.TOOL, "Air gun"),
    "OUTPUT_LOCATIONS": (StationKind.OUTPUT, "Output"),
}
_ZONE_FIELDS = [f"{phase}_zones_{arm}_data" for phase in ("wait", "work", "travel") for arm in Arm]


def read_cell(fields: Fields) -> tuple[Robot, Cell, MeasuredTravel]:
    size = len(fields.table("left_arm_travel_times", -1, MAX_TICKS))
    if not 1 <= size <= MAX_STATIONS:
        fields.fail("left_arm_travel_times", f"there are {size} locations, and 1 to {MAX_STATIONS} can be read")
    ticks = {arm: fields.table(f"{arm}_arm_travel_times", -1, MAX_TICKS, size, size) for arm in Arm}
    has_zones = any(name in fields for name in _ZONE_FIELDS)
    stations = lay_out(_stations(fields, size, has_zones), ticks)
    ids = [station.id for station in stations]
    limits = None
    if not has_zones or "FixtureWorkObstruction" in fields:
        left_limit, right_limit = fields.numbers("FixtureWorkObstruction", 2, -MAX_RANK, MAX_RANK)
        limits = left_limit, right_limit
    reached = {arm: [index for index in range(size) if ticks[arm][index][index] != OUT_OF_REACH] for arm in Arm}
    zones = {arm.value: _zones(fields, arm, ids, reached[arm]) for arm in Arm if has_zones}
    cell = Cell(
        stations=stations,
        collisions=CollisionMode.SWEPT if has_zones else CollisionMode.SPLIT,
        split_limits=limits,
        zone_tables=ZoneTables(**zones) if has_zones else None,
    )
    cups = fields.number("no_suction_cups", 0, MAX_CUPS)
    hands = {arm.value: Robot()[arm].changed(cups=cups) for arm in Arm}
    robot = Robot().changed(homes=False, settle_ms=TICK_MS, shortest_move_ms=TICK_MS, **hands)
    times = {arm.value: _travel(ticks[arm], ids, reached[arm]) for arm in Arm}
    return robot, cell, MeasuredTravel(positions={station.id: station.position for station in stations}, **times)


def _stations(fields: Fields, size: int, has_zones: bool) -> list[Station]:
    ranks: list[int | None] = [None] * size
    if not has_zones or "location_order" in fields:
        ranks = [*fields.numbers("location_order", size, -MAX_RANK, MAX_RANK)]
    stations: dict[int, Station] = {}
    for field, (kind, noun) in _KINDS.items():
        members = sorted(fields.members(field, size)) if field in fields or kind is not StationKind.TOOL else []
        for number, location in enumerate(members, start=1):
            if location in stations:
                fields.fail(field, f"location {location} is already a {stations[location].kind}")
            stations[location] = Station(
                id=f"s{location}",
                name=noun if len(members) == 1 else f"{noun} {number}",
                kind=kind,
                x=0,
                y=0,
                schematic=True,
                rank=None if kind is StationKind.FIXTURE else ranks[location - 1],
            )
    if missing := set(range(1, size + 1)) - stations.keys():
        fields.fail("left_arm_travel_times", f"location {min(missing)} is in none of the sets of locations")
    return [stations[location] for location in sorted(stations)]


def _travel(ticks: list[list[int]], ids: list[str], reached: list[int]) -> dict[str, dict[str, int]]:
    def time_ms(time: int) -> int:
        return OUT_OF_REACH if time == OUT_OF_REACH else time * TICK_MS

    rows = {ids[here]: {ids[there]: time_ms(ticks[here][there]) for there in reached} for here in reached}
    return {station: rows.get(station, {station: OUT_OF_REACH}) for station in ids}


def _zones(fields: Fields, arm: Arm, ids: list[str], reached: list[int]) -> ArmZones:
    waiting = fields.zone_list(f"wait_zones_{arm}_data", len(ids))
    working = fields.zone_list(f"work_zones_{arm}_data", len(ids))
    moving = fields.zone_table(f"travel_zones_{arm}_data", len(ids))

    def by_id(row: list[frozenset[int]]) -> dict[str, tuple[int, ...]]:
        return {ids[index]: tuple(sorted(row[index])) for index in reached}

    return ArmZones(
        waiting=by_id(waiting), working=by_id(working), moving={ids[here]: by_id(moving[here]) for here in reached}
    )
