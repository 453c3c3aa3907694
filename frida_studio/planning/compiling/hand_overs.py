"""Where two hands grip a part that they pass, so that both hold it at once and it lies level throughout."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from frida_studio.model import Tool
from frida_studio.robot.frames import Box, Frame
from frida_studio.robot.scene import Shape
from frida_studio.robot.solids import CUP_RADIUS_MM

LEAN_DEGREES = 30
"""Fingers lean outward by this. With less the wrists meet, and with more the hand comes down on neighbouring parts."""
INSET_MM, DEPTH_MM = 4, 3
"""From the end of a part and from its top to the fingers' TCP. Their tips reach on from there, down and inward."""
SHORTEST_MM = {Tool.GRIPPER: 60, Tool.SUCTION: 110}
"""Of the side along which two of ABB's hands find room."""
BEHIND_TCP_MM = 100
"""About where a hand is."""

End = tuple[int, int]
"""An axis of a part, 0 or 1, and the sign of one of its two ends."""


def ends_of(body: Box, tool: Tool, opening: float) -> list[End]:
    """Those at which one hand may grip while the other has the opposite end. Those that fit the fingers come first."""
    sizes = 2 * np.array(Box.around([body]).half)
    axes = [axis for axis in (0, 1) if sizes[axis] >= SHORTEST_MM[tool] - 1e-6]
    fitting = [axis for axis in axes if tool is Tool.SUCTION or sizes[1 - axis] <= opening + 1e-6]
    longest_first = sorted(fitting or axes, key=lambda axis: -sizes[axis])
    return [(axis, sign) for axis in longest_first[: 2 if fitting else 1] for sign in (-1, 1)]


def gripped_at(shape: Shape, body: Box, end: End) -> Shape:
    """`body` is what can be gripped of it. Fingers close across that and lean outward; a cup stays upright."""
    body, outward, up = Box.around([body]), end[1] * np.eye(3)[end[0]], np.eye(3)[2]
    edge = body.frame.shift + (outward + up) * body.half
    if shape.tool is Tool.SUCTION:
        return replace(shape, grip=Frame.pointing(edge - CUP_RADIUS_MM * outward, -up, (1, 0, 0)), grip_turn=None)
    point, lean = edge - INSET_MM * outward - min(DEPTH_MM, body.half[2]) * up, math.radians(LEAN_DEGREES)
    axis = -math.sin(lean) * outward - math.cos(lean) * up
    return replace(shape, grip=Frame.pointing(point, axis, np.cross(up, outward)), grip_turn=0)


def side_of(own: Shape, other: Shape) -> float:
    """The direction from the other hand to this one, in degrees from the part's x toward its y."""
    ours, theirs = (each.grip.shift - BEHIND_TCP_MM * each.grip.turn[:, 2] for each in (own, other))
    x, y, _ = (ours - theirs).round(6) + 0.0
    return round(math.degrees(math.atan2(y, x)), 3)
