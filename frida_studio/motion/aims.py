"""Where a tool is to stand at a station, and which way it comes in: alone, or as one of two hands."""

from __future__ import annotations

import math
from dataclasses import replace

from frida_studio.geometry.uses import offsets_at
from frida_studio.model import Arm, StationKind, Tool
from frida_studio.model.base import Position
from frida_studio.motion.approaches import along_robot_axes
from frida_studio.motion.configurations import YAWS_FOR_A_CUP, Aim
from frida_studio.motion.scene import Scene, Site
from frida_studio.motion.surroundings import WORK_MARGIN_MM
from frida_studio.robot.irb14000 import Holder

Aims = tuple[Aim, ...]
"""The gripper's alone, or one for each cup in use."""

LIFT_OF_TWO_MM = 80
"""At least. It takes each of two hands well clear of the other's approach."""
FACING = ((90, 0), (60, 0), (75, 30), (45, 0), (45, 40))
BESIDE = ((60, 0), (45, 0), (60, 35), (45, 35), (60, -30))
"""In the order of trying: a tool's lean from the vertical, and its turn from across the table toward the front."""
BESIDE_MM, ABOVE_MM = 50, 30
"""From the work to a supporting tool, at the least."""
ROLLS = tuple(range(0, 360, 45))


def aims_alone(scene: Scene, arm: Arm, site: Site, tool: Tool) -> Aims:
    """A camera needs no lift."""
    lift = 0 if site.kind.is_in_the_air else _lift(scene, arm, tool)
    return _pointing_down(scene, arm, site, tool, lift, _offsets(scene, arm, site, tool, is_helped=False))


def leading_aims(scene: Scene, arm: Arm, site: Site, tool: Tool) -> list[Aims]:
    """In the order of trying."""
    lift, offsets = max(LIFT_OF_TWO_MM, _lift(scene, arm, tool)), _offsets(scene, arm, site, tool, is_helped=True)
    if site.kind is not StationKind.MEETING:
        return [_pointing_down(scene, arm, site, tool, lift, offsets)]
    facing = (_facing(scene, arm, site.point, tool, _axis(arm, *stance)) for stance in FACING)
    return [tuple(_spread(aim, site, offsets) for aim in aims) for aims in facing]


def helping_aims(scene: Scene, arm: Arm, site: Site, tool: Tool, further_mm: float) -> list[Aims]:
    """In the order of trying. The hand has one place, so much further to its own side than it might be."""
    (x, y, z), side = site.point, 1 if arm is Arm.LEFT else -1
    if site.kind is StationKind.MEETING:
        return [_facing(scene, arm, (x, y + side * further_mm, z), tool, _axis(arm, *stance)) for stance in FACING]
    point, lift = (x, y + side * (BESIDE_MM + further_mm), z + ABOVE_MM), max(LIFT_OF_TWO_MM, _lift(scene, arm, tool))
    return [(Aim(Holder.FINGERS, point, lift, ROLLS, _axis(arm, *stance), may_enter=False),) for stance in BESIDE]


def _holders(scene: Scene, arm: Arm, tool: Tool) -> list[Holder]:
    return [Holder.of(tool, slot) for slot in range(1 if tool is Tool.GRIPPER else scene[arm].shape.hand.cups_in_use)]


def _lift(scene: Scene, arm: Arm, tool: Tool) -> float:
    """At least what takes the tool and its part out of the station."""
    return max(scene.lift, math.ceil(scene[arm].shape.reach_below(Holder.of(tool)) + WORK_MARGIN_MM + 1))


def _offsets(scene: Scene, arm: Arm, site: Site, tool: Tool, is_helped: bool) -> tuple[Position, ...]:
    uses = (use for use in scene.uses if use.tool is tool and bool(use.helper) == is_helped)
    return offsets_at(site.pockets, (use for use in uses if use.may_be(site.id, site.kind, arm)))


def _pointing_down(scene: Scene, arm: Arm, site: Site, tool: Tool, lift: float, offsets: tuple[Position, ...]) -> Aims:
    if site.yaw is not None:
        yaws: tuple[float, ...] = (site.yaw,)
    elif tool is Tool.SUCTION or site.kind.is_in_the_air:
        yaws = YAWS_FOR_A_CUP
    else:
        yaws = (site.rotation, site.rotation + 180)
    return tuple(_spread(Aim(holder, site.point, lift, yaws), site, offsets) for holder in _holders(scene, arm, tool))


def _spread(aim: Aim, site: Site, offsets: tuple[Position, ...]) -> Aim:
    """The lift counts from the highest position."""
    if not offsets:
        return aim
    highest = float((-along_robot_axes(offsets, site.rotation) @ aim.axis).max(initial=0))
    return replace(aim, lift=round(aim.lift + highest, 3), offsets=offsets, rotation=site.rotation)


def _facing(scene: Scene, arm: Arm, point: Position, tool: Tool, axis: Position) -> Aims:
    """The tool stands back by as much as it and its part stick out."""
    back_mm = math.ceil(scene[arm].shape.reach_below(Holder.of(tool), step_mm=0) + WORK_MARGIN_MM)
    x, y, z = (round(at - back_mm * along, 3) for at, along in zip(point, axis, strict=True))
    lift = max(LIFT_OF_TWO_MM, scene.lift)
    return tuple(Aim(holder, (x, y, z), lift, ROLLS, axis, may_enter=False) for holder in _holders(scene, arm, tool))


def _axis(arm: Arm, lean_degrees: float, turn_degrees: float) -> Position:
    lean, turn, across = math.radians(lean_degrees), math.radians(turn_degrees), -1 if arm is Arm.LEFT else 1
    return math.sin(lean) * math.sin(turn), across * math.sin(lean) * math.cos(turn), -math.cos(lean)
