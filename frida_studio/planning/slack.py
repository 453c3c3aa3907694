"""How much room each visit has before it would hold up another: the critical chain, and plans without idle waits."""

from __future__ import annotations

import heapq
from collections import defaultdict, deque
from dataclasses import dataclass, replace

from frida_studio.model import Arm, Objective
from frida_studio.planning.dependencies import Dependency, Reason, dependencies
from frida_studio.planning.plan import Plan
from frida_studio.planning.problem import Problem
from frida_studio.planning.timeline import Activity, Phase

Spot = tuple[Arm, int]
"""An arm and the number of one of its visits. The visit's start fixes its work, its move and the next arrival."""
ORIGIN: Spot = (Arm.LEFT, -1)
"""Time 0 of a plan for one product at a time."""
MOST_CYCLES_APART = 3


@dataclass(frozen=True)
class Link:
    """The head could start `slack_ms` earlier before the tail, `cycles` products back, would stop it."""

    tail: Spot
    head: Spot
    slack_ms: int
    cycles: int
    dependency: Dependency | None = None
    """None along one arm's own route."""


def links(problem: Problem, plan: Plan) -> list[Link]:
    found = []
    for arm in Arm:
        count = len(plan.arms[arm])
        for number, (_, following, arrival_ms) in enumerate(plan.legs(arm)):
            slack_ms, wraps = following.start_ms - following.arrive_ms - problem.settle_ms, number == count - 1
            found.append(Link((arm, number), (arm, (number + 1) % count), slack_ms, int(wraps)))
            if wraps and plan.objective is not Objective.CYCLE:
                found.append(Link((arm, number), ORIGIN, plan.period_ms - arrival_ms, 1))
                found.append(Link(ORIGIN, (arm, 0), following.start_ms, 0))
    for dependency in dependencies(problem, plan):
        if dependency.reason is not Reason.PRODUCT:
            head, wraps_back = _starter(plan, dependency.second)
            tail = dependency.first.arm, dependency.first.number
            found.append(
                Link(tail, head, dependency.slack_ms(plan.period_ms), dependency.cycles - wraps_back, dependency)
            )
    return found


def _starter(plan: Plan, phase: Phase) -> tuple[Spot, int]:
    """The visit whose start sets when the phase begins, and whether that visit belongs to the previous product."""
    number = phase.number - (phase.activity is Activity.WAITING)
    return (phase.arm, number % len(plan.arms[phase.arm])), int(number < 0)


def critical_chain(all_links: list[Link]) -> list[Link]:
    """A loop without slack through one period. Empty if the period is longer than this order needs."""
    tight = defaultdict(list)
    for link in all_links:
        if link.slack_ms == 0:
            tight[link.tail].append(link)
    for start in dict.fromkeys(link.head for link in all_links if link.slack_ms == 0 and link.cycles > 0):
        came_by: dict[tuple[Spot, int], Link] = {}
        frontier = deque([(start, 0)])
        while frontier and (start, 1) not in came_by:
            spot, cycles = frontier.popleft()
            for link in tight[spot]:
                state = link.head, cycles + link.cycles
                if state not in came_by and state != (start, 0) and abs(state[1]) <= MOST_CYCLES_APART:
                    came_by[state] = link
                    frontier.append(state)
        chain, state = [], (start, 1)
        while state in came_by:
            chain.append(came_by[state])
            state = chain[-1].tail, state[1] - chain[-1].cycles
        if chain:
            return chain[::-1]
    return []


def compacted(problem: Problem, plan: Plan) -> Plan:
    """The same period and the same order, with every visit as early as that allows, so that each wait has a cause."""
    all_links = links(problem, plan)
    is_cyclic = plan.objective is Objective.CYCLE
    anchor = (critical_chain(all_links) or all_links)[0].tail if is_cyclic else ORIGIN
    leaving = defaultdict(list)
    for link in all_links:
        leaving[link.tail].append(link)
    gain: dict[Spot, int] = {}
    heap = [(0, anchor)]
    while heap:
        slack_ms, spot = heapq.heappop(heap)
        if spot not in gain:
            gain[spot] = slack_ms
            for link in leaving[spot]:
                heapq.heappush(heap, (slack_ms + link.slack_ms, link.head))
    starts = (visit.start_ms - gain[arm, number] for arm in Arm for number, visit in enumerate(plan.arms[arm]))
    origin_ms = min(starts) if is_cyclic else 0
    arms = {}
    for arm, route in plan.arms.items():
        shifts = [gain[arm, number] + origin_ms for number in range(len(route))]
        arms[arm] = tuple(
            replace(
                visit,
                arrive_ms=visit.arrive_ms - shifts[number - 1],
                start_ms=visit.start_ms - shifts[number],
                end_ms=visit.end_ms - shifts[number],
            )
            for number, visit in enumerate(route)
        )
    return replace(plan, arms=arms)
