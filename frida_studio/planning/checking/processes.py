"""The checker's rules for precedences and delays, occupied stations, two-handed tasks and tool changes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

from frida_studio.model import Arm
from frida_studio.planning.checking.faults import Checked, Fault, Rule
from frida_studio.planning.plan import Visit
from frida_studio.planning.problem import PrecedenceKind, TaskKind
from frida_studio.planning.words import seconds


def tasks_keep_their_order_and_their_times(checked: Checked) -> Iterator[Fault]:
    for precedence in checked.problem.precedences:
        first, second = checked.visit[precedence.first], checked.visit[precedence.second]
        found = f"{checked.what(second)} starts {seconds(second.start_ms - first.end_ms)} after {checked.what(first)}"
        if first.end_ms > second.start_ms:
            message = f"{checked.what(second)} starts before {checked.what(first)} ends, at {seconds(first.end_ms)}"
            yield Fault(Rule.LINK if precedence.kind is PrecedenceKind.LINK else Rule.ORDER, message, second.start_ms)
        elif first.end_ms + precedence.min_delay_ms > second.start_ms:
            yield Fault(Rule.MIN_DELAY, f"{found} but must wait {seconds(precedence.min_delay_ms)}", second.start_ms)
        elif precedence.max_delay_ms is not None and first.end_ms + precedence.max_delay_ms < second.start_ms:
            yield Fault(
                Rule.MAX_DELAY, f"{found} but must start within {seconds(precedence.max_delay_ms)}", second.start_ms
            )


def stations_are_empty_in_time(checked: Checked) -> Iterator[Fault]:
    problem, spans = checked.problem, defaultdict(list)
    for occupancy in problem.occupancies:
        visits = sorted((checked.visit[task] for task in occupancy.tasks), key=lambda visit: visit.start_ms)
        spans[problem.resource(problem.station_index[visits[0].station])].append(
            (visits[0], visits[-1], occupancy.name)
        )
        for one, other in pairwise(visits):
            if one.end_ms > other.start_ms:
                message = f"{checked.what(other)} starts at {checked.where(other)} during {checked.what(one)}"
                yield Fault(Rule.TURNS, message, other.start_ms)
    for resource, uses in spans.items():
        where = problem.stations[resource].name
        uses.sort(key=lambda use: use[0].start_ms)
        for (_, last, name), (first, _, _) in combinations(uses, 2):
            if last.end_ms > first.start_ms:
                message = f"{checked.what(first)} starts while {name} is still on {where}"
                yield Fault(Rule.FIXTURE_FREE, message, first.start_ms)
        first, again_ms = uses[0][0], uses[0][0].start_ms + checked.plan.period_ms
        for _, last, name in uses:
            if last.end_ms > again_ms:
                message = f"the next product's {checked.what(first)} finds {name} still on {where}"
                yield Fault(Rule.FIXTURE_FREE, message, again_ms)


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
