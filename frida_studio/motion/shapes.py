"""An arm as spheres, with whatever its hand may hold."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import IntFlag, auto
from functools import cached_property
from itertools import product

import numpy as np

from frida_studio.model import Arm, Tool
from frida_studio.robot.irb14000 import JOINTS, SHOULDERS, SPHERES, TOOLS, Flags, Floats, Holder, Integers
from frida_studio.robot.kinematics import FLANGE_LINK, ORIGIN, link_frames

STEP_MM = 28.0
"""No sphere moves further than this between two poses that are tested."""
BEND_MM = 1.5
"""How far a sphere's way between two such poses may bend away from the straight line."""
DEEPEST_GRIP_MM = 20
"""Of a gripped part, this much at most lies above the point where the tool works."""

Size = tuple[float, float]
"""A part's diagonal seen from above, and its height. It may be turned any way about the vertical."""


class Piece(IntFlag):
    """What a sphere stands for."""

    SHOULDER = auto()
    """The first link, which only turns on the spot. The other arm takes it for a part of the body."""
    UPPER_ARM = auto()
    FOREARM = auto()
    WRIST = auto()
    HAND = auto()
    FINGERS = auto()
    CUP_1 = auto()
    CUP_2 = auto()
    IN_FINGERS = auto()
    PRODUCT = auto()
    ON_CUP_1 = auto()
    ON_CUP_2 = auto()


TIPS = {Holder.FINGERS: Piece.FINGERS, Holder.CUP_1: Piece.CUP_1, Holder.CUP_2: Piece.CUP_2}
HELD = {Holder.FINGERS: Piece.IN_FINGERS | Piece.PRODUCT, Holder.CUP_1: Piece.ON_CUP_1, Holder.CUP_2: Piece.ON_CUP_2}
ALL_HELD = Piece.IN_FINGERS | Piece.PRODUCT | Piece.ON_CUP_1 | Piece.ON_CUP_2
_LINK_PIECES = (Piece.SHOULDER, Piece.UPPER_ARM, Piece.UPPER_ARM, Piece.UPPER_ARM, Piece.FOREARM, Piece.WRIST)


@dataclass(frozen=True)
class Hand:
    """Which part is held when is for the solver to choose, so each tool is taken to hold its largest all the time."""

    cups: int = 2
    """Those that are fitted."""
    cups_in_use: int = 0
    gripped: Size | None = None
    product: Size | None = None
    """If it is gripped only when whole. Nothing else is left to hold, so it never comes to where a cup works."""
    on_cups: Size | None = None

    @property
    def tools(self) -> tuple[Tool, ...]:
        return tuple(Tool) if self.cups_in_use else (Tool.GRIPPER,)


@dataclass(frozen=True)
class Shape:
    arm: Arm
    hand: Hand

    @cached_property
    def _rows(self) -> Floats:
        """x, y, z, radius, link and piece."""
        hand = self.hand
        groups = [(SPHERES[f"link_{link + 1}"], link, piece) for link, piece in enumerate(_LINK_PIECES)]
        on_flange = [(SPHERES["hand"], Piece.HAND), (SPHERES[Holder.FINGERS], Piece.FINGERS)]
        for number, cup in enumerate((Holder.CUP_1, Holder.CUP_2)[: hand.cups]):
            on_flange.append((SPHERES[cup], TIPS[cup]))
            if hand.on_cups and number < hand.cups_in_use:
                on_flange.append((_part_spheres(cup, hand.on_cups), HELD[cup]))
        for size, piece in ((hand.gripped, Piece.IN_FINGERS), (hand.product, Piece.PRODUCT)):
            if size:
                on_flange.append((_part_spheres(Holder.FINGERS, size), piece))
        groups += [(spheres, FLANGE_LINK, piece) for spheres, piece in on_flange]
        return np.array([[*sphere, link, piece] for spheres, link, piece in groups for sphere in spheres])

    @property
    def radii(self) -> Floats:
        return self._rows[:, 3]

    @cached_property
    def links(self) -> Integers:
        return self._rows[:, 4].astype(int)

    def of(self, pieces: Piece) -> Flags:
        return np.asarray(self._rows[:, 5].astype(int) & pieces > 0)

    def centres(self, joints: Floats) -> Floats:
        """[xyz, sphere, pose]"""
        frames = link_frames(SHOULDERS[self.arm], joints).astype(np.float32)
        centres = np.empty((3, len(self._rows), len(joints)), dtype=np.float32)
        for link in np.unique(self.links):
            own = self.links == link
            x, y, z = self._rows[own, :3].T.astype(np.float32)[..., None]
            frame = frames[link][:, :, None]
            centres[:, own] = frame[0] * x + frame[1] * y + frame[2] * z + frame[ORIGIN]
        return centres

    def swept_radii(self, margin_mm: float, step_mm: float = STEP_MM) -> Floats:
        """Spheres of these radii, at poses a step apart, hold all that the arm passes through with its margin."""
        bend_mm = BEND_MM * (step_mm / STEP_MM) ** 2
        return np.asarray(np.hypot(self.radii + margin_mm, step_mm / 2) + bend_mm, dtype=np.float32)

    def reach_below(self, holder: Holder, step_mm: float = STEP_MM) -> float:
        """How far the tool and its part stick out beyond the point where it works."""
        own, tool = self.of(TIPS[holder] | HELD[holder]), TOOLS[holder]
        beyond = (self._rows[own, :3] - tool.shift) @ tool.turn[:, 2] + self.swept_radii(0, step_mm)[own]
        return float(beyond.max(initial=0))


def turning_shoulder(arm: Arm) -> Floats:
    """[x y z and radius, sphere]: all that the first link can fill."""
    spheres, shoulder = SPHERES["link_1"], SHOULDERS[arm]
    centres = shoulder.shift + np.outer(JOINTS[0].shift[2] + spheres[:, 2], shoulder.turn[:, 2])
    return np.vstack([centres.T, spheres[:, 3] + np.hypot(spheres[:, 0], spheres[:, 1])])


def part_span(holder: Holder, height_mm: float) -> tuple[float, float]:
    """Where a held part begins and ends along the tool's z."""
    begin = -min(height_mm / 2, DEEPEST_GRIP_MM) if holder is Holder.FINGERS else 0
    return begin, begin + height_mm


def _part_spheres(holder: Holder, size: Size) -> Floats:
    """In the flange's frame: one for a small part, and otherwise one for each of up to 27 blocks."""
    diagonal, height = size
    block = max(40, diagonal / 3, height / 3)
    across, along = math.ceil(diagonal / block - 1e-9), math.ceil(height / block - 1e-9)
    sideways = (np.arange(across) + 0.5) * diagonal / across - diagonal / 2
    depths = part_span(holder, height)[0] + (np.arange(along) + 0.5) * height / along
    radius = math.hypot(diagonal / across * (math.sqrt(2) if across > 1 else 1), height / along) / 2
    tool = TOOLS[holder]
    return np.array([[*(tool.shift + tool.turn @ centre), radius] for centre in product(sideways, sideways, depths)])
