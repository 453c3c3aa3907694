"""What a drag in the cell does. A gesture turns a point into an edit: previewed, and made on letting go."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

from frida_studio.model import Point, Project, StationKind
from frida_studio.model.cell import Thing
from frida_studio.model.edits.cell import KIND_NAMES, add_station, move_stations, places, with_things
from frida_studio.model.edits.obstacles import add_obstacle

GRID_MM = 10
MIN_SIZE_MM = 10
ANGLE_STEP = 15


@dataclass(frozen=True)
class Gesture:
    text: str
    edit: Callable[[Project, Point, bool], Project | tuple[Project, str]]
    """Makes the edited project from the project, the pointer's position and whether to snap."""
    acts_on_click: bool = False


DrawingMode = Callable[[Point], Gesture]
"""Starts a gesture at the point where the mouse button goes down."""


def _snapped(value: float, snaps: bool, step: float = GRID_MM) -> float:
    return round(value / step) * step if snaps else round(value)


def placing(kind: StationKind, start: Point) -> Gesture:
    """The gesture that adds a station: a click gives the usual size, and a drag spans it."""

    def edit(project: Project, point: Point, snaps: bool) -> tuple[Project, str]:
        (x, y), (to_x, to_y) = ((_snapped(at[0], snaps), _snapped(at[1], snaps)) for at in (start, point))
        if min(abs(to_x - x), abs(to_y - y)) < 2 * MIN_SIZE_MM:
            return add_station(project, kind, (to_x, to_y))
        return add_station(project, kind, ((x + to_x) / 2, (y + to_y) / 2), (abs(to_x - x), abs(to_y - y)))

    return Gesture(f"Add {KIND_NAMES[kind].lower()}", edit, acts_on_click=True)


def placing_obstacle(start: Point) -> Gesture:
    """The gesture that adds an obstacle: a click gives a post, a straight drag a wall, and any other a box."""

    def edit(project: Project, point: Point, snaps: bool) -> tuple[Project, str]:
        (x, y), (to_x, to_y) = ((_snapped(at[0], snaps), _snapped(at[1], snaps)) for at in (start, point))
        size = max(MIN_SIZE_MM, abs(to_x - x)), max(MIN_SIZE_MM, abs(to_y - y))
        if max(size) < 2 * MIN_SIZE_MM:
            return add_obstacle(project, (to_x, to_y))
        return add_obstacle(project, ((x + to_x) / 2, (y + to_y) / 2), size)

    return Gesture("Add obstacle", edit, acts_on_click=True)


def trial_click(drawing_mode: DrawingMode, project: Project) -> tuple[Project, tuple[str, ...]]:
    """The project after a click at the robot's base, and the id of what that draws. Without one if it is refused."""
    try:
        edited = drawing_mode((0, 0)).edit(project, (0, 0), False)
    except ValueError:
        return project, ()
    return (edited[0], (edited[1],)) if isinstance(edited, tuple) else (edited, ())


def moving(ids: Collection[str], grabbed: str, start: Point) -> Gesture:
    """The gesture that moves the selection: the grabbed item snaps, and the others keep their distance from it."""

    def edit(project: Project, point: Point, snaps: bool) -> Project:
        anchor = places(project)[grabbed]
        dx, dy = (_snapped(anchor[axis] + point[axis] - start[axis], snaps) - anchor[axis] for axis in range(2))
        return nudged(project, ids, dx, dy)

    return Gesture("Move", edit)


def nudged(project: Project, ids: Collection[str], dx: float, dy: float) -> Project:
    return move_stations(
        project, {id: (round(x + dx, 3), round(y + dy, 3)) for id, (x, y) in places(project).items() if id in ids}
    )


def resizing(thing: Thing) -> Gesture:
    """The gesture that resizes a station or an obstacle about its centre."""

    def edit(project: Project, point: Point, snaps: bool) -> Project:
        size_x, size_y = (max(MIN_SIZE_MM, _snapped(2 * abs(offset), snaps)) for offset in thing.in_own_axes(point))
        return with_things(project, thing.changed(size_x=size_x, size_y=size_y))

    return Gesture("Resize", edit)


def rotating(thing: Thing) -> Gesture:
    def edit(project: Project, point: Point, snaps: bool) -> Project:
        angle = math.degrees(math.atan2(point[1] - thing.y, point[0] - thing.x))
        return with_things(project, thing.changed(rotation=_snapped(angle, snaps, ANGLE_STEP) % 360))

    return Gesture("Rotate", edit)
