"""The ways in which an arm's joints could hold a tool down on a point and above it, whatever stands around."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from frida_studio.model import Arm
from frida_studio.model.base import Position
from frida_studio.motion.memory import Memo
from frida_studio.robot.inverse_kinematics import Goals, pointing_down, rough_solutions, solve_near
from frida_studio.robot.irb14000 import CLEAR_FROM, CLEAR_TO, HIGHEST, LOWEST, MIRROR, SHOULDERS, Flags, Floats, Holder
from frida_studio.robot.kinematics import wrists

LIMIT_MARGIN = np.radians(5)
LEAST_WRIST_BEND, STRAIGHTEST_ELBOW = np.radians([12, -62])
"""Axis 5 is singular at 0, and axis 3 a little beyond this."""
FURTHEST_WRIST_MM = 560
"""From the shoulder, with the arm stretched."""

USUAL_JOINTS = np.radians([-75, -100, 75, 15, 135, 65, 125])
"""The left arm with its elbow out and its gripper down. Every posture stays as close to this as it can."""
USUAL_WRIST_WITH_A_CUP = np.radians([55, 75, 30])
"""The forearm is rolled a quarter turn, and always the same way: between two rolls the fingers would swing downward."""
USUAL_ARM_ANGLES, OTHER_ARM_ANGLES = (120, 140, 160), (95, 108, 130, 150, 175, 195, 220, 245, 265)
YAWS_FOR_A_CUP = tuple(range(0, 360, 30))
DOWN, FAR_ABOVE = (0, 0, -1), (0, 0, 1e6)


@dataclass(frozen=True)
class Aim:
    """A tool on a point, to which it comes straight along its own axis from `lift` away."""

    holder: Holder
    point: tuple[float, float, float]
    lift: float
    yaws: tuple[float, ...]
    """In degrees: those that will do."""
    axis: Position = DOWN
    may_enter: bool = True
    """Whether the point is a station's, which the tool may then enter."""
    offsets: tuple[Position, ...] = ()
    """The pockets and positions that it must serve too, along axes that are turned by `rotation`."""
    rotation: float = 0

    @property
    def entry(self) -> Position:
        return self.point if self.may_enter else FAR_ABOVE


@dataclass(frozen=True, eq=False)
class Candidates:
    """One for each yaw, arm angle and way of bending the wrist, so that two cups' candidates pair up by number."""

    at_work: Floats
    above: Floats
    is_near: Flags
    """Whether the arm is long enough."""
    is_possible: Flags
    """Clear of the joints' limits and of singularities."""


def usual_joints(arm: Arm, holder: Holder) -> Floats:
    joints = USUAL_JOINTS if holder is Holder.FINGERS else np.append(USUAL_JOINTS[:-3], USUAL_WRIST_WITH_A_CUP)
    return joints if arm is Arm.LEFT else joints * MIRROR


def is_comfortable(arm: Arm, joints: Floats) -> Flags:
    return np.asarray(
        is_within_limits(arm, joints)
        & (np.abs(joints[..., 5]) > LEAST_WRIST_BEND)
        & (joints[..., 3] > STRAIGHTEST_ELBOW)
    )


def is_within_limits(arm: Arm, joints: Floats) -> Flags:
    as_left = joints if arm is Arm.LEFT else joints * MIRROR
    least, most = np.maximum(LOWEST + LIMIT_MARGIN, CLEAR_FROM), np.minimum(HIGHEST - LIMIT_MARGIN, CLEAR_TO)
    return np.asarray(((as_left > least) & (as_left < most)).all(axis=-1))


_known: Memo[Candidates] = Memo(room=2_000)


def candidates(arm: Arm, aims: Sequence[Aim], arm_angles: tuple[int, ...]) -> list[Candidates]:
    """For aims of one holder."""
    keys = [(arm, aim, arm_angles) for aim in aims]
    return _known.each(keys, lambda new: _solve(arm, [aims[number] for number in new], arm_angles))


def _solve(arm: Arm, aims: list[Aim], arm_angles: tuple[int, ...]) -> list[Candidates]:
    rows = np.array(
        [(*aim.point, aim.lift, *turns, *aim.axis) for aim in aims for turns in product(aim.yaws, arm_angles)]
    )
    flanges = pointing_down(aims[0].holder, rows[:, :3].T, np.radians(rows[:, 4]), rows[:, 6:].T)
    goals = Goals(flanges, np.radians(rows[:, 5] if arm is Arm.LEFT else -rows[:, 5]))
    near = np.flatnonzero(np.linalg.norm(wrists(flanges).T - SHOULDERS[arm].shift, axis=1) < FURTHEST_WRIST_MM)
    usual, twice = usual_joints(arm, aims[0].holder), np.tile(near, 2)
    seeds = rough_solutions(arm, goals.at(near), usual).reshape(-1, len(usual))
    joints, is_solved = solve_near(arm, goals.at(twice), seeds)
    joints = usual + (joints - usual + np.pi) % (2 * np.pi) - np.pi
    fine = np.flatnonzero(is_solved & is_comfortable(arm, joints))
    back = -rows[twice[fine], 3] * rows[twice[fine], 6:].T
    lifted, is_lifted = solve_near(arm, goals.at(twice[fine]).shifted(back), joints[fine])

    numbers = 2 * twice + np.repeat([0, 1], len(near))
    at_work, above = np.zeros((2, 2 * len(rows), len(usual)))
    is_near, possible = np.zeros((2, 2 * len(rows)), dtype=bool)
    at_work[numbers], is_near[numbers] = joints, True
    above[numbers[fine]], possible[numbers[fine]] = lifted, is_lifted & is_comfortable(arm, lifted)
    ends = np.cumsum([2 * len(aim.yaws) * len(arm_angles) for aim in aims])[:-1]
    return [
        Candidates(*own)
        for own in zip(*(np.split(column, ends) for column in (at_work, above, is_near, possible)), strict=True)
    ]
