"""Edits of the cell. Those that take ids treat the obstacles among them as they do stations."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from enum import StrEnum
from statistics import mean
from typing import Any

from frida_studio.model import Arm, ArmZones, Point, Project, Station, StationKind, SubAssembly, ZoneTables
from frida_studio.model.cell import Obstacle, Offsets, Thing
from frida_studio.model.edits.assembly import with_nodes
from frida_studio.model.edits.naming import name_key, namesakes, new_id, numbered_name
from frida_studio.model.edits.obstacles import copy_obstacle, with_obstacles, without_obstacles
from frida_studio.model.edits.times import without_moves

CAMERA_HEIGHT_MM = 150
COPY_OFFSET_MM = 40
KIND_NAMES = {kind: kind.noun.capitalize() for kind in StationKind}
DEFAULT_SIZES = {
    StationKind.TRAY: (100, 120),
    StationKind.CAMERA: (40, 40),
    StationKind.FIXTURE: (90, 90),
    StationKind.TOOL: (60, 60),
    StationKind.OUTPUT: (100, 100),
    StationKind.PARKING: (70, 70),
    StationKind.MACHINE: (110, 110),
    StationKind.MEETING: (40, 40),
    StationKind.RACK: (60, 100),
}


class Alignment(StrEnum):
    """How to line up stations, as the cell is drawn: x up, y to the left."""

    ROW = "In a row"
    COLUMN = "In a column"
    SPREAD = "Evenly spaced"


def with_stations(project: Project, *stations: Station) -> Project:
    """Add stations, or replace those of the same ids. None may take a name that another has."""
    before = project.cell.by_id
    merged = before | {station.id: station for station in stations}
    edited = project.changed(cell=project.cell.changed(stations=tuple(merged.values())))
    named = {new.id for new in stations if new.id not in before or name_key(before[new.id].name) != name_key(new.name)}
    for ids in namesakes(edited) if named else ():
        if named.intersection(ids):
            name = edited.station_name(min(ids, key=lambda id: id in named))
            raise ValueError(f"There is already a station called '{name}'. Choose another name.")
    return edited


def with_things(project: Project, *things: Thing) -> Project:
    project = with_obstacles(project, *(thing for thing in things if isinstance(thing, Obstacle)))
    return with_stations(project, *(thing for thing in things if isinstance(thing, Station)))


def places(project: Project) -> dict[str, Point]:
    """The positions of all that can be moved: stations, homes and obstacles."""
    return project.positions | {obstacle.id: obstacle.position for obstacle in project.cell.obstacles}


def with_arm(project: Project, arm: Arm, **fields: Any) -> Project:
    return project.changed(robot=project.robot.changed(**{arm.value: project.robot[arm].changed(**fields)}))


def add_station(
    project: Project, kind: StationKind, at: Point, size: tuple[float, float] | None = None
) -> tuple[Project, str]:
    size_x, size_y = size or DEFAULT_SIZES[kind]
    name = numbered_name(KIND_NAMES[kind], (station.name for station in project.cell.stations))
    z = CAMERA_HEIGHT_MM if kind.is_in_the_air else 0
    station = Station(
        id=new_id(project, kind), name=name, kind=kind, x=at[0], y=at[1], z=z, size_x=size_x, size_y=size_y
    )
    return with_stations(project, _hung(project, station)), station.id


def move_stations(project: Project, positions: Mapping[str, Point]) -> Project:
    """Move stations, homes and obstacles. A camera hangs over the tray that it is put on, until it is taken off."""
    for arm in Arm:
        if arm.home in positions:
            project = with_arm(project, arm, home=positions[arm.home])
    stations = [
        station for station in project.cell.stations if station.id in positions and station.over not in positions
    ]
    moved = [station.changed(x=positions[station.id][0], y=positions[station.id][1], over=None) for station in stations]
    pushed = (each for each in project.cell.obstacles if each.id in positions)
    project = with_things(
        project, *moved, *(each.changed(x=positions[each.id][0], y=positions[each.id][1]) for each in pushed)
    )
    return with_stations(project, *(_hung(project, station) for station in moved))


def _hung(project: Project, station: Station) -> Station:
    trays = project.cell.of_kind(StationKind.TRAY) if station.kind is StationKind.CAMERA else ()
    below = next((tray for tray in trays if covers(tray, station.position)), None)
    return station.changed(over=below.id) if below else station


def covers(station: Station, point: Point) -> bool:
    along, across = station.in_own_axes(point)
    return abs(along) <= station.size_x / 2 and abs(across) <= station.size_y / 2


def rotate_stations(project: Project, ids: Collection[str], degrees: float) -> Project:
    chosen = (thing for thing in project.cell.things.values() if thing.id in ids)
    return with_things(project, *(thing.changed(rotation=(thing.rotation + degrees) % 360) for thing in chosen))


def duplicate_stations(project: Project, ids: Collection[str]) -> tuple[Project, list[str]]:
    """Copy stations and obstacles, and return the new ids too.

    A tray's camera is copied with it. A process station that is copied with its fixture is part of that copy.
    """
    copies: dict[str, str] = {}
    chosen = [station for station in project.cell.stations if station.id in ids or station.over in ids]
    for station in sorted(chosen, key=lambda station: bool(station.over or station.part_of)):
        copies[station.id] = new_id(project, station.kind)
        copy = station.changed(
            id=copies[station.id],
            name=numbered_name(station.name, (other.name for other in project.cell.stations)),
            x=station.x + COPY_OFFSET_MM,
            y=station.y - COPY_OFFSET_MM,
            over=copies.get(station.over or ""),
            part_of=copies.get(station.part_of or "", station.part_of),
            schematic=False,
            offsets=Offsets(),
            touch_ups=(),
        )
        project = with_stations(project, copy)
    for obstacle in [each for each in project.cell.obstacles if each.id in ids]:
        beside = obstacle.x + COPY_OFFSET_MM, obstacle.y - COPY_OFFSET_MM
        project, copies[obstacle.id] = copy_obstacle(project, obstacle, beside)
    return project, list(copies.values())


def align_stations(project: Project, ids: Collection[str], how: Alignment) -> Project:
    points = {
        station.id: station.position
        for station in project.cell.stations
        if station.id in ids and station.over not in ids
    } | {obstacle.id: obstacle.position for obstacle in project.cell.obstacles if obstacle.id in ids}
    if len(points) < 2:
        return project
    xs, ys = zip(*points.values(), strict=True)
    if how is Alignment.ROW:
        return move_stations(project, {id: (round(mean(xs)), y) for id, (_, y) in points.items()})
    if how is Alignment.COLUMN:
        return move_stations(project, {id: (x, round(mean(ys))) for id, (x, _) in points.items()})
    axis = int(max(ys) - min(ys) >= max(xs) - min(xs))
    in_line = sorted(points, key=lambda id: points[id][axis])
    (from_x, from_y), (to_x, to_y) = points[in_line[0]], points[in_line[-1]]
    shares = {id: number / (len(in_line) - 1) for number, id in enumerate(in_line)}
    spread = {
        id: (round(from_x + share * (to_x - from_x), 1), round(from_y + share * (to_y - from_y), 1))
        for id, share in shares.items()
    }
    return move_stations(project, spread)


def delete_stations(project: Project, ids: Collection[str]) -> Project:
    """Delete stations and obstacles, with the pins to them and the times measured at them.

    A camera over a deleted tray stays where it is.
    """
    project, gone = without_obstacles(project, ids), project.cell.by_id.keys() & set(ids)
    if not gone:
        return project

    def unless_gone(station: str | None) -> str | None:
        return None if station in gone else station

    nodes = []
    for node in project.assembly.nodes.values():
        pins = {"output": unless_gone(node.output)} if isinstance(node, SubAssembly) else {}
        steps = [step.changed(station=unless_gone(step.station)) for step in node.steps]
        nodes.append(node.changed(station=unless_gone(node.station), steps=steps, **pins))
    project = without_moves(with_nodes(project, *nodes), lambda move: move[1] in gone or move[2] in gone)
    cell = project.cell
    stations = [
        station.changed(over=unless_gone(station.over), part_of=unless_gone(station.part_of))
        for station in cell.stations
        if station.id not in gone
    ]
    tables = cell.zone_tables and ZoneTables(**{arm.value: _zones_without(cell.zone_tables[arm], gone) for arm in Arm})
    return project.changed(cell=cell.changed(stations=stations, zone_tables=tables))


def _zones_without(zones: ArmZones, gone: set[str]) -> ArmZones:
    def kept(table: dict[str, Any]) -> dict[str, Any]:
        return {station: entry for station, entry in table.items() if station not in gone}

    moving = {station: kept(row) for station, row in kept(zones.moving).items()}
    return ArmZones(waiting=kept(zones.waiting), working=kept(zones.working), moving=moving)
