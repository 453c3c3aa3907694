"""What each step of a real arm waits for, and what it reports on its way.

An arm's count is `STRIDE` times its last stop, and a little more for each point that it has reported since.

The templates retract and approach again after a failed grip, and retract first on the way home, all without waiting.
So an arm asks for a whole stay in a station before it goes in, and frees it only when it is out.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from frida_studio.errors import NoPlanError
from frida_studio.formats.rapid.frozen.real_arms.course import FrozenAct, FrozenCourse, FrozenStep
from frida_studio.model import Arm
from frida_studio.planning.problem import Problem
from frida_studio.planning.timeline import station_name, task_name
from frida_studio.robot.motion import Interlock

STRIDE = 10
NEVER = 10**14
"""More than any count but that of an arm that has gone home for good. Its opposite is less than any count."""
LAST_SHARE = 0.98
"""A point later in a move than this is reported from its end."""


class FrozenWait(NamedTuple):
    """An arm does not begin a step until the other has made so many steps of the same product."""

    arm: Arm
    number: int
    progress: float
    why: str


@dataclass(frozen=True)
class FrozenOrder:
    """By step, from 1. The other arm's counts are from its start of the same product."""

    causes: dict[int, str]
    """For the steps that need more than the one before."""
    needs: dict[int, int]
    passes: dict[int, list[float]]
    """The shares of a joint move at which the arm reports."""
    other_count: int
    """Of one product."""

    def need(self, number: int) -> int:
        """On through the products before and after."""
        products, index = divmod(number - 1, len(self.needs))
        need = self.needs[index + 1]
        return need if need == -NEVER else need + products * self.other_count


def interlock_waits(
    problem: Problem, courses: dict[Arm, FrozenCourse], interlocks: Iterable[Interlock]
) -> Iterator[FrozenWait]:
    """The stored interlocks, widened to whole stays. Only two hands that work together wait within theirs."""
    for each in interlocks:
        own, other = courses[each.arm], courses[each.arm.other]
        number = math.floor(own.progress_at(each.segment)) + 1
        progress = other.progress_at(each.passed - each.cycles * other.segments)
        awaited = other.step(math.ceil(progress))
        task = problem.task_index.get(own.step(number).visit.task)
        is_partner = task is not None and problem.tasks[task].partner == problem.task_index.get(each.task, -1)
        if not is_partner:
            number = own.stay(number)[0]
            if awaited.act is not FrozenAct.TRAVEL:
                progress = other.stay(math.ceil(progress))[-1]
        yield FrozenWait(each.arm, number, progress, f"{other.arm} {_doing(problem, awaited, bool(each.task))}")


def unfinished(problem: Problem, step: FrozenStep) -> str:
    """What an arm is waited for, to follow "left"."""
    return f"has yet to finish '{task_name(problem, step.visit)}' at {station_name(problem, step.visit)}"


def _doing(problem: Problem, step: FrozenStep, is_for_task: bool) -> str:
    station = station_name(problem, step.visit)
    if is_for_task:
        return (
            unfinished(problem, step)
            if step.act in (FrozenAct.WORK, FrozenAct.RISE)
            else f"has yet to come to {station}"
        )
    return f"is at {station}" if step.is_in_station else f"is on its way to {station}"


def orders_of(courses: dict[Arm, FrozenCourse], waits: list[FrozenWait]) -> dict[Arm, FrozenOrder]:
    """Raises `NoPlanError` if the arms would wait for each other."""
    gates = {arm: _gates(courses[arm], courses[arm.other], [each for each in waits if each.arm is arm]) for arm in Arm}
    passes = {arm: _passes(courses[arm], [each.progress for each in gates[arm.other].values()]) for arm in Arm}
    orders = {}
    for arm, course in courses.items():
        other = courses[arm.other]
        counts = {number: _count(other, passes[arm.other], each.progress) for number, each in gates[arm].items()}
        reached = max(counts.values()) - STRIDE * len(other) if counts else -NEVER
        causes, needs = {}, {}
        for number in range(1, len(course) + 1):
            if counts.get(number, reached) > reached:
                reached, causes[number] = counts[number], gates[arm][number].why
            needs[number] = reached
        orders[arm] = FrozenOrder(causes, needs, passes[arm], STRIDE * len(other))
    _require_no_deadlock(orders)
    return orders


def _require_no_deadlock(orders: dict[Arm, FrozenOrder]) -> None:
    """Needs only grow along a course, so any deadlock shows as two steps that each need the other."""
    for arm, order in orders.items():
        for number, why in order.causes.items():
            if orders[arm.other].need(math.ceil(order.need(number) / STRIDE)) > STRIDE * (number - 1):
                raise NoPlanError(
                    f"With the arms_ templates, both arms would wait for each other while {why}: they cannot let one "
                    "arm pass while the other is down in a station. Solve again, or export without those templates.",
                    impossible=False,
                )


def _gates(course: FrozenCourse, other: FrozenCourse, waits: list[FrozenWait]) -> dict[int, FrozenWait]:
    """By step of one product: its wait, unless an earlier step has asked for as much."""
    wanted = []
    for wait in waits:
        products, index = divmod(wait.number - 1, len(course))
        wanted.append(wait._replace(number=index + 1, progress=wait.progress - products * len(other)))
    gates, reached = {}, max((wait.progress for wait in wanted), default=0) - len(other)
    for wait in sorted(wanted, key=lambda each: (each.number, -each.progress)):
        if wait.progress > reached:
            gates[wait.number], reached = wait, wait.progress
    return gates


def _stop_and_share(progress: float) -> tuple[int, float]:
    """The share of the next step is rounded up, and the same in every product."""
    stop, thousandths = divmod(math.ceil(round(1000 * progress, 2)), 1000)
    return stop, thousandths / 1000


def _passes(course: FrozenCourse, progresses: list[float]) -> dict[int, list[float]]:
    """A step has counts for only so many. Any further one is reported from its end."""
    shares = defaultdict(set)
    for stop, share in map(_stop_and_share, progresses):
        if 0 < share <= LAST_SHARE and course.step(stop + 1).act is FrozenAct.TRAVEL:
            shares[stop % len(course) + 1].add(share)
    return {number: sorted(own)[: STRIDE - 1] for number, own in shares.items()}


def _count(course: FrozenCourse, passes: dict[int, list[float]], progress: float) -> int:
    stop, share = _stop_and_share(progress)
    reported = passes.get(stop % len(course) + 1, [])
    return STRIDE * stop + (reported.index(share) + 1 if share in reported else STRIDE if share else 0)
