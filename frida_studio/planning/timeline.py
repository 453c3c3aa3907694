"""A plan as each arm's unbroken run of waiting, working and travelling."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

from frida_studio.geometry.legs import Leg, Stretch
from frida_studio.model import Arm
from frida_studio.planning.plan import Plan, Visit
from frida_studio.planning.problem import Problem

HOME_TASK_NAME, ASIDE_TASK_NAME = "Rest at home", "Step aside"
NO_LEG = Leg((Stretch(0, 0),), 0)
"""Stands for a move that cannot be made."""


class Activity(StrEnum):
    WAITING = "waiting"
    WORKING = "working"
    TRAVELLING = "travelling"


@dataclass(frozen=True)
class Phase:
    """From `begin_ms` up to but not including `end_ms`. A move goes from `visit` to `following`.

    A wait is for `visit`, and is there even where it takes no time.
    """

    arm: Arm
    activity: Activity
    number: int
    """In its arm's route, of the visit that it goes with: up to the wait a move goes with the one that it leaves."""
    visit: Visit
    following: Visit
    begin_ms: int
    end_ms: int
    zones: int
    from_rest: bool = True
    """False for the later stretches of one motion, which only give up zones."""
    enters: bool = False
    """For a wait on the way, and for the stretches from there to the work."""

    def shifted(self, offset_ms: int) -> Phase:
        return replace(self, begin_ms=self.begin_ms + offset_ms, end_ms=self.end_ms + offset_ms)


@dataclass(frozen=True)
class Collision:
    """Two phases that hold a zone at once. The right arm's is shifted into the left arm's cycle."""

    left: Phase
    right: Phase

    @property
    def begin_ms(self) -> int:
        return max(self.left.begin_ms, self.right.begin_ms)

    @property
    def end_ms(self) -> int:
        return min(self.left.end_ms, self.right.end_ms)

    @property
    def zones(self) -> int:
        return self.left.zones & self.right.zones


def phases(problem: Problem, plan: Plan, arm: Arm) -> list[Phase]:
    """One period in order of time: for each visit its wait, its way in, its work and its way on to the next wait."""
    legs = list(plan.legs(arm))
    ways = [problem.legs[arm].get((problem.spot_of(here), problem.spot_of(there)), NO_LEG) for here, there, _ in legs]
    # A plan that fails the checker may give a move less time than it takes, and is drawn all the same.
    entering = [
        min(max(0, way.after_ms - problem.settle_ms), arrival_ms - visit.end_ms)
        for way, (visit, _, arrival_ms) in zip(ways, legs, strict=True)
    ]
    found = []
    for number, (visit, following, arrival_ms) in enumerate(legs):
        previous, coming = legs[number - 1][0], ways[number - 1]
        stops_ms = visit.arrive_ms - entering[number - 1]
        enters_ms = max(stops_ms, visit.start_ms - coming.after_ms)
        wait = Phase(arm, Activity.WAITING, number, visit, following, stops_ms, enters_ms, coming.waiting)
        found.append(replace(wait, enters=True) if coming.after else wait)
        for times, stretch in _timed(coming.after, enters_ms, visit.start_ms):
            found.append(Phase(arm, Activity.TRAVELLING, number, previous, visit, *times, *stretch[1:], enters=True))
        if visit.start_ms < visit.end_ms:
            zones = problem.work_zones[arm][problem.spot_of(visit)]
            found.append(Phase(arm, Activity.WORKING, number, visit, following, visit.start_ms, visit.end_ms, zones))
        for times, stretch in _timed(ways[number].before, visit.end_ms, arrival_ms - entering[number]):
            found.append(Phase(arm, Activity.TRAVELLING, number, visit, following, *times, *stretch[1:]))
    return found


def _timed(stretches: tuple[Stretch, ...], begin_ms: int, end_ms: int) -> Iterator[tuple[tuple[int, int], Stretch]]:
    for number, stretch in enumerate(stretches, start=1):
        until_ms = end_ms if number == len(stretches) else min(end_ms, begin_ms + stretch.time_ms)
        if begin_ms < until_ms:
            yield (begin_ms, until_ms), stretch
        begin_ms = until_ms


def from_time(run: list[Phase], period_ms: int, time_ms: float) -> Iterator[Phase]:
    """One arm's phases without end, starting with the one under way at the given time, in whichever cycle that is."""
    if not run:
        return
    offset_ms = int((time_ms - run[0].begin_ms) // period_ms) * period_ms
    first = bisect_right(run, time_ms - offset_ms, key=lambda phase: phase.end_ms)
    while True:
        for number in range(first, len(run)):
            yield run[number].shifted(offset_ms) if offset_ms else run[number]
        first, offset_ms = 0, offset_ms + period_ms


def collisions(problem: Problem, plan: Plan) -> Iterator[Collision]:
    """Every overlap in a zone, within a cycle or across cycles. Each arm's times must run forward."""
    return overlaps(phases(problem, plan, Arm.LEFT), phases(problem, plan, Arm.RIGHT), plan.period_ms)


def overlaps(left_run: list[Phase], right_run: list[Phase], period_ms: int) -> Iterator[Collision]:
    for left in left_run:
        for other in from_time(right_run, period_ms, left.begin_ms) if left.zones else ():
            if other.begin_ms >= left.end_ms:
                break
            if left.zones & other.zones:
                yield Collision(left, other)


def task_name(problem: Problem, visit: Visit) -> str:
    if visit.is_home:
        return ASIDE_TASK_NAME if visit.station in (Arm.LEFT.aside, Arm.RIGHT.aside) else HOME_TASK_NAME
    return problem.tasks[problem.task_index[visit.task]].name


def station_name(problem: Problem, visit: Visit) -> str:
    return problem.stations[problem.station_index[visit.station]].name


def doing(problem: Problem, phase: Phase) -> str:
    """What the arm is at, to follow "left is"."""
    here = station_name(problem, phase.visit)
    if phase.activity is Activity.TRAVELLING:
        if phase.visit.station == phase.following.station:
            return f"moving at {here}"
        if phase.enters:
            return f"coming in to {station_name(problem, phase.following)}"
        return f"moving from {here} to {station_name(problem, phase.following)}"
    if phase.activity is Activity.WORKING:
        return f"at {here}"
    return f"waiting for {here}" if phase.enters else f"waiting at {here}"


def zone_name(problem: Problem, zones: int) -> str:
    """The name of the first zone in a mask."""
    return problem.zone_names[(zones & -zones).bit_length() - 1]


def whole_moves(some: Iterable[Phase]) -> Iterator[Phase]:
    """The same phases, with the stretches of one move joined where nothing comes between them but a wait of no time."""
    last = None
    for phase in (phase for phase in some if phase.begin_ms < phase.end_ms):
        if last and last.activity is phase.activity is Activity.TRAVELLING and _goes_on(last, phase):
            last = replace(last, end_ms=phase.end_ms, zones=last.zones | phase.zones)
        else:
            yield from [last] if last else []
            last = phase
    yield from [last] if last else []


def _goes_on(first: Phase, second: Phase) -> bool:
    return (first.arm, first.visit, first.end_ms) == (second.arm, second.visit, second.begin_ms)
