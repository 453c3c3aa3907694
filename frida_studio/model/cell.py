"""The cell: the table, its stations and how collisions are ruled out."""

from __future__ import annotations

import math
from enum import StrEnum
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from frida_studio.model.base import (
    Area,
    Arm,
    Coordinate,
    Degrees,
    Frozen,
    Id,
    Length,
    Name,
    Point,
    Position,
    Side,
    require_unique,
)
from frida_studio.model.limits import (
    MAX_LAYERS,
    MAX_LENGTH_MM,
    MAX_OBSTACLES,
    MAX_STACKED_POCKETS,
    MAX_STATIONS,
    MAX_TASKS,
    MAX_ZONE,
)


class StationKind(StrEnum):
    TRAY = "tray"
    CAMERA = "camera"
    FIXTURE = "fixture"
    TOOL = "tool"
    OUTPUT = "output"
    PARKING = "parking"
    MACHINE = "machine"
    MEETING = "meeting"
    """A point in the air at which the two hands work together."""
    RACK = "rack"

    @property
    def is_in_the_air(self) -> bool:
        return self in (StationKind.CAMERA, StationKind.MEETING)

    @property
    def may_have_nests(self) -> bool:
        return self in (StationKind.MACHINE, StationKind.PARKING)

    @property
    def may_have_pockets(self) -> bool:
        """Nests count as pockets."""
        return self in (StationKind.TRAY, StationKind.OUTPUT) or self.may_have_nests

    @property
    def noun(self) -> str:
        nouns = {"tool": "process station", "parking": "parking place", "meeting": "meeting place", "rack": "tool rack"}
        return nouns.get(self.value, self.value)


class CollisionMode(StrEnum):
    ARMS = "arms"
    SWEPT = "swept"
    STATIONS = "stations"
    SPLIT = "split"


Rank = Annotated[int, Field(ge=-1_000_000, le=1_000_000, strict=True)]
Tilt = Annotated[float, Field(ge=-90, le=90, strict=True)]
Pockets = Annotated[int, Field(ge=1, le=30, strict=True)]
ZoneNumbers = tuple[Annotated[int, Field(ge=0, le=MAX_ZONE, strict=True)], ...]


class Offset(Frozen):
    """The offset from a station to where one arm has been taught it, along the robot's axes."""

    x: Coordinate = 0
    y: Coordinate = 0
    z: Coordinate = 0
    rotation: Degrees = 0
    tilt_x: Tilt = 0
    tilt_y: Tilt = 0


class Offsets(Frozen):
    left: Offset | None = None
    right: Offset | None = None

    def __getitem__(self, arm: Arm) -> Offset | None:
        return self.left if arm == Arm.LEFT else self.right


class TouchUp(Frozen):
    """How one arm's target for one task has been modified on the robot, along the station's axes.

    Angles are about x, y and z, applied in the order of RAPID's `OrientZYX`.
    """

    task: Name
    arm: Arm
    shift: Position = (0, 0, 0)
    angles: tuple[Degrees, Degrees, Degrees] = (0, 0, 0)
    """About the TCP."""
    drawn_point: Position = (0, 0, 0)
    drawn_angles: tuple[Degrees, Degrees, Degrees] = (0, 0, 0)
    """The target that was modified, without its pocket. The planner prefers it to the task's other grasps."""


class Station(Frozen):
    """A place where a hand works, with the TCP at its centre (`x`, `y`) and height `z`, in the robot's frame."""

    id: Id
    name: Name
    kind: StationKind
    x: Coordinate
    y: Coordinate
    z: Coordinate = 0
    size_x: Length = 80
    size_y: Length = 80
    rotation: Degrees = 0
    """Degrees, from x toward y."""
    over: Id | None = None
    """The tray that this camera hangs over."""
    locked: bool = False
    """A layout study leaves a locked station where it is."""
    schematic: bool = False
    """The position is only a picture: reach and times come from measured tables."""
    rank: Rank | None = None
    """Imported order across the table, rising from the left arm's side; it replaces `y` in split mode."""
    yaw: Degrees | None = None
    """On real arms: the direction of the tool's x axis here, from x toward y. None leaves that to the planner."""
    rows: Pockets = 1
    columns: Pockets = 1
    """Pockets divide its size evenly, in rows along its x. Those of a machine or a parking place are its nests."""
    layers: Annotated[int, Field(ge=1, le=MAX_LAYERS, strict=True)] = 1
    layer_pitch: Length = 20
    """A tray or an output with several layers is a stack. The lowest is at its `z`, and each next so much higher."""
    part_of: Id | None = None
    """The fixture that a process station belongs to, and that must be empty while the station is used."""
    offsets: Offsets = Offsets()
    """On real arms: each arm's taught offset from the station. An arm without one works at the centre."""
    tilt_x: Tilt = 0
    tilt_y: Tilt = 0
    """On real arms: after its rotation, it is turned about its own y and then its own x, as by RAPID's `OrientZYX`."""
    approach: Side = Side.ABOVE
    """On real arms: the side from which a tool comes in a straight line, and to which it leaves."""
    approach_distance: Length | None = None
    """The length of that line, in place of the robot's lift. It is longer where the tool needs that to get out."""
    surface_below: Annotated[float, Field(ge=0, le=MAX_LENGTH_MM, strict=True)] = 0
    """On real arms: how far below its point the solid station ends, as where a part stands on it and not in it."""
    z_limits: tuple[Coordinate, Coordinate] | None = None
    """The lowest and the highest `z` that a layout study may give it. Without them it keeps its height."""
    touch_ups: Annotated[tuple[TouchUp, ...], Field(max_length=MAX_TASKS)] = ()
    """On real arms: the targets here that `teach` has found modified."""

    @model_validator(mode="after")
    def _has_limits_in_order(self) -> Self:
        if self.z_limits and self.z_limits[0] > self.z_limits[1]:
            raise ValueError(f"the lowest height of '{self.name}' is above its highest")
        return self

    @model_validator(mode="after")
    def _is_a_possible_stack(self) -> Self:
        if self.layers > 1 and self.kind not in (StationKind.TRAY, StationKind.OUTPUT):
            raise ValueError(f"'{self.name}' has layers, which only a tray or an output can")
        if self.pocket_count > MAX_STACKED_POCKETS:
            raise ValueError(f"'{self.name}' has {self.pocket_count} pockets, and the limit is {MAX_STACKED_POCKETS}")
        return self

    @property
    def position(self) -> Point:
        return self.x, self.y

    @property
    def pocket_count(self) -> int:
        """In all layers."""
        return self.rows * self.columns * self.layers

    @property
    def stacked_pockets(self) -> tuple[Position, ...]:
        """Those of all layers, in the order of use: a tray is emptied from the top, and an output filled from below."""
        heights, pockets = [round(layer * self.layer_pitch, 3) for layer in range(self.layers)], self.pockets
        return tuple((x, y, z) for z in sorted(heights, reverse=self.kind is StationKind.TRAY) for x, y in pockets)

    @property
    def pockets(self) -> tuple[Point, ...]:
        """One layer's centres in the station's own frame, in the order of use: row by row, from the least x and y."""
        along_x, along_y = (
            [round(size * ((number + 0.5) / count - 0.5), 3) for number in range(count)]
            for size, count in ((self.size_x, self.rows), (self.size_y, self.columns))
        )
        return tuple((x, y) for x in along_x for y in along_y)

    def for_arm(self, arm: Arm) -> Station:
        """The station moved by this arm's taught offset. It is not validated, as its rotation may pass a full turn."""
        if (offset := self.offsets[arm]) is None:
            return self
        place = {name: round(getattr(self, name) + value, 6) for name, value in offset}
        yaw = None if self.yaw is None else self.yaw + offset.rotation
        return self.model_copy(update=place | {"yaw": yaw, "offsets": Offsets()})

    def in_own_axes(self, point: Point) -> tuple[float, float]:
        """A point in the station's own frame: from its centre, along its turned x and y."""
        return _in_axes_of(self, point)


class Obstacle(Frozen):
    """A box that real arms keep clear of. Its top is `height` above the table, and its bottom `underside`."""

    id: Id
    name: Name
    x: Coordinate
    y: Coordinate
    size_x: Length = 40
    size_y: Length = 40
    rotation: Degrees = 0
    height: Length = 400
    underside: Annotated[float, Field(ge=0, le=MAX_LENGTH_MM, strict=True)] = 0

    @property
    def position(self) -> Point:
        return self.x, self.y

    def in_own_axes(self, point: Point) -> tuple[float, float]:
        return _in_axes_of(self, point)

    @model_validator(mode="after")
    def _has_thickness(self) -> Self:
        if self.underside >= self.height:
            raise ValueError(f"the underside of '{self.name}' is not below its top")
        return self


Thing = Station | Obstacle
"""What the engineer draws in the cell."""


def _in_axes_of(thing: Thing, point: Point) -> tuple[float, float]:
    x, y, angle = point[0] - thing.x, point[1] - thing.y, math.radians(thing.rotation)
    return x * math.cos(angle) + y * math.sin(angle), y * math.cos(angle) - x * math.sin(angle)


class ArmZones(Frozen):
    """The interference zones that one arm occupies, by station id. An absent move occupies none."""

    waiting: dict[Id, ZoneNumbers]
    working: dict[Id, ZoneNumbers]
    moving: dict[Id, dict[Id, ZoneNumbers]]

    def station_ids(self) -> set[str]:
        return set().union(self.waiting, self.working, self.moving, *self.moving.values())


class ZoneTables(Frozen):
    """Imported zones, which take the place of the drawing in swept mode."""

    left: ArmZones
    right: ArmZones

    def __getitem__(self, arm: Arm) -> ArmZones:
        return self.left if arm == Arm.LEFT else self.right


class Cell(Frozen):
    table: Area = Area(x=200, y=0, size_x=900, size_y=1_300)
    stations: Annotated[tuple[Station, ...], Field(max_length=MAX_STATIONS)] = ()
    collisions: CollisionMode = CollisionMode.SWEPT
    fixtures_as_one: bool = True
    """In stations mode: work at any fixture keeps the other arm from all of them."""
    split_limits: tuple[Rank, Rank] | None = None
    """In split mode with imported ranks: the left arm's highest rank and the right arm's lowest."""
    zone_tables: ZoneTables | None = None
    table_height: Coordinate = -100
    """The z of the table's top. By default it is the surface that the robot stands on."""
    obstacles: Annotated[tuple[Obstacle, ...], Field(max_length=MAX_OBSTACLES)] = ()

    @cached_property
    def by_id(self) -> dict[str, Station]:
        return {station.id: station for station in self.stations}

    @cached_property
    def things(self) -> dict[str, Thing]:
        return {**self.by_id, **{obstacle.id: obstacle for obstacle in self.obstacles}}

    def of_kind(self, kind: StationKind) -> tuple[Station, ...]:
        return tuple(station for station in self.stations if station.kind is kind)

    @field_validator("stations")
    @classmethod
    def _cameras_follow_their_trays(cls, stations: tuple[Station, ...]) -> tuple[Station, ...]:
        trays = {station.id: station for station in stations if station.kind is StationKind.TRAY}

        def follow(station: Station) -> Station:
            if station.over is None:
                return station
            if station.kind is not StationKind.CAMERA:
                raise ValueError(f"'{station.name}' hangs over a tray, which only a camera can")
            if station.over not in trays:
                raise ValueError(f"'{station.name}' hangs over '{station.over}', which is no tray of this cell")
            tray = trays[station.over]
            return station if station.position == tray.position else station.changed(x=tray.x, y=tray.y)

        return tuple(follow(station) for station in stations)

    @model_validator(mode="after")
    def _ids_are_sound(self) -> Self:
        require_unique((station.id for station in self.stations), "station id")
        require_unique(
            [*self.by_id, *(arm.home for arm in Arm if self.obstacles), *(each.id for each in self.obstacles)], "id"
        )
        fixtures = {fixture.id for fixture in self.of_kind(StationKind.FIXTURE)}
        for station in self.stations:
            if station.part_of and (station.kind is not StationKind.TOOL or station.part_of not in fixtures):
                raise ValueError(
                    f"'{station.name}': only a process station can be part of another, and only of a fixture"
                )
            if station.rows * station.columns > 1 and not station.kind.may_have_pockets:
                raise ValueError(
                    f"'{station.name}' has pockets, which only a tray, an output, a machine or a parking place can"
                )
        for arm in Arm:
            if arm.home in self.by_id:
                raise ValueError(f"the station id '{arm.home}' is reserved for the {arm} arm's home")
            if self.zone_tables and (unknown := self.zone_tables[arm].station_ids() - self.by_id.keys()):
                raise ValueError(f"the zone tables name '{min(unknown)}', which is no station of this cell")
        return self
