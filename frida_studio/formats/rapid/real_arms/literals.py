"""Joints, frames and targets as RAPID literals."""

from __future__ import annotations

import numpy as np

from frida_studio.formats.rapid.text import figures, pose_literal
from frida_studio.model import Arm
from frida_studio.robot.frames import Floats, Frame
from frida_studio.robot.kinematics import abb_degrees, arm_angles, confdata, quaternion

NO_AXES = ",9E9" * 5
NOISE = 4e-6
"""What the rounding of stored joints leaves in a quaternion."""


def joint_target(joints: Floats) -> str:
    *axes, seventh = abb_degrees(joints).tolist()
    return f"[[{figures(axes, 4)}],[{figures([seventh], 4)}{NO_AXES}]]"


def position(shift: Floats) -> str:
    return f"[{figures(shift, 2)}]"


def pose(frame: Frame) -> str:
    return f"[{_shift_and_turn(frame)}]"


def robot_target(arm: Arm, frame: Frame, joints: Floats) -> str:
    angle = figures(np.degrees(arm_angles(arm, joints[None])), 3)
    return f"[{_shift_and_turn(frame)},[{','.join(map(str, confdata(joints)))}],[{angle}{NO_AXES}]]"


def _shift_and_turn(frame: Frame) -> str:
    turn = np.array(quaternion(frame.turn))
    turn[np.abs(turn) < NOISE] = 0
    turn *= np.sign(turn[np.flatnonzero(turn)[0]])
    return pose_literal(frame.shift.round(2), turn.round(6))
