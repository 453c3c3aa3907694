"""How far a camera's result may move a placing before it uses up too much of the clearance."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from frida_studio.motion.approaches import DESCENT_STEP_MM
from frida_studio.motion.configurations import is_within_limits
from frida_studio.motion.postures import Posture
from frida_studio.motion.surroundings import Surroundings, Working
from frida_studio.robot.frames import turn_about
from frida_studio.robot.inverse_kinematics import Goals, goals_of, solve_near
from frida_studio.robot.irb14000 import Tcp
from frida_studio.robot.kinematics import ORIGIN, tool_points

SHARE_OF_CLEARANCE = 0.4
"""No point of an arm moves by more. Both arms may be correcting at once."""
MOST_JOINT_DEGREES = 2
"""For all joints together, so that the way home still knows the descent."""
DIRECTIONS = 8
SHRINKING = 0.8
TRIES = 12


@dataclass(frozen=True)
class Limit:
    """Either alone. A shift and a turn together may take a share of each, up to one whole."""

    mm: float
    degrees: float


@lru_cache(maxsize=32)
def correction_limit(around: Surroundings, posture: Posture) -> Limit:
    """Remembered, as the window exports anew for its preview after each change of a setting."""
    allowed_mm = SHARE_OF_CLEARANCE * around.clearance
    tighter = replace(around, clearance=around.clearance - allowed_mm)
    # The corners of an octagon around the circle.
    shifts = np.exp(2j * np.pi * np.arange(DIRECTIONS) / DIRECTIONS) / math.cos(math.pi / DIRECTIONS)
    return Limit(
        _largest(tighter, posture, allowed_mm, [(shift, 0) for shift in shifts]),
        _largest(tighter, posture, allowed_mm, [(0, 1), (0, -1)]),
    )


def _largest(around: Surroundings, posture: Posture, allowed_mm: float, units: list[tuple[complex, float]]) -> float:
    """How many times each of these shifts and turns the descent can take."""
    arm, nominal = around.shape.arm, np.tile(posture.descent, (len(units), 1))
    centres, point = around.shape.centres(nominal), tool_points(arm, posture.at_work[None], posture.holder).T
    working = Working(posture.holder, np.repeat(point.round(2), len(nominal), axis=1))
    with_product = np.full(len(nominal), posture.holder is Tcp.FINGERS)

    def tried(size: float) -> tuple[float, bool]:
        """The share of what is allowed that it takes, and whether the arm can do it without touching."""
        each = [_corrected(around, posture, size * shift, size * turn) for shift, turn in units]
        goals = Goals(*(np.concatenate(own, axis=-1) for own in zip(*each, strict=True)))
        joints, is_solved = solve_near(arm, goals, nominal)
        moved_mm = np.linalg.norm(around.shape.centres(joints) - centres, axis=0).max()
        turned = np.degrees(np.linalg.norm(joints - nominal, axis=1).max())
        is_free = not around.touched(joints, with_product, working, DESCENT_STEP_MM).any()
        is_possible = is_solved.all() and is_within_limits(arm, joints).all()
        return float(max(moved_mm / allowed_mm, turned / MOST_JOINT_DEGREES)), bool(is_free and is_possible)

    size = 1 / tried(1)[0] if allowed_mm else 0
    for _ in range(TRIES):
        if size := math.floor(20 * size) / 20:
            share, is_fine = tried(size)
            if share <= 1 and is_fine:
                return size
        size *= SHRINKING
    return 0


def _corrected(around: Surroundings, posture: Posture, shift: complex, degrees: float) -> Goals:
    """The descent starts where it always does, and takes up the correction evenly."""
    arm = around.shape.arm
    goals, points = goals_of(arm, posture.descent), tool_points(arm, posture.descent, posture.holder)
    flanges = goals.flanges.copy()
    for pose, share in enumerate(np.linspace(0, 1, len(points))):
        flanges[ORIGIN, :, pose] -= points[pose]
        flanges[..., pose] = flanges[..., pose] @ turn_about("z", math.radians(share * degrees)).T
        flanges[ORIGIN, :, pose] += points[pose] + share * np.array([shift.real, shift.imag, 0])
    return Goals(flanges, goals.arm_angles)
