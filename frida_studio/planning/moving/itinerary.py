"""A timed sequence as the motion planner is given it: each arm's visits, and the order that the tasks must keep."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from frida_studio.model import Arm, Objective, StationKind
from frida_studio.motion.itinerary import Call, Itinerary, TaskOrder
from frida_studio.planning.nests import nests_of
from frida_studio.planning.plan import Plan, Visit
from frida_studio.planning.problem import Precedence, Problem
from frida_studio.robot.scene import Act, Scene

RESERVE_MS, RESERVE_SHARE = 500, 0.1
"""Of a maximum delay, real arms leave so much and this share unused, for a robot that lags behind its plan."""


def reserve_ms(precedence: Precedence) -> int:
    """At most half of what the minimum delay leaves."""
    if precedence.max_delay_ms is None:
        return 0
    return min(
        RESERVE_MS + round(RESERVE_SHARE * precedence.max_delay_ms),
        (precedence.max_delay_ms - precedence.min_delay_ms) // 2,
    )


def itinerary_of(problem: Problem, scene: Scene, plan: Plan, flies_by: bool = True) -> Itinerary:
    """The plan must keep all rules that need no motion."""
    visits = {problem.task_index[visit.task]: visit for arm in Arm for visit in plan.arms[arm] if not visit.is_home}
    pockets = _pockets(problem, scene, visits, nests_of(problem, plan))
    routes = {arm: tuple(_calls(problem, scene, plan, arm, pockets)) for arm in Arm}
    return Itinerary(
        routes, plan.period_ms, plan.objective is Objective.CYCLE, tuple(_orders(problem, visits)), flies_by
    )


def _calls(problem: Problem, scene: Scene, plan: Plan, arm: Arm, pockets: dict[int, tuple[int, ...]]) -> Iterator[Call]:
    route = plan.arms[arm]
    working = [(number, problem.task_index[visit.task]) for number, visit in enumerate(route) if not visit.is_home]
    tools = _tools_on_arrival(scene, [task for _, task in working])
    starts_at_home = plan.objective is not Objective.CYCLE
    if working and starts_at_home:
        yield Call(None, arm.home, route[0].start_ms, route[0].start_ms, tool=tools[0])
    for (number, task), tool in zip(working, tools, strict=True):
        visit, steps_aside = route[number], route[number - 1].is_home and not (starts_at_home and number == 1)
        duration_ms = problem.tasks[task].duration_ms[arm] or 0
        yield Call(
            task,
            visit.station,
            visit.start_ms,
            visit.start_ms + duration_ms,
            steps_aside,
            tool,
            pockets.get(task, (0,)),
            visit.stage,
        )


def _tools_on_arrival(scene: Scene, tasks: list[int]) -> list[str]:
    """An arm has the tool that it last needed or, after a change, the one that it needs next."""
    handlings = [scene.tasks[task].handling for task in tasks]
    tool, tools = "", []
    for number, handling in 2 * list(enumerate(handlings)):
        tool = tool if handling.tool_name is None else handling.tool_name
        tools.append(tool)
        if handling.act is Act.CHANGE:
            needed = (each.tool_name for each in (*handlings[number:], *handlings[:number]))
            tool = next((name for name in needed if name is not None), "")
    return tools[len(tasks) :]


def _pockets(
    problem: Problem, scene: Scene, visits: dict[int, Visit], nests: dict[str, tuple[int, ...]]
) -> dict[int, tuple[int, ...]]:
    """A product takes one pocket of the output, and one of a tray for each pick.

    A tray is refilled when what is left would not do for a whole cycle.
    """
    by_station = defaultdict(list)
    for task in sorted(visits, key=lambda task: visits[task].start_ms):
        if scene.tasks[task].handling.uses_pockets:
            by_station[visits[task].station].append(task)
    found = {}
    for station, tasks in by_station.items():
        site = scene.left.site[station]
        is_tray = site.kind is StationKind.TRAY
        each = 1 if len(site.pockets) == 1 else len(tasks) if is_tray else problem.products_per_cycle
        products = list(dict.fromkeys(problem.tasks[task].product for task in tasks))
        products = products if site.top_layer else sorted(products)  # A stack is filled as they arrive.
        for number, task in enumerate(tasks):
            first = (number if is_tray else products.index(problem.tasks[task].product)) % each
            found[task] = nests.get(visits[task].task) or tuple(range(first, len(site.pockets) // each * each, each))
    return found


def _orders(problem: Problem, visits: dict[int, Visit]) -> Iterator[TaskOrder]:
    for each in problem.precedences:
        yield TaskOrder(
            each.first,
            each.second,
            visits[each.first].stage - visits[each.second].stage,
            each.min_delay_ms,
            each.max_delay_ms,
            reserve_ms(each),
            problem.is_machine_run(each),
        )
    queues: dict[int, list[int]] = defaultdict(list)
    for occupancy in problem.occupancies:
        queues[problem.resource(problem.station_index[visits[occupancy.tasks[0]].station])] += occupancy.tasks
    for task, visit in visits.items():  # The layers of a stack are taken off in turn, whichever arm does it.
        station = problem.station_index[visit.station]
        if problem.stations[station].layers > 1 and task not in queues[station] and not problem.tasks[task].helps:
            queues[station].append(task)
    for queue in filter(None, queues.values()):
        queue.sort(key=lambda task: visits[task].start_ms)
        yield from (TaskOrder(first, second) for first, second in pairwise(queue))
        yield TaskOrder(queue[-1], queue[0], cycles=1)
