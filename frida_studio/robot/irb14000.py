"""The robot's figures, from its one data file."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frida_studio.assets import RESOURCES
from frida_studio.model import Arm, Tool

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]


class Holder(StrEnum):
    """What on the hand holds a part."""

    FINGERS = "fingers"
    CUP_1 = "cup_1"
    CUP_2 = "cup_2"

    @classmethod
    def of(cls, tool: Tool, slot: int = 0) -> Holder:
        return cls.FINGERS if tool is Tool.GRIPPER else (cls.CUP_1, cls.CUP_2)[slot]


@dataclass(frozen=True, eq=False)
class Frame:
    """Within another frame. The columns of `turn` are its axes."""

    shift: Floats
    turn: Floats

    @cached_property
    def rows(self) -> Floats:
        """Its axes and its origin, each in terms of the outer frame's."""
        return np.column_stack([np.vstack([self.turn.T, self.shift]), [0, 0, 0, 1]])


def turn_about(axis: str, angle: float) -> Floats:
    first, second = (("xyz".index(axis) + step) % 3 for step in (1, 2))
    turn = np.eye(3)
    turn[first, first] = turn[second, second] = math.cos(angle)
    turn[second, first], turn[first, second] = math.sin(angle), -math.sin(angle)
    return turn


def _frame(entry: dict[str, Any]) -> Frame:
    turns: Iterable[tuple[str, float]] = entry.get("turns_rad") or (
        (axis, math.radians(degrees)) for axis, degrees in entry["turns"]
    )
    turn: Floats = np.eye(3)
    for axis, angle in turns:
        turn = turn @ turn_about(axis, angle)
    return Frame(np.array(entry["shift"], dtype=float), turn.round(15))


_FIGURES = json.loads((RESOURCES / "robots" / "irb14000.json").read_bytes())

SHOULDERS = {arm: _frame(_FIGURES["shoulders"][arm]) for arm in Arm}
ARM_ANGLE_REFERENCES = {arm: np.array(_FIGURES["shoulders"][arm]["arm_angle_reference"], dtype=float) for arm in Arm}
JOINTS = tuple(_frame(joint) for joint in _FIGURES["joints"])
"""Each in the frame of the link before it. The joint then turns about its own z."""
FLANGE = _frame(_FIGURES["flange"])
WRIST_BEHIND_FLANGE_MM = float(_FIGURES["flange"]["wrist_behind"])
TOOLS = {holder: _frame(_FIGURES["tools"][holder]) for holder in Holder}
"""In the flange's frame. A tool points along its z."""

ABB_ORDER = np.argsort([joint["axis"] for joint in _FIGURES["joints"]])
"""`joints[..., ABB_ORDER]` is ABB's axes 1 to 7. Its axis 7 is the third of the chain."""
LOWEST, HIGHEST = np.radians([joint["limits"] for joint in _FIGURES["joints"]]).T
CLEAR_FROM, CLEAR_TO = np.radians([joint.get("left_is_clear", joint["limits"]) for joint in _FIGURES["joints"]]).T
"""For the left arm. Some links always turn closer to each other than spheres can tell: the first two to the body and to
the other shoulder, and the flange to the forearm. Within these ranges their meshes stay apart."""
MIRROR = np.array([-1, 1, -1, 1, -1, 1, -1])
"""From the left arm's joints to the right's, and back."""
TOP_SPEEDS = np.radians([joint["top_speed"] for joint in _FIGURES["joints"]])

SPHERES = {name: np.array(spheres, dtype=float) for name, spheres in _FIGURES["spheres"].items()}
"""Rows of x, y, z and radius that hold each link, in its frame; from the hand on, in the flange's."""
BODY = np.array(_FIGURES["body"], dtype=float)
"""[box, xyz, least and greatest]"""
