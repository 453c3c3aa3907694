"""A real arm's best posture for one tool orientation and height, at every node of a coarse grid over the table."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from frida_studio.model import Area, Arm
from frida_studio.motion.contact.collisions import AT_WORK, TIGHT, Surroundings
from frida_studio.motion.memory import Memo
from frida_studio.motion.reaching.configurations import (
    FURTHEST_WRIST_MM,
    WOUND_JOINTS,
    intrusion_mm,
    is_comfortable,
    usual_joints,
)
from frida_studio.robot.frames import Flags, Floats, Frame, Vector
from frida_studio.robot.inverse_kinematics import Goals, rough_solutions, shifted_joints, solve_near
from frida_studio.robot.irb14000 import JOINTS, SHOULDERS, Tcp
from frida_studio.robot.kinematics import ORIGIN, wrists
from frida_studio.robot.solids import Hand

NODE_MM = 50
FURTHEST_MM = 900
"""No arm reaches beyond this x or y, however large the table."""
ARM_ANGLES = (140, 160, 120)
"""The planner's usual ones. A later one is tried only next to where the first has worked."""
NOWHERE_MM = 1_000.0
"""What is lacking if no node is reached."""


@dataclass(frozen=True)
class TableGrid:
    """Points at even steps, both ends included. Arrays over it are [x, y]."""

    least_x: float
    least_y: float
    count_x: int
    count_y: int
    step: float

    @classmethod
    def over(cls, table: Area, step: float) -> TableGrid:
        x, y, to_x, to_y = (min(max(each, -FURTHEST_MM), FURTHEST_MM) / step for each in table.bounds)
        counts = (max(2, math.ceil(end) - math.floor(start) + 1) for start, end in ((x, to_x), (y, to_y)))
        return cls(step * math.floor(x), step * math.floor(y), next(counts), next(counts), step)

    @cached_property
    def xs(self) -> Floats:
        return self.least_x + self.step * np.arange(self.count_x, dtype=float)

    @cached_property
    def ys(self) -> Floats:
        return self.least_y + self.step * np.arange(self.count_y, dtype=float)

    @cached_property
    def points(self) -> Floats:
        """[x, y, coordinate]"""
        return np.stack(np.meshgrid(self.xs, self.ys, indexing="ij"), axis=-1)

    def nearest(self, x: float, y: float) -> tuple[int, int]:
        row, column = round((x - self.least_x) / self.step), round((y - self.least_y) / self.step)
        return min(max(row, 0), self.count_x - 1), min(max(column, 0), self.count_y - 1)

    def sampled(self, values: Floats, onto: TableGrid, offset: tuple[float, float]) -> Floats:
        """Interpolated at the other grid's points, each shifted by the offset."""
        along_x = _weights(self.least_x - onto.least_x - offset[0], self.step, self.count_x, onto.step, onto.count_x)
        along_y = _weights(self.least_y - onto.least_y - offset[1], self.step, self.count_y, onto.step, onto.count_y)
        return np.asarray(along_x @ values @ along_y.T)

    def signed_distances(self, is_inside: Flags) -> Floats:
        """By point: how far it lies outside the marked ones. The edge is taken to run midway between two points."""
        if not is_inside.any():
            return np.full(is_inside.shape, NOWHERE_MM, dtype=np.float32)
        squares = [(np.subtract.outer(each, each) ** 2).astype(np.float32) for each in (self.xs, self.ys)]

        def to(marked: Flags) -> Floats:
            across = (np.where(marked, 0, np.float32(NOWHERE_MM**2))[:, None] + squares[1]).min(axis=2)
            return np.asarray(np.sqrt((across + squares[0][..., None]).min(axis=1)) - self.step / 2)

        return np.where(is_inside, -to(~is_inside), to(is_inside)).astype(np.float32)


@lru_cache(maxsize=1024)
def _weights(first: float, step: float, count: int, new_step: float, new_count: int) -> Floats:
    at = np.clip((new_step * np.arange(new_count) - first) / step, 0, count - 1)
    return np.asarray(np.maximum(0, 1 - np.abs(at[:, None] - np.arange(count))), dtype=np.float32)


class Stance(NamedTuple):
    """A TCP's frame above the robot's origin, and the way from there to its approach point."""

    frame: Frame
    lift: Vector


@dataclass(frozen=True, eq=False)
class PostureGrid:
    is_free: Flags
    """Whether the empty hand gets there and to the approach point, clear of all that is not a station."""
    at_work: Floats
    above: Floats
    """Both are [x, y, joint]. Above a node that is not free, the nearest free one stands in, also for the overhang."""
    overhang: Floats
    """How much nearer to the other arm's side than its TCP the arm comes."""


_known: Memo[PostureGrid] = Memo(room=1_000)


def posture_grids(
    around: Surroundings, hand: Hand, tcp: Tcp, grid: TableGrid, stances: list[Stance]
) -> list[PostureGrid]:
    keys = [(around, hand, tcp, grid, stance) for stance in stances]
    return _known.each(keys, lambda new: _solve(around, hand, tcp, grid, [stances[number] for number in new]))


def _solve(around: Surroundings, hand: Hand, tcp: Tcp, grid: TableGrid, stances: list[Stance]) -> list[PostureGrid]:
    arm, points = hand.arm, grid.points.reshape(-1, 2)
    back, usual = hand.tcp_frame(tcp).inverse, usual_joints(arm, tcp)
    flanges = np.array([(each.frame @ back).rows[:, :3] for each in stances]).transpose(1, 2, 0).repeat(len(points), 2)
    flanges[ORIGIN, :2] += np.tile(points.T, len(stances))
    lifts = np.repeat([each.lift for each in stances], len(points), axis=0)
    is_open = np.linalg.norm(wrists(flanges).T - SHOULDERS[arm].shift, axis=1) < FURTHEST_WRIST_MM
    is_free, at_work, above = np.zeros_like(is_open), *np.zeros((2, len(is_open), len(JOINTS)))
    shape = len(stances), grid.count_x, grid.count_y
    for degrees in ARM_ANGLES:
        if degrees != ARM_ANGLES[0]:
            is_open &= _around(is_free.reshape(shape)).ravel()
        poses = np.flatnonzero(is_open & ~is_free)
        goals = Goals(flanges[..., poses], np.full(len(poses), math.radians(degrees) * _sign(hand)))
        for seeds in rough_solutions(arm, goals, usual, steps=4) if len(poses) else ():
            left = np.flatnonzero(~is_free[poses])
            low, is_fine = solve_near(arm, goals.at(left), seeds[left], steps=6)
            low = _unwound(hand, usual + (low - usual + np.pi) % (2 * np.pi) - np.pi)
            kept = np.flatnonzero(is_fine & is_comfortable(arm, low))
            low, own = low[kept], poses[left[kept]]
            if len(own):
                high, is_fine = shifted_joints(arm, low, lifts[own])
                is_fine &= is_comfortable(arm, high)
                is_fine[is_fine] = around.contacts(hand.solids, low[is_fine], AT_WORK) == 0
                is_fine[is_fine] = around.contacts(hand.solids, high[is_fine], TIGHT) == 0
                is_free[own], at_work[own], above[own] = is_fine, low, high
    overhang = np.zeros(len(is_free))
    if is_free.any():
        across = _sign(hand) * np.tile(points[:, 1], len(stances))[is_free]
        overhang[is_free] = intrusion_mm(hand, at_work[is_free]) + across
    parts = is_free.reshape(shape), at_work.reshape(*shape, -1), above.reshape(*shape, -1), overhang.reshape(shape)
    return [_filled(grid, PostureGrid(*each)) for each in zip(*parts, strict=True)]


def _around(is_free: Flags) -> Flags:
    """[stance, x, y]: with the eight neighbours of each."""
    padded = np.pad(is_free, ((0, 0), (1, 1), (1, 1)))
    return np.asarray(sliding_window_view(padded, (3, 3), axis=(1, 2)).any(axis=(3, 4)))


def _filled(grid: TableGrid, found: PostureGrid) -> PostureGrid:
    if (is_free := found.is_free).any():
        free, others = grid.points[is_free], grid.points[~is_free]
        nearest = ((free**2).sum(axis=1) - 2 * others @ free.T).argmin(axis=1)
        for values in (found.above, found.overhang):
            values[~is_free] = values[is_free][nearest]
    return found


def _sign(hand: Hand) -> int:
    return 1 if hand.arm is Arm.LEFT else -1


def _unwound(hand: Hand, joints: Floats) -> Floats:
    """Where that gets a joint within its limits, it is turned a full circle back."""
    for joint in WOUND_JOINTS:
        wound = joints.copy()
        wound[:, joint] -= 2 * np.pi * np.sign(wound[:, joint])
        joints = np.where(
            is_comfortable(hand.arm, wound)[:, None] > is_comfortable(hand.arm, joints)[:, None], wound, joints
        )
    return joints
