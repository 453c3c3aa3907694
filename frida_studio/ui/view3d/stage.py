"""The cell and the arms as coloured solids, and which of them a ray hits."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator
from itertools import product

import numpy as np

from frida_studio.formats.colours import ARM_COLOURS, DANGER, STATION_COLOURS
from frida_studio.formats.symbols import strokes
from frida_studio.model import Arm, Cell, Node, Station
from frida_studio.motion.surroundings import Box, boxes_of
from frida_studio.robot.frames import Floats, turn_about
from frida_studio.ui.view3d.shot import Colour, Drawable, ShadowRole
from frida_studio.ui.visual_model.hulls import ball, block, distance_along
from frida_studio.ui.visual_model.robot import PAINTS, ArmState, Paint, body

OBSTACLE, STROKE = "#8E98A4", "#39424E"
TABLE_THICKNESS_MM, CAMERA_RADIUS_MM = 24, 8
HEADROOM = np.array([[x, side * y, z] for x, y, z in ((200, 420, 600), (-300, 120, 471)) for side in (-1, 1)])
"""About where the raised elbows and the robot's back are."""


def rgba(colour: str, opacity: float = 1) -> Colour:
    red, green, blue = bytes.fromhex(colour[1:])
    return red / 255, green / 255, blue / 255, opacity


def _at(x: float, y: float, z: float, rotation: float = 0) -> Floats:
    place = np.eye(4)
    place[:3, :3], place[:3, 3] = turn_about("z", math.radians(rotation)), (x, y, z)
    return place


def still_drawables(cell: Cell, marked: Collection[str], table_colour: str, highlight: str) -> list[Drawable]:
    """The solids that never move: body, stations, table, and obstacles, which are see-through."""
    drawables = [Drawable(solid, place, rgba(PAINTS[paint]), ShadowRole.PLAIN) for solid, place, paint, _ in body()]
    for station in cell.stations:
        colour = highlight if station.id in marked else STATION_COLOURS[station.kind]
        drawables += _station(station, cell.table_height, colour)
    for box in (box for box in boxes_of(cell) if not box.is_station):
        drawables.append(_box(box, rgba(highlight if box.id in marked else OBSTACLE, 0.6), ShadowRole.PLAIN))
    table, top = cell.table, block(cell.table.size_x, cell.table.size_y, (-TABLE_THICKNESS_MM, 0))
    return [*drawables, Drawable(top, _at(table.x, table.y, cell.table_height), rgba(table_colour), ShadowRole.TABLE)]


def _box(box: Box, colour: Colour, role: ShadowRole) -> Drawable:
    solid = block(box.size_x, box.size_y, (box.bottom, box.top))
    return Drawable(solid, _at(box.x, box.y, 0, box.rotation), colour, role, box.id)


def _station(station: Station, table: float, colour: str) -> Iterator[Drawable]:
    """A station's solids: a block up to its working height or, for one in the air, a ball on a plumb line."""
    top = max(station.z, table + 2)
    if station.kind.is_in_the_air:
        yield Drawable(
            ball(CAMERA_RADIUS_MM), _at(*station.position, top), rgba(colour, 0.8), ShadowRole.PLAIN, station.id
        )
        yield Drawable(block(2, 2, (table, top)), _at(*station.position, 0), rgba(colour, 0.8), ShadowRole.PLAIN)
    else:
        yield _box(Box.of(station, table, top), rgba(colour), ShadowRole.STANDING)
    for (x, y), (to_x, to_y) in strokes(station):
        place = _at(*station.position, top, station.rotation) @ _at((x + to_x) / 2, (y + to_y) / 2, 0)
        line = block(max(2, round(abs(to_x - x), 1)), max(2, round(abs(to_y - y), 1)), (0, 1))
        yield Drawable(line, place, rgba(STROKE), ShadowRole.PLAIN, station.id)


def lying_drawable(node: Node, station: Station) -> Drawable:
    """The solid of a part that is parked or in a machine."""
    (length, width, height), place = node.size, _at(*station.position, station.z, station.rotation)
    return Drawable(block(length, width, (0, height)), place, rgba(PAINTS[Paint.PART]), ShadowRole.MOVING, node.id)


def arm_drawables(pose: ArmState, marked: Collection[str], highlight: str) -> list[Drawable]:
    paints = PAINTS | {Paint.ARM: ARM_COLOURS[pose.arm]} | ({Paint.PAD: highlight} if pose.arm.home in marked else {})
    links = [
        Drawable(solid, place, rgba(paints[paint]), ShadowRole.MOVING, pose.arm.home)
        for solid, place, paint, _ in pose.links()
    ]
    return links + [
        Drawable(solid, place, rgba(highlight if node.id in marked else paints[paint]), ShadowRole.MOVING, node.id)
        for (solid, place, paint, _), (_, node) in zip(pose.parts(), pose.held, strict=True)
    ]


def lit_drawables(spheres: Floats, occupant: Arm | None) -> list[Drawable]:
    """A glow around shared space, in the colour of the arm that occupies it or, without an arm, of a collision."""
    colour = rgba(ARM_COLOURS[occupant] if occupant else DANGER, 0.42)
    return [
        Drawable(ball(round(radius) + 4), _at(x, y, z), colour, ShadowRole.LIT) for x, y, z, radius in spheres.tolist()
    ]


def landmarks(cell: Cell) -> Floats:
    """[point, xyz]: what is in sight when the view is fitted."""
    points = [*HEADROOM, *([x, y, cell.table_height] for x, y in product((0, 500), (-400, 400)))]
    for box in (*boxes_of(cell), *(Box.of(station, station.z, station.z) for station in cell.stations)):
        corners = product((-box.size_x / 2, box.size_x / 2), (-box.size_y / 2, box.size_y / 2), (box.bottom, box.top))
        points += list(np.array(list(corners)) @ turn_about("z", -math.radians(box.rotation)) + (box.x, box.y, 0))
    return np.array(points, dtype=float)


def first_met(drawables: Iterable[Drawable], start: Floats, direction: Floats) -> tuple[Drawable, Floats] | None:
    """The first solid that a ray hits, and the point of the hit. Highlighted shared space is ignored."""
    hits = []
    for drawable in (drawable for drawable in drawables if drawable.role is not ShadowRole.LIT):
        turn, shift = drawable.place[:3, :3], drawable.place[:3, 3]
        steps = distance_along(drawable.solid, (start - shift) @ turn, direction @ turn)
        if steps is not None:
            hits.append((steps, drawable))
    if not hits:
        return None
    steps, drawable = min(hits, key=lambda hit: hit[0])
    return drawable, start + steps * direction
