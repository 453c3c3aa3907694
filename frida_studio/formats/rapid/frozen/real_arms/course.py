"""One arm's product as numbered steps, each of which begins and ends at rest.

Stop n is where step n ends. The last stop is above the first station, and so is also stop 0 of the next product.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from itertools import groupby

import numpy as np

from frida_studio.model import Arm
from frida_studio.planning import Visit
from frida_studio.planning.trajectory import Trajectory
from frida_studio.robot import interpolation
from frida_studio.robot.frames import Floats
from frida_studio.robot.irb14000 import Tcp
from frida_studio.robot.motion import SegmentKind
from frida_studio.robot.solids import Hand
from frida_studio.robot.speed_profile import Moves

INSTANT_MS = 0.01
"""Times that differ by less are the same."""


class FrozenAct(StrEnum):
    TRAVEL = "travel"
    STAND = "stand"
    DESCEND = "descend"
    WORK = "work"
    RISE = "rise"


@dataclass(frozen=True, eq=False)
class FrozenPlace:
    """How an arm gets from above a station to its target there."""

    station: str
    tcp: Tcp
    above: Floats
    """Where travel ends. With pockets, it lies amid those that are used."""
    lines: Floats
    """[product, pose, joint] from the approach point to the target."""
    shifts: Floats | None = None
    """Likewise, from `above` to the approach point of each pocket."""
    role: str = ""
    """Empty for a hand that works alone."""

    @property
    def at_work(self) -> Floats:
        """For the first product."""
        return np.asarray(self.lines[0, -1])

    @property
    def has_line(self) -> bool:
        return not is_same(self.lines[0, 0], self.at_work)


@dataclass(frozen=True, eq=False)
class FrozenStep:
    act: FrozenAct
    begin_ms: float
    end_ms: float
    visit: Visit
    """The visit that it leads to, or is part of."""
    joints: Floats
    """At its end, for an arm that leaves out the approaches."""
    place: FrozenPlace | None
    """If those joints are above a station."""
    hand: Hand
    """With the loads that it was checked for."""
    first: int
    """The position on the motion's path at which it begins. It is negative for the first visit's approach."""
    courses: tuple[interpolation.Course, ...]
    """Of its segments. A shift is one step with its approach or retract."""
    estimates_ms: tuple[float, ...]
    """Of each, at the project's speeds. A measured time tells how long the program takes, and must not change it."""

    @property
    def is_in_station(self) -> bool:
        return self.act in (FrozenAct.DESCEND, FrozenAct.WORK, FrozenAct.RISE)

    @property
    def has_room(self) -> bool:
        """Whether it was checked with a part in the fingers.

        A step without one follows each put-down, so a part that is kept never gets to the steps of another.
        """
        return any(load.tcp is Tcp.FINGERS for load in self.hand.loads)


@dataclass(frozen=True, eq=False)
class FrozenCourse:
    arm: Arm
    period_ms: int
    steps: list[FrozenStep]
    """Empty for an arm without work."""

    def __len__(self) -> int:
        return len(self.steps)

    @cached_property
    def _ends_ms(self) -> list[float]:
        return [step.end_ms for step in self.steps]

    @cached_property
    def segments(self) -> int:
        """The length of the motion's path."""
        return sum(len(step.courses) for step in self.steps)

    def step(self, number: int) -> FrozenStep:
        """From 1, and on through the products before and after."""
        return self.steps[(number - 1) % len(self)]

    def span_ms(self, number: int) -> tuple[float, float]:
        step, offset_ms = self.step(number), (number - 1) // len(self) * self.period_ms
        return step.begin_ms + offset_ms, step.end_ms + offset_ms

    def due_ms(self, number: int) -> float:
        """The latest that a step can end without delaying this arm's next task."""
        ahead_ms = 0.0
        while (step := self.step(number)).act is not FrozenAct.WORK or step.visit.is_home:
            number += 1
            if (step := self.step(number)).act is not FrozenAct.WORK or not step.visit.is_home:
                ahead_ms += step.end_ms - step.begin_ms
        return self.span_ms(number)[1] - ahead_ms

    def stop_at(self, time_ms: float) -> int:
        """The last one that has been reached by then."""
        products = int((time_ms + INSTANT_MS - self._ends_ms[0]) // self.period_ms)
        return products * len(self) + bisect_right(self._ends_ms, time_ms + INSTANT_MS - products * self.period_ms)

    def progress_at(self, position: float) -> float:
        """A position on the motion's path, counted in steps."""
        products, within = divmod(position - self.steps[0].first, self.segments)
        within += self.steps[0].first
        index = bisect_right(self.steps, within, key=lambda step: step.first) - 1
        step = self.steps[index]
        return round(products * len(self) + index + (within - step.first) / len(step.courses), 6)

    def stay(self, number: int) -> range:
        """The numbers of the approach, work and retract that a step is one of. Any other step stands by itself."""
        if not (step := self.step(number)).is_in_station:
            return range(number, number + 1)
        work = number + (step.act is FrozenAct.DESCEND) - (step.act is FrozenAct.RISE)
        has_line = self.step(work - 1).act is FrozenAct.DESCEND
        return range(work - has_line, work + has_line + 1)


def is_same(one: Floats, other: Floats) -> bool:
    return bool(np.allclose(one, other, rtol=0, atol=1e-5))


def course_of(trajectory: Trajectory, arm: Arm) -> FrozenCourse:
    """The motion must stop at each waypoint."""
    steps, period_ms = list(_steps(trajectory, arm)), trajectory.plan.period_ms
    if steps and (last := steps[-1]).act is FrozenAct.DESCEND:
        begin_ms, end_ms = last.begin_ms - period_ms, last.end_ms - period_ms
        steps = [replace(last, begin_ms=begin_ms, end_ms=end_ms, first=-len(last.courses)), *steps[:-1]]
    return FrozenCourse(arm, period_ms, steps)


def _steps(trajectory: Trajectory, arm: Arm) -> Iterator[FrozenStep]:
    path, visits = trajectory.paths[arm], {visit.task: visit for visit in trajectory.plan.arms[arm]}
    works = (number for number, segment in enumerate(path.segments) if segment.kind is SegmentKind.WORK)
    places = {path.segments[number].task: _place(trajectory, arm, number) for number in works}
    acts = [_act(trajectory, arm, number) for number in range(len(path))]
    for _, group in groupby(
        range(len(path)), key=lambda n: acts[n] if acts[n] in (FrozenAct.DESCEND, FrozenAct.RISE) else n
    ):
        numbers = list(group)
        act, first, last = acts[numbers[0]], path.segments[numbers[0]], path.segments[numbers[-1]]
        place, joints = places[first.task], path.waypoints[numbers[-1]].joints[0]
        is_above = act not in (FrozenAct.TRAVEL, FrozenAct.STAND) or is_same(joints, place.above)
        yield FrozenStep(
            act=act,
            begin_ms=first.begin_ms,
            end_ms=last.end_ms,
            visit=visits[first.task],
            joints=place.above if is_above else joints,
            place=place if is_above else None,
            hand=trajectory.hands[arm][numbers[0]],
            first=numbers[0],
            courses=tuple(path.courses[number] for number in numbers),
            estimates_ms=tuple(_estimate_ms(trajectory, arm, number, act) for number in numbers),
        )


def _act(trajectory: Trajectory, arm: Arm, number: int) -> FrozenAct:
    path = trajectory.paths[arm]
    kind, poses = path.segments[number].kind, path.courses[number].poses
    if kind is SegmentKind.TRAVEL:
        return FrozenAct.STAND if is_same(poses[:, 0], poses[:, -1]) else FrozenAct.TRAVEL
    if kind is SegmentKind.SHIFT:
        return FrozenAct.DESCEND if path.segments[number].pocket_of else FrozenAct.RISE
    return {
        SegmentKind.APPROACH: FrozenAct.DESCEND,
        SegmentKind.WORK: FrozenAct.WORK,
        SegmentKind.RETRACT: FrozenAct.RISE,
    }[kind]


def _estimate_ms(trajectory: Trajectory, arm: Arm, number: int, act: FrozenAct) -> float:
    path = trajectory.paths[arm]
    segment = path.segments[number]
    if act is FrozenAct.WORK:
        return 0
    if act is FrozenAct.STAND:
        return min(segment.end_ms - segment.begin_ms, trajectory.scene.shortest_move_ms)
    return 1000 * Moves((path.courses[number],), (segment.speed,), (), path.acceleration).profile().seconds


def _place(trajectory: Trajectory, arm: Arm, work: int) -> FrozenPlace:
    path, scene = trajectory.paths[arm], trajectory.scene
    task = path.segments[work].task
    has_line = path.segments[work - 1].kind is SegmentKind.APPROACH
    lines = path.courses[work - has_line].poses
    shifts = path.courses[work - 2].poses if has_line and path.segments[work - 2].kind is SegmentKind.SHIFT else None
    handling = scene.tasks[scene.task_index[task]].handling if task in scene.task_index else None
    role = "" if not (handling and handling.has_partner) else "Helping" if handling.helps else "Leading"
    station = next(visit.station for visit in trajectory.plan.arms[arm] if visit.task == task)
    return FrozenPlace(
        station, trajectory.tcp_of(task), (lines if shifts is None else shifts)[0, 0], lines, shifts, role
    )
