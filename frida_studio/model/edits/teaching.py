"""Putting stations where the robot has been taught them."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from statistics import mean
from typing import NamedTuple

from frida_studio.model import Arm, Project, Station
from frida_studio.model.cell import Offset, Offsets
from frida_studio.model.edits.cell import covers


class Placement(NamedTuple):
    x: float
    y: float
    z: float
    rotation: float

    @classmethod
    def of(cls, station: Station) -> Placement:
        return cls(station.x, station.y, station.z, station.rotation)

    def distance(self, other: Placement) -> float:
        return math.dist(self[:3], other[:3])

    def turn_from(self, other: Placement) -> float:
        """The rotation from the other placement to this one, in degrees, the short way round."""
        return math.remainder(self.rotation - other.rotation, 360)


def between(placements: Collection[Placement]) -> Placement:
    first = next(iter(placements))
    x, y, z = (round(mean(each[axis] for each in placements), 3) for axis in range(3))
    return Placement(x, y, z, round(first.rotation + mean(each.turn_from(first) for each in placements), 4))


def placed(station: Station, centre: Placement, arms: Mapping[Arm, Placement]) -> Station:
    """The station moved to `centre`, with an offset for each arm that has its own placement. A fixed yaw turns too."""
    turn = centre.turn_from(Placement.of(station))
    offsets = {
        arm.value: Offset(
            **{axis: round(getattr(own, axis) - getattr(centre, axis), 3) for axis in "xyz"},
            rotation=round(own.turn_from(centre), 4),
        )
        for arm, own in arms.items()
    }
    return station.changed(
        x=centre.x,
        y=centre.y,
        z=centre.z,
        rotation=_turned(station.rotation, turn),
        yaw=None if station.yaw is None else _turned(station.yaw, turn),
        offsets=Offsets(**{arm: offset for arm, offset in offsets.items() if offset != Offset()}),
    )


def _turned(degrees: float, turn: float) -> float:
    return round(math.fmod(degrees + turn, 360), 4) + 0 if turn else degrees


def with_taught(project: Project, taught: Collection[Station]) -> Project:
    stations = project.cell.by_id | {station.id: station for station in taught}
    hung = [_hung(project, each, stations[each.over]) if each.over else each for each in stations.values()]
    return project.changed(cell=project.cell.changed(stations=tuple(hung)))


def _hung(project: Project, camera: Station, tray: Station) -> Station:
    """The camera after teaching: unhooked if it has left its tray, and otherwise drawn at the tray's centre.

    Real arms get offsets, and so still go where they were taught.
    """
    if not covers(tray, camera.position):
        return camera.changed(over=None)
    if camera.position == tray.position or not project.has_real_arms:
        return camera
    centre = Placement.of(camera)._replace(x=tray.x, y=tray.y)
    return placed(camera, centre, {arm: Placement.of(camera.for_arm(arm)) for arm in Arm})
