"""The straight ways from above a station's own point to each of its pockets and positions: a shift, then a descent."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from frida_studio.model.base import Position
from frida_studio.motion.configurations import Aim, is_comfortable
from frida_studio.motion.surroundings import FREE, Surroundings, Working
from frida_studio.robot.inverse_kinematics import goals_of, solve_near
from frida_studio.robot.irb14000 import Floats, Holder, turn_about

DESCENT_STEP_MM = 8.0
FASTEST_JOINT_PER_MM = math.radians(0.8)
"""A straight move that turns a joint faster than this passes close to a singularity."""
SHORTEST_SHIFT_MM = 0.01
OFFSETS_AT_ONCE = 300

Tick = Callable[[], None]
"""Called between the steps of a long search, which it stops by raising."""


@dataclass(frozen=True, eq=False)
class Line:
    """A straight move of the tool, which does not turn."""

    poses: Floats
    """[pose, joint] in equal steps. Just one pose if it has no length."""
    length: float

    @cached_property
    def joint_travel(self) -> Floats:
        """By joint: how far it would turn in the whole move at its fastest."""
        return np.asarray(np.abs(np.diff(self.poses, axis=0)).max(axis=0, initial=0) * (len(self.poses) - 1))

    @property
    def is_smooth(self) -> bool:
        return bool(self.joint_travel.max() <= FASTEST_JOINT_PER_MM * self.length)


class Approach(NamedTuple):
    shift: Line
    """Square to the tool's axis, and so level for a tool that points down."""
    descent: Line


class Miss(NamedTuple):
    offset: Position
    touched: int
    """`FREE` if it is the joints that cannot do it."""


def along_robot_axes(offsets: Sequence[Position], rotation: float) -> Floats:
    """[offset, xyz], from a station that is turned by so many degrees."""
    return np.asarray(np.reshape(offsets, (-1, 3)) @ turn_about("z", math.radians(rotation)).T)


def approaches(around: Surroundings, aim: Aim, own: Floats, tick: Tick) -> dict[Position, Approach] | Miss:
    """`own` is the descent to the station's own point. The outermost are tried first, as they are the ones to fail."""
    x, y, z = np.array(aim.offsets).T
    ends = {int(end) for along in (x + y, x - y, z) for end in (along.argmin(), along.argmax())}
    others = [offset for number, offset in enumerate(aim.offsets) if number not in ends]
    batches = [[aim.offsets[end] for end in sorted(ends)]]
    batches += [others[first : first + OFFSETS_AT_ONCE] for first in range(0, len(others), OFFSETS_AT_ONCE)]
    found: dict[Position, Approach] = {}
    for offsets in batches:
        tick()
        if isinstance(some := _approaches(around, aim, own, offsets), Miss):
            return some
        found |= some
    return found


def _approaches(
    around: Surroundings, aim: Aim, own: Floats, offsets: list[Position]
) -> dict[Position, Approach] | Miss:
    """Even lines are shifts, and odd ones descents."""
    arm, axis, places = around.shape.arm, np.array(aim.axis), along_robot_axes(offsets, aim.rotation)
    shifts = places - np.outer(places @ axis, axis)
    shifts[np.linalg.norm(shifts, axis=1) < SHORTEST_SHIFT_MM] = 0
    begins = np.stack([0 * shifts, shifts], axis=1).reshape(-1, 3)
    moves = np.stack([shifts, np.outer(aim.lift + places @ axis, axis)], axis=1).reshape(-1, 3)
    lengths = np.linalg.norm(moves, axis=1).round(3)
    counts = np.ceil(lengths / DESCENT_STEP_MM).astype(int) + 1
    line, firsts = np.repeat(np.arange(len(counts)), counts), np.cumsum(counts) - counts
    share, descends = (np.arange(len(line)) - firsts[line]) / np.maximum(1, counts - 1)[line], line % 2 == 1

    goals = goals_of(arm, own[:1]).at(0 * line).shifted((begins[line] + share[:, None] * moves[line]).T)
    joints, is_solved = solve_near(arm, goals, own[0] + np.outer(share * descends, own[-1] - own[0]))
    joints = joints.round(6)
    lines = [Line(*each) for each in zip(np.split(joints, firsts[1:]), lengths.tolist(), strict=True)]
    is_fine = np.logical_and.reduceat(is_solved & is_comfortable(arm, joints), firsts)
    if not (is_fine := is_fine & [each.is_smooth for each in lines]).all():
        return Miss(offsets[int(is_fine.argmin()) // 2], FREE)

    at_work = Working(aim.holder, np.broadcast_to(np.array(aim.entry)[:, None], (3, int(descends.sum()))))
    for among, working in ((descends, at_work), (~descends, None)):
        with_product = np.full(among.sum(), aim.holder is Holder.FINGERS)
        if (touched := around.touched(joints[among], with_product, working, DESCENT_STEP_MM)).any():
            return Miss(offsets[line[among][touched.argmax()] // 2], int(touched.max()))
    return dict(zip(offsets, map(Approach, lines[::2], lines[1::2]), strict=True))
