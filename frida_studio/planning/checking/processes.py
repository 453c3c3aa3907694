"""The checker's rules for precedences and delays, occupied stations, two-handed tasks and tool changes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from frida_studio.model import Arm
from frida_studio.planning.checking.faults import Checked, Fault, Rule
from frida_studio.planning.plan import Visit
from frida_studio.planning.problem import PrecedenceKind, TaskKind
from frida_studio.planning.words import counted, seconds


def tasks_keep_their_order_and_their_times(checked: Checked) -> Iterator[Fault]:
    for precedence in checked.problem.precedences:
        first, second = checked.visit[precedence.first], checked.visit[precedence.second]
        cycles = checked.cycles(precedence.first, precedence.second)
        delay_ms = second.start_ms + cycles * checked.plan.period_ms - first.end_ms
        found = f"{checked.what(second)} starts {seconds(delay_ms)} after {checked.what(first)}"
        rule = Rule.LINK if precedence.kind is PrecedenceKind.LINK else Rule.ORDER
        if cycles < 0:
            yield Fault(
                rule, f"{checked.what(second)} is in an earlier cycle than {checked.what(first)}", second.start_ms
            )
        elif delay_ms < 0:
            ends = seconds(second.start_ms - delay_ms)
            yield Fault(
                rule, f"{checked.what(second)} starts before {checked.what(first)} ends, at {ends}", second.start_ms
            )
        elif delay_ms < precedence.min_delay_ms:
            yield Fault(Rule.MIN_DELAY, f"{found} but must wait {seconds(precedence.min_delay_ms)}", second.start_ms)
        elif precedence.max_delay_ms is not None and delay_ms > precedence.max_delay_ms:
            yield Fault(
                Rule.MAX_DELAY, f"{found} but must start within {seconds(precedence.max_delay_ms)}", second.start_ms
            )


class _Stay(NamedTuple):
    """An occupancy in a plan."""

    name: str
    visits: list[Visit]
    """In the order in which one product goes through them."""
    end_ms: int
    """Of the last, for the product that the first is done on in this cycle."""


def stations_are_empty_in_time(checked: Checked) -> Iterator[Fault]:
    problem, plan, by_resource = checked.problem, checked.plan, defaultdict(list)
    for occupancy in problem.occupancies:
        visits = sorted((checked.visit[task] for task in occupancy.tasks), key=plan.product_ms)
        end_ms = visits[-1].end_ms + (visits[0].stage - visits[-1].stage) * plan.period_ms
        by_resource[problem.resource(problem.station_index[visits[0].station])].append(
            _Stay(occupancy.name, visits, end_ms)
        )
    for resource, stays in by_resource.items():
        stays.sort(key=lambda stay: stay.visits[0].start_ms)
        where = problem.stations[resource].name
        nests = problem.stations[resource].nests // len(stays) if resource in problem.nests else 0
        faults = list(_in_nests(checked, stays, where, nests) if nests else _in_one_place(checked, stays, where))
        yield from faults
        for stay in stays if faults else ():
            yield from _one_at_a_time(checked, stay.visits)
        if not faults:
            visits = [visit for stay in stays for visit in stay.visits]
            yield from _one_at_a_time(checked, visits)
            yield from _within_one_cycle(checked, visits, where)


def _in_one_place(checked: Checked, stays: list[_Stay], where: str) -> Iterator[Fault]:
    for stay, later in combinations(stays, 2):
        if stay.end_ms > (first := later.visits[0]).start_ms:
            message = f"{checked.what(first)} starts while {stay.name} is still on {where}"
            yield Fault(Rule.FIXTURE_FREE, message, first.start_ms)
    first = stays[0].visits[0]
    again_ms = first.start_ms + checked.plan.period_ms
    for stay in stays:
        if stay.end_ms > again_ms:
            message = f"the next product's {checked.what(first)} finds {stay.name} still on {where}"
            yield Fault(Rule.FIXTURE_FREE, message, again_ms)


def _in_nests(checked: Checked, stays: list[_Stay], where: str, nests: int) -> Iterator[Fault]:
    for stay in stays:
        if stay.end_ms > (first := stay.visits[0]).start_ms + nests * checked.plan.period_ms:
            found = f"{checked.what(first)} finds its nest of {where} still full"
            yield Fault(Rule.NEST, f"{found}: {stay.name} has {counted(nests, 'nest')} there", first.start_ms)


def _one_at_a_time(checked: Checked, visits: list[Visit]) -> Iterator[Fault]:
    for one, other in pairwise(sorted(visits, key=lambda visit: visit.start_ms)):
        if one.end_ms > other.start_ms:
            message = f"{checked.what(other)} starts at {checked.where(other)} during {checked.what(one)}"
            yield Fault(Rule.TURNS, message, other.start_ms)


def _within_one_cycle(checked: Checked, visits: list[Visit], where: str) -> Iterator[Fault]:
    """One cycle's work at a station is over before the next cycle's begins there, whichever products it is done on."""
    first, last = min(visits, key=lambda visit: visit.start_ms), max(visits, key=lambda visit: visit.end_ms)
    if last.end_ms > (again_ms := first.start_ms + checked.plan.period_ms):
        message = f"the next cycle's {checked.what(first)} starts at {where} before {checked.what(last)} has ended"
        yield Fault(Rule.TURNS, message, again_ms)


def two_hands_work_together(checked: Checked) -> Iterator[Fault]:
    for work, helps in checked.problem.partners:
        one, other = checked.visit[work], checked.visit[helps]
        if checked.arm[work] is checked.arm[helps]:
            yield Fault(
                Rule.TOGETHER, f"the {checked.arm[work]} arm does both sides of {checked.what(one)}", one.start_ms
            )
        elif (one.station, one.start_ms, one.end_ms) != (other.station, other.start_ms, other.end_ms):
            message = f"the {checked.arm[helps]} arm is not at {checked.where(one)} for all of {checked.what(one)}"
            yield Fault(Rule.TOGETHER, message, one.start_ms)


def hands_have_the_right_tools(checked: Checked) -> Iterator[Fault]:
    """Check for exactly one change between two different tools, and none otherwise.

    The route repeats, so its first task follows its last.
    """
    problem = checked.problem

    def tool(visit: Visit) -> int | None:
        return None if visit.is_home else problem.tasks[problem.task_index[visit.task]].rack_tool

    for arm in Arm if problem.rack_tools else ():
        route = [visit for visit in checked.plan.arms[arm] if not visit.is_home]
        tasks = [problem.tasks[problem.task_index[visit.task]] for visit in route]
        changes = [number for number, task in enumerate(tasks) if task.kind is TaskKind.CHANGE]
        for number in changes:
            if not number or tasks[number].follows != problem.task_index[route[number - 1].task]:
                yield Fault(
                    Rule.TOOL, f"{checked.what(route[number])} comes after another task", route[number].start_ms
                )
        needy = [number for number, visit in enumerate(route) if tool(visit) is not None]
        if changes and not needy:
            yield Fault(Rule.TOOL, f"the {arm} arm changes its tool but needs none", route[changes[0]].start_ms)
        for earlier, later in zip(needy, needy[1:] + needy[:1], strict=True):
            count = sum(
                0 < (number - earlier) % len(route) < ((later - earlier) % len(route) or len(route))
                for number in changes
            )
            old, new = (problem.rack_tool_name(tool(route[number]) or 0) for number in (earlier, later))
            when = "the next product's " * (later <= earlier)
            if not count and old != new:
                message = f"{when}{checked.what(route[later])} needs {new}, but the {arm} arm has {old}"
                yield Fault(Rule.TOOL, message, route[later].start_ms)
            elif count > (old != new):
                message = (
                    f"the {arm} arm changes its tool more often than it must before {when}{checked.what(route[later])}"
                )
                yield Fault(Rule.TOOL, message, route[later].start_ms)
