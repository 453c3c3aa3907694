"""What each step of a real arm waits for, and what it reports on its way.

An arm's count is `STRIDE` times its last stop, and a little more for each point that it has reported since. It reports
as soon as it can. While it stands between two motions it is within the space of both, so a wait needs no claim of its
own. All else takes time, and waits only for what the plan has ended earlier, so the arms cannot wait for each other.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from frida_studio.formats.rapid.frozen.real_arms.course import INSTANT_MS, Course
from frida_studio.model import Arm
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.analysis.waiting.dependencies import Dependency, dependencies
from frida_studio.planning.timeline import Activity

STRIDE = 10
NEVER = 10**14
"""More than any count but that of an arm that has gone home for good. Its opposite is less than any count."""
LAST_SHARE = 0.98
"""A point later in a move than this is reported from its end."""


@dataclass(frozen=True)
class Order:
    """By step, from 1. The other arm's counts are from its start of the same product."""

    causes: dict[int, Dependency]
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


def orders_of(analysis: Analysis, courses: dict[Arm, Course], further: Iterable[Dependency] = ()) -> dict[Arm, Order]:
    runs = {
        arm: [replace(phase, zones=0) if phase.activity is Activity.WAITING else phase for phase in run]
        for arm, run in analysis.phases.items()
    }
    found = dependencies(analysis.problem, analysis.plan, runs) if all(courses.values()) else []
    found += further
    gates = {arm: _gates(courses[arm], [each for each in found if each.second.arm is arm]) for arm in Arm}
    passes = {arm: _passes(courses[arm], [time_ms for time_ms, _ in gates[arm.other].values()]) for arm in Arm}
    orders = {}
    for arm, course in courses.items():
        other = courses[arm.other]
        counts = {number: _count(other, passes[arm.other], time_ms) for number, (time_ms, _) in gates[arm].items()}
        reached = max(counts.values()) - STRIDE * len(other) if counts else -NEVER
        causes, needs = {}, {}
        for number in range(1, len(course) + 1):
            if counts.get(number, reached) > reached:
                reached, causes[number] = counts[number], gates[arm][number][1]
            needs[number] = reached
        orders[arm] = Order(causes, needs, passes[arm], STRIDE * len(other))
    return orders


def _gates(course: Course, found: list[Dependency]) -> dict[int, tuple[int, Dependency]]:
    """By step: the time in the plan that the other arm must be past, unless an earlier step has asked for as much."""
    wanted = []
    for need in found:
        products, index = divmod(course.stop_at(need.second.begin_ms), len(course))
        wanted.append((index + 1, need.first.end_ms - (need.cycles + products) * course.period_ms, need))
    gates, reached_ms = {}, max((time_ms for _, time_ms, _ in wanted), default=0) - course.period_ms
    for number, time_ms, need in sorted(wanted, key=lambda each: (each[0], -each[1])):
        if time_ms > reached_ms:
            gates[number], reached_ms = (time_ms, need), time_ms
    return gates


def _share(course: Course, time_ms: int) -> float:
    """Rounded up, and the same in every product."""
    return math.ceil(1000 * course.share_at(time_ms % course.period_ms) - INSTANT_MS) / 1000


def _passes(course: Course, times_ms: list[int]) -> dict[int, list[float]]:
    shares = defaultdict(set)
    for time_ms in times_ms:
        if 0 < (share := _share(course, time_ms)) <= LAST_SHARE:
            shares[course.stop_at(time_ms) % len(course) + 1].add(share)
    return {number: sorted(own) for number, own in shares.items()}


def _count(course: Course, passes: dict[int, list[float]], time_ms: int) -> int:
    stop, share = course.stop_at(time_ms), _share(course, time_ms)
    if share > LAST_SHARE:
        return STRIDE * (stop + 1)
    return STRIDE * stop + (passes[stop % len(course) + 1].index(share) + 1 if share else 0)
