"""The outline of where an arm's joints can hold the gripper down, whatever stands around."""

from __future__ import annotations

from functools import lru_cache
from itertools import product

import numpy as np

from frida_studio.model import Arm, Point
from frida_studio.motion.reaching.configurations import USUAL_ARM_ANGLES, configurations, is_comfortable
from frida_studio.robot.frames import Frame
from frida_studio.robot.inverse_kinematics import shifted_joints
from frida_studio.robot.irb14000 import STANDARD_TCPS, Tcp
from frida_studio.robot.scene import tool_from

RAYS, HALVINGS = 48, 7
MIDDLE, FURTHEST_MM = np.array([260.0, 200.0]), 760
"""For the left arm: a point well within its reach, and how far from there to look."""
YAWS = (0, 180)


@lru_cache(maxsize=16)
def gripper_outline(arm: Arm, z: float, lift: float) -> tuple[Point, ...]:
    """At the height `z`, for a station that is not turned. Empty where that height is out of reach."""
    if arm is Arm.RIGHT:
        return tuple((x, -y) for x, y in gripper_outline(Arm.LEFT, z, lift))
    angles = np.linspace(0, 2 * np.pi, RAYS, endpoint=False)
    rays, reached = FURTHEST_MM * np.column_stack([np.cos(angles), np.sin(angles)]), np.zeros(RAYS)
    tools = [tool_from((0, 0, 1)) @ Frame.at(z=yaw) @ STANDARD_TCPS[Tcp.FINGERS].inverse for yaw in YAWS]
    for halving in range(1, HALVINGS + 1):
        tried = reached + 0.5**halving
        flanges = [Frame.at((*point, z)) @ tool for point, tool in product(MIDDLE + rays * tried[:, None], tools)]
        solutions = configurations(arm, flanges, Tcp.FINGERS, USUAL_ARM_ANGLES)
        owners = np.repeat(np.arange(len(flanges)) // len(YAWS), [len(each) for each in solutions])
        above, is_solved = shifted_joints(arm, np.concatenate(solutions), np.tile([0, 0, lift], (len(owners), 1)))
        fine = owners[is_solved & is_comfortable(arm, above)]
        reached[fine] = tried[fine]
    return tuple((x, y) for x, y in (MIDDLE + rays * reached[:, None]).tolist()) if reached.any() else ()
