"""The way that the joints take between two waypoints, in a joint move or a linear one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from frida_studio.model import Arm
from frida_studio.robot.frames import Floats, Frame, Vector
from frida_studio.robot.inverse_kinematics import goals_of, shifted_joints, solve_near
from frida_studio.robot.irb14000 import TOP_SPEEDS, TOP_TCP_SPEED, is_within_limits
from frida_studio.robot.kinematics import ORIGIN, from_abb_degrees, tcp_points
from frida_studio.robot.motion import Axes

LINEAR_STEP_MM = 3.0
FASTEST_JOINT_PER_MM = math.radians(0.8)
"""A linear move that turns a joint faster than this passes close to a singularity."""
SPEED_RESERVE = 1.1
"""No move takes less than so many times what the joints' top speeds need."""
MIN_MM_PER_RADIAN = 30
"""A move that hardly shifts the TCP counts as this long, so that its joints too gather speed gradually."""
PROBES = 9
"""A joint move is looked at in so many poses for the length of the TCP's way."""

Shifts = tuple[Vector, ...]
"""For each product between two refills: from the first product's pocket to its own, along the robot's axes."""
UNSHIFTED: Shifts = ((0, 0, 0),)


@dataclass(frozen=True)
class Waypoint:
    arm: Arm
    axes: Axes
    shifts: Shifts = UNSHIFTED

    @property
    def joints(self) -> Floats:
        """[product, joint]. Not a number where a pocket is out of reach."""
        return _waypoint_joints(self)


@lru_cache(maxsize=4096)
def _waypoint_joints(waypoint: Waypoint) -> Floats:
    first = from_abb_degrees(np.array([waypoint.axes]))
    if len(waypoint.shifts) == 1:
        return first
    joints, is_solved = shifted_joints(waypoint.arm, first.repeat(len(waypoint.shifts), 0), np.array(waypoint.shifts))
    return np.where(is_solved[:, None], joints, np.nan)


@dataclass(frozen=True, eq=False)
class Course:
    """The joints' way along one segment. Where an end moves with a pocket, each product has a way of its own."""

    arm: Arm
    poses: Floats
    """[product, pose, joint] at equal steps, between which all joints move in proportion."""
    tcp: Frame
    is_possible: bool
    """Whether the joints can follow it within their limits."""

    def at(self, shares: Floats) -> Floats:
        """[product, share, joint]"""
        along = np.asarray(shares) * (self.poses.shape[1] - 1)
        step = np.clip(along.astype(int), 0, self.poses.shape[1] - 2)
        before = self.poses[:, step]
        return np.asarray(before + (along - step)[:, None] * (self.poses[:, step + 1] - before))

    @cached_property
    def _points(self) -> Floats:
        """[product, probe, xyz] of the TCP."""
        poses = self.at(np.linspace(0, 1, PROBES))
        return tcp_points(self.arm, poses.reshape(-1, poses.shape[-1]), self.tcp).reshape(len(poses), PROBES, 3)

    @cached_property
    def _joint_travel(self) -> Floats:
        """By joint: how far it would turn along the whole course at its fastest."""
        return np.asarray(np.abs(np.diff(self.poses, axis=1)).max(axis=(0, 1)) * (self.poses.shape[1] - 1))

    @cached_property
    def length(self) -> float:
        """Of the longest of the products' ways, which sets the time for all."""
        travelled = np.linalg.norm(np.diff(self._points, axis=1), axis=2).sum(axis=1).max()
        return max(float(travelled), MIN_MM_PER_RADIAN * float(self._joint_travel.max()), 1e-3)

    @cached_property
    def chord(self) -> float:
        """The least distance between its two waypoints, by which a controller limits a blend."""
        return float(np.linalg.norm(self._points[:, -1] - self._points[:, 0], axis=1).min())

    @cached_property
    def top_speed(self) -> float:
        """At which no joint passes its own."""
        least_s = float((self._joint_travel / TOP_SPEEDS).max())
        return min(TOP_TCP_SPEED, self.length / max(least_s, 1e-9)) / SPEED_RESERVE

    @cached_property
    def directions(self) -> Floats:
        """[start or end, product, xyz]: the way that the TCP goes."""
        steps = np.diff(self._points, axis=1)[:, [0, -1]].swapaxes(0, 1)
        return np.asarray(steps / np.maximum(np.linalg.norm(steps, axis=2, keepdims=True), 1e-9))


@lru_cache(maxsize=4096)
def course_between(start: Waypoint, end: Waypoint, is_linear: bool, tcp: Frame) -> Course:
    """A linear move keeps the hand's orientation and the arm angle, so its waypoints must agree in both."""
    if end.axes < start.axes:
        back = course_between(end, start, is_linear, tcp)
        return Course(start.arm, back.poses[:, ::-1], tcp, back.is_possible)
    arm, ends = start.arm, np.stack(np.broadcast_arrays(start.joints, end.joints), axis=1)
    if not is_within_limits(arm, ends).all():
        return Course(arm, np.nan_to_num(ends), tcp, False)
    return _linear(arm, ends, tcp) if is_linear else Course(arm, ends, tcp, True)


def _linear(arm: Arm, ends: Floats, tcp: Frame) -> Course:
    starts = goals_of(arm, ends[:, 0])
    moves = goals_of(arm, ends[:, 1]).flanges[ORIGIN] - starts.flanges[ORIGIN]
    lengths = np.linalg.norm(moves, axis=0)
    shares = np.linspace(0, 1, 1 + max(1, math.ceil(round(float(lengths.max()) / LINEAR_STEP_MM, 2))))
    product, share = np.repeat(np.arange(len(ends)), len(shares)), np.tile(shares, len(ends))
    seeds = ends[product, 0] + share[:, None] * (ends[:, 1] - ends[:, 0])[product]
    joints, is_solved = solve_near(arm, starts.at(product).shifted(share * moves[:, product]), seeds)
    poses = joints.reshape(len(ends), len(shares), -1)
    fastest = np.abs(np.diff(poses, axis=1)).max(axis=(1, 2)) * (len(shares) - 1)
    is_possible = (
        is_solved.all()
        and is_within_limits(arm, joints).all()
        and np.abs(poses[:, -1] - ends[:, 1]).max() < 1e-3
        and (fastest <= FASTEST_JOINT_PER_MM * lengths + 1e-4).all()
    )
    poses[:, -1] = ends[:, 1]
    return Course(arm, poses, tcp, bool(is_possible))


def blend_shares(incoming: Course, outgoing: Course, radius: float) -> tuple[float, float]:
    """How much of each a corner takes. A controller shrinks the radius to half the way to the nearest waypoint."""
    radius = min(radius, incoming.chord / 2, outgoing.chord / 2)
    return (radius / incoming.chord, radius / outgoing.chord) if radius > 0 else (0, 0)


def corner_poses(incoming: Course, outgoing: Course, before: Floats, after: Floats) -> Floats:
    """[product, pose, joint]: the waypoint's joints, moved back along one course and on along the other at once.

    `before` and `after` are shares of the two courses. They span the triangle in which any corner path lies.
    """
    return np.asarray(incoming.at(1 - before) + outgoing.at(after) - incoming.poses[:, -1:])


def corner_triangle(incoming: Course, outgoing: Course, shares: tuple[float, float], steps: int) -> Floats:
    """[product, pose, joint]: a grid over all that the arm may pass as it flies by the waypoint between two courses."""
    back, on = np.array([(back, on) for back in range(steps + 1) for on in range(steps + 1 - back)]).T / steps
    return corner_poses(incoming, outgoing, back * shares[0], on * shares[1])
