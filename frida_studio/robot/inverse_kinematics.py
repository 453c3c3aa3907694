"""Inverse kinematics: from the flange's frame and an arm angle to joints, by Newton's method on many poses at once."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from frida_studio.model import Arm
from frida_studio.robot.frames import Flags, Floats
from frida_studio.robot.irb14000 import ARM_ANGLE_REFERENCES, JOINTS, SHOULDERS
from frida_studio.robot.kinematics import (
    ELBOW,
    FLANGE_LINK,
    ORIGIN,
    X,
    Y,
    Z,
    arm_angles_of,
    cross,
    dot,
    link_frames,
    wrists,
)

LEVER_MM = 100
"""An error of so many mm weighs as much as one radian."""
TOLERANCE = 1e-6
LONGEST_STEP = 0.6
LONGEST_SHIFT_MM = 90
"""Further than this, Newton's method could land in another configuration."""
ARM_JOINTS = ELBOW + 1
_WRIST_AND_ARM_ANGLE = [0, 1, 2, 6]


class Goals(NamedTuple):
    flanges: Floats  # [row, xyz, pose]
    arm_angles: Floats

    def at(self, poses: np.ndarray | slice) -> Goals:
        return Goals(self.flanges[..., poses], self.arm_angles[poses])

    def shifted(self, offsets: Floats) -> Goals:
        """By [xyz, pose]."""
        flanges = self.flanges.copy()
        flanges[ORIGIN] += offsets
        return Goals(flanges, self.arm_angles)


def goals_of(arm: Arm, joints: Floats) -> Goals:
    frames = link_frames(SHOULDERS[arm], joints)
    return Goals(frames[FLANGE_LINK], arm_angles_of(frames, SHOULDERS[arm], ARM_ANGLE_REFERENCES[arm]))


def solve_near(arm: Arm, goals: Goals, seeds: Floats, steps: int = 10) -> tuple[Floats, Flags]:
    """The solutions that the seeds lead to, and which of them were reached. Joint limits are not looked at."""
    joints, is_solved, open_poses = seeds.copy(), np.zeros(len(seeds), dtype=bool), np.arange(len(seeds))
    for _ in range(steps):
        errors, slopes = _linearised(arm, goals.at(open_poses), joints[open_poses])
        is_open = ~(np.abs(errors).max(axis=1, initial=0) < TOLERANCE)
        is_solved[open_poses[~is_open]] = True
        open_poses = open_poses[is_open]
        if not len(open_poses):
            break
        joints[open_poses] += _step(slopes[is_open], errors[is_open])
    return joints, is_solved


def shifted_joints(arm: Arm, joints: Floats, offsets: Floats) -> tuple[Floats, Flags]:
    """Each pose with its hand shifted by its row of the offsets, at the same orientation and arm angle."""
    goals, is_solved = goals_of(arm, joints), np.ones(len(joints), dtype=bool)
    stages = math.ceil(np.linalg.norm(offsets, axis=1).max(initial=0) / LONGEST_SHIFT_MM)
    for stage in range(1, stages + 1):
        joints, is_reached = solve_near(arm, goals.shifted(offsets.T * stage / stages), joints, steps=7)
        is_solved &= is_reached
    return joints, is_solved


def rough_solutions(arm: Arm, goals: Goals, seed: Floats, steps: int = 6) -> Floats:
    """Seeds for `solve_near` as [way, pose, joint], with the wrist bent either way.

    The first four joints bring a straight wrist to its place, and the last three then turn the hand.
    """
    joints = np.zeros((len(goals.arm_angles), len(JOINTS)))
    joints[:, :ARM_JOINTS] = seed[:ARM_JOINTS]
    for _ in range(steps):
        errors, slopes = _linearised(arm, goals, joints)
        joints[:, :ARM_JOINTS] += _step(slopes[:, _WRIST_AND_ARM_ANGLE, :ARM_JOINTS], errors[:, _WRIST_AND_ARM_ANGLE])
    forearm = link_frames(SHOULDERS[arm], joints)[ARM_JOINTS, :ORIGIN]
    x, y, z = (dot(forearm, goals.flanges[axis]) for axis in (X, Y, Z))
    ways = np.stack([joints, joints])
    for way, side in zip(ways, (1, -1), strict=True):
        way[:, 4] = np.arctan2(-side * z[Y], -side * z[X])
        way[:, 5] = side * np.arccos(np.clip(z[Z], -1, 1))
        way[:, 6] = np.arctan2(side * y[Z], -side * x[Z])
    return ways


def _step(slopes: Floats, errors: Floats) -> Floats:
    damped = slopes + 1e-9 * np.eye(slopes.shape[-1])
    step = np.linalg.solve(damped, errors[..., None])[..., 0]
    return np.asarray(step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / LONGEST_STEP))


def _linearised(arm: Arm, goals: Goals, joints: Floats) -> tuple[Floats, Floats]:
    """The errors of wrist, turn and arm angle as [pose, error], and their slopes as [pose, error, joint]."""
    shoulder, reference = SHOULDERS[arm], ARM_ANGLE_REFERENCES[arm]
    frames = link_frames(shoulder, joints)
    flanges, axes = frames[FLANGE_LINK], frames[:FLANGE_LINK, Z]
    wrist = wrists(flanges)
    wrist_slopes = cross(axes, wrist - frames[:FLANGE_LINK, ORIGIN])
    swing = (goals.arm_angles - arm_angles_of(frames, shoulder, reference) + np.pi) % (2 * np.pi) - np.pi
    errors = np.vstack(
        [
            (wrists(goals.flanges) - wrist) / LEVER_MM,
            cross(flanges[:ORIGIN], goals.flanges[:ORIGIN]).sum(axis=0) / 2,
            swing,
        ]
    )
    # A hand that is turned half round from its goal shows no error of turn either.
    errors[3] += dot(flanges[:ORIGIN], goals.flanges[:ORIGIN]).sum(axis=0) < -0.99
    swing_slopes = _arm_angle_slopes(axes, wrist - shoulder.shift[:, None], wrist_slopes, reference[:, None])
    slopes = np.concatenate([wrist_slopes / LEVER_MM, axes, swing_slopes[:, None]], axis=1)
    return errors.T, slopes.T


def _arm_angle_slopes(axes: Floats, line: Floats, wrist_slopes: Floats, reference: Floats) -> Floats:
    """[joint, pose]: each joint swings the line to the wrist, and the first three also the elbow's axis."""
    length, elbow = np.sqrt(dot(line, line)), axes[ELBOW]
    line = line / length
    normal = cross(reference, line)
    across = cross(line, normal)
    cosine, sine = dot(normal, elbow), dot(across, elbow)
    by_line = -cosine * (elbow * dot(line, reference) + reference * dot(line, elbow)) - sine * cross(elbow, reference)
    slopes = dot(wrist_slopes, (by_line - line * dot(by_line, line)) / length)
    slopes[:ELBOW] += dot(cross(axes[:ELBOW], elbow), cosine * across - sine * normal)
    return np.asarray(slopes / (cosine**2 + sine**2 + 1e-12))
