"""The outline of where an arm's joints can hold the gripper down, whatever stands around."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from frida_studio.model import Arm, Point
from frida_studio.motion.configurations import USUAL_ARM_ANGLES, Aim, candidates
from frida_studio.robot.irb14000 import Holder

RAYS, HALVINGS = 48, 7
MIDDLE, FURTHEST_MM = np.array([260.0, 200.0]), 760
"""For the left arm: a point well within its reach, and how far from there to look."""


@lru_cache(maxsize=16)
def gripper_outline(arm: Arm, z: float, lift: float) -> tuple[Point, ...]:
    """At the height `z`, for a station that is not turned. Empty where that height is out of reach."""
    if arm is Arm.RIGHT:
        return tuple((x, -y) for x, y in gripper_outline(Arm.LEFT, z, lift))
    angles = np.linspace(0, 2 * np.pi, RAYS, endpoint=False)
    rays, reached = FURTHEST_MM * np.column_stack([np.cos(angles), np.sin(angles)]), np.zeros(RAYS)
    for halving in range(1, HALVINGS + 1):
        tried = reached + 0.5**halving
        aims = [Aim(Holder.FINGERS, (x, y, z), lift, (0, 180)) for x, y in (MIDDLE + rays * tried[:, None]).tolist()]
        is_possible = [each.is_possible.any() for each in candidates(arm, aims, USUAL_ARM_ANGLES)]
        reached = np.where(is_possible, tried, reached)
    return tuple((x, y) for x, y in (MIDDLE + rays * reached[:, None]).tolist()) if reached.any() else ()
