"""One arm's product as numbered steps, each of which begins and ends at rest.

Stop n is where step n ends. The last stop is above the first station, and so is also stop 0 of the next product.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from frida_studio.geometry.uses import OWN_POINT
from frida_studio.model import Arm
from frida_studio.model.base import Position
from frida_studio.motion.postures import Posture
from frida_studio.motion.timing import DESCENT, FROM_WAIT, RETREAT, TO_WAIT, Glide, Move
from frida_studio.planning import Visit
from frida_studio.planning.playback.trajectory import Journey, Trajectory
from frida_studio.robot.frames import Floats

INSTANT_MS = 0.01
"""Times that differ by less are the same."""


class Act(StrEnum):
    TRAVEL = "travel"
    STAND = "stand"
    DESCEND = "descend"
    WORK = "work"
    RISE = "rise"


@dataclass(frozen=True, eq=False)
class Place:
    """Above a spot, with one of its postures."""

    spot: int
    slot: int
    station: str
    posture: Posture


@dataclass(frozen=True, eq=False)
class Step:
    act: Act
    begin_ms: float
    end_ms: float
    visit: Visit
    """That it leads to, or else that it is part of."""
    joints: Floats
    """At its end, for an arm that leaves out the descents."""
    place: Place | None
    """If those joints are above a spot."""
    glide: Glide | None = None
    estimate_ms: float = 0
    """At the project's speeds. A measured time tells how long the program takes, and must not change it in turn."""
    has_room: bool = True
    """Whether it was checked with the product in the fingers."""
    usual_glides: Callable[[Position], list[Glide]] | None = None
    """For a descent: the shift and the descent to a pocket or position, at the project's speeds."""


@dataclass(frozen=True, eq=False)
class Course:
    arm: Arm
    period_ms: int
    steps: list[Step]
    """Empty for an arm without work."""

    def __len__(self) -> int:
        return len(self.steps)

    @cached_property
    def _ends_ms(self) -> list[float]:
        return [step.end_ms for step in self.steps]

    def step(self, number: int) -> Step:
        """From 1, and on through the products before and after."""
        return self.steps[(number - 1) % len(self)]

    def span_ms(self, number: int) -> tuple[float, float]:
        step, offset_ms = self.step(number), (number - 1) // len(self) * self.period_ms
        return step.begin_ms + offset_ms, step.end_ms + offset_ms

    def due_ms(self, number: int) -> float:
        """The latest that a step can end without delaying this arm's next task."""
        ahead_ms = 0.0
        while (step := self.step(number)).act is not Act.WORK or step.visit.is_home:
            number += 1
            if (step := self.step(number)).act is not Act.WORK or not step.visit.is_home:
                ahead_ms += step.end_ms - step.begin_ms
        return self.span_ms(number)[1] - ahead_ms

    def stop_at(self, time_ms: float) -> int:
        """The last one that has been reached by then."""
        products = int((time_ms + INSTANT_MS - self._ends_ms[0]) // self.period_ms)
        return products * len(self) + bisect_right(self._ends_ms, time_ms + INSTANT_MS - products * self.period_ms)

    def share_at(self, time_ms: float) -> float:
        """Of the joint move that is under way, or else 0."""
        number = self.stop_at(time_ms) + 1
        step, since_ms = self.step(number), time_ms - self.span_ms(number)[0]
        if step.act is not Act.TRAVEL or step.glide is None or since_ms < INSTANT_MS:
            return 0
        first, last = step.glide.poses
        return float(
            np.linalg.norm(step.glide.joints_at(np.array([since_ms]))[0] - first) / np.linalg.norm(last - first)
        )


def course_of(trajectory: Trajectory, arm: Arm) -> Course:
    journeys, period_ms = trajectory.journeys[arm], trajectory.plan.period_ms
    steps: list[Step] = []
    if any(not journey.visit.is_home for journey in journeys):
        for number, journey in enumerate(journeys):
            steps += _Leg(trajectory, arm, journeys[number - 1]).descent(0 if number else -period_ms)
            steps += _Leg(trajectory, arm, journey).work_and_travel()
    return Course(arm, period_ms, steps)


def place_at(trajectory: Trajectory, arm: Arm, spot: int, slot: int) -> Place:
    found = trajectory.moves[arm].roads.spots[spot]
    return Place(spot, slot, found.station, found.postures[slot])


class _Leg:
    def __init__(self, trajectory: Trajectory, arm: Arm, journey: Journey) -> None:
        self.journey, move = journey, journey.move
        self.origin, self.target = (
            place_at(trajectory, arm, trajectory.spot(arm, visit), slot)
            for visit, slot in zip((journey.visit, journey.following), journey.cups, strict=True)
        )
        self.estimated = Move(trajectory.moves[arm].robot, arm, move.origin, move.target, move.route)

    def _glides(self, part: int) -> Iterator[tuple[float, float, Glide, float]]:
        """Each with its begin, its end and its estimated time."""
        begin_ms, cups = float(self.journey.part_begins_ms[part]), self.journey.cups
        for glide, usual in zip(self.journey.move.glides(cups)[part], self.estimated.glides(cups)[part], strict=True):
            yield begin_ms, begin_ms + glide.time_ms, glide, usual.time_ms
            begin_ms += glide.time_ms

    def descent(self, offset_ms: int) -> Iterator[Step]:
        visit, place = self.journey.following, self.target
        for begin_ms, end_ms, glide, usual_ms in self._glides(DESCENT):
            begin_ms, end_ms = begin_ms + offset_ms, end_ms + offset_ms
            yield Step(
                Act.DESCEND, begin_ms, end_ms, visit, place.posture.above, place, glide, usual_ms, True, self._to
            )

    def _to(self, offset: Position) -> list[Glide]:
        return self.estimated.glides(self.journey.cups, (OWN_POINT, offset))[DESCENT]

    def work_and_travel(self) -> Iterator[Step]:
        visit, following, place = self.journey.visit, self.journey.following, self.origin
        joints, has_room = place.posture.above, self.journey.move.route.way.with_product
        yield Step(Act.WORK, visit.start_ms, visit.end_ms, visit, joints, place)
        for begin_ms, end_ms, glide, usual_ms in self._glides(RETREAT):
            yield Step(Act.RISE, begin_ms, end_ms, visit, joints, place, glide, usual_ms)
        for part in (TO_WAIT, FROM_WAIT):
            glides = list(self._glides(part))
            for begin_ms, end_ms, glide, usual_ms in glides:
                joints = glide.poses[-1]
                yield Step(
                    Act.TRAVEL, begin_ms, end_ms, following, joints, self._place(joints), glide, usual_ms, has_room
                )
            if not glides and (usual_ms := self.estimated.part_ms[part]):
                begin_ms = self.journey.part_begins_ms[part]
                end_ms = begin_ms + self.journey.move.part_ms[part]
                yield Step(Act.STAND, begin_ms, end_ms, following, joints, self._place(joints), None, usual_ms)

    def _place(self, joints: Floats) -> Place | None:
        return self.target if np.allclose(joints, self.target.posture.above, rtol=0, atol=1e-9) else None
