"""Converting solutions to plans, and back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from frida_studio.planning import HOME_TASK, Arm, Plan, StationKind, Visit
from frida_studio.planning.compiling.matching import match
from frida_studio.planning.compiling.options import exclusive_groups
from frida_studio.solver.encoding.instance import ARMS, Instance
from frida_studio.solver.kernels.routing import link
from frida_studio.solver.kernels.simulation import new_bookings, new_precedent, simulate
from frida_studio.solver.kernels.stages import stage_of
from frida_studio.solver.kernels.state import FAULTS, NEVER, TRAVEL, VISITS, Array, Solution, new_routes, new_solution


def copied(solution: Solution) -> Solution:
    return Solution(*(array.copy() for array in solution))


def plan_of(instance: Instance, solution: Solution, start: Array, period: int) -> Plan:
    """The plan of a solution with the given start of each visit."""
    problem, unit = instance.problem, instance.unit_ms
    routes = new_routes(instance.tables)
    link(instance.tables, solution, routes)
    visits = routes.visits[: routes.totals[VISITS]].tolist()

    arrival = {}
    for visit in visits:
        wrap = period if visit == routes.last[routes.arm[visit]] else 0
        arrival[routes.following[visit]] = start[visit] + routes.work[visit] + routes.move[visit] - wrap
    arms: dict[Arm, list[Visit]] = {arm: [] for arm in ARMS}
    for visit in visits:
        task = problem.tasks[visit].id if visit < instance.size else HOME_TASK
        times = (arrival[visit], start[visit], start[visit] + routes.work[visit])
        station = problem.stations[routes.spot[visit] % len(problem.stations)].id
        stage = stage_of(instance.tables, routes, visit) if visit < instance.size else 0
        arrive_ms, start_ms, end_ms = (int(time) * unit for time in times)
        arms[ARMS[routes.arm[visit]]].append(Visit(task, station, arrive_ms, start_ms, end_ms, stage))
    return Plan(
        objective=instance.objective,
        period_ms=int(period) * unit,
        travel_ms=int(routes.totals[TRAVEL]) * unit,
        arms={arm: tuple(route) for arm, route in arms.items()},
        fingerprint=problem.fingerprint,
        products_per_cycle=problem.products_per_cycle,
    )


def solution_of(instance: Instance, plan: Plan) -> Solution:
    """The solution behind a valid plan."""
    problem, solution = instance.problem, new_solution(instance.tables)
    started, stages = {}, {}
    for number, arm in enumerate(ARMS):
        for previous, visit, _ in plan.legs(arm):
            if not visit.is_home:
                task = problem.task_index[visit.task]
                started[task], solution.arm[task], solution.via_home[task] = visit.start_ms, number, previous.is_home
                solution.station[problem.tasks[task].choice] = problem.station_index[visit.station]
                stages[task] = visit.stage
    for last, change in problem.changes.items():
        solution.changes_early[last], solution.arm[change] = change in started, solution.arm[last]
        started.setdefault(change, started[last])
    _seat_trays(instance, solution)
    solution.order[:] = sorted(started, key=started.__getitem__)
    set_lingering(instance, solution, stages.__getitem__)
    return solution


def set_lingering(instance: Instance, solution: Solution, stage: Callable[[int], int]) -> None:
    """Keep each product in its nest for as many cycles as the stages of its loading and unloading say."""
    stages, order = instance.tables.stages, solution.order.tolist()
    for unload in stages.lingering.tolist():
        load = int(stages.opener[unload])
        solution.lingers[unload] = stage(load) - stage(unload) - (order.index(load) > order.index(unload))


def _seat_trays(instance: Instance, solution: Solution) -> None:
    """A plan names only the trays that are picked from. Those of a type that it leaves empty take any that are free."""
    problem, used = instance.problem, defaultdict(set)
    for number, choice in enumerate(problem.choices):
        if choice.among:
            used[choice.among].add(int(solution.station[number]))
    own = {task.choice for task in problem.tasks}
    taken = {
        int(solution.station[choice]) for choice in exclusive_groups(problem).get(StationKind.TRAY, ()) if choice in own
    }
    taken = taken.union(*used.values())
    options = instance.options.stations
    unseated: dict[int, list[int]] = {}
    for trays, stations in used.items():
        seated = match({station: [tray for tray in trays if station in options[tray]] for station in sorted(stations)})
        solution.station[list(seated.values())] = list(seated)
        unseated |= {tray: sorted(options[tray] - taken) for tray in trays if tray not in seated.values()}
    for tray, station in match(unseated).items():
        solution.station[tray] = station


def simulated(instance: Instance, solution: Solution) -> Plan | None:
    """Time a solution without compiled code, adding the steps back that it needs. None if the arms block each other."""
    tables = instance.tables
    routes, bookings = new_routes(tables), new_bookings(tables)
    marked = -1
    while marked < solution.via_home.sum():
        marked = solution.via_home.sum()
        if not link(tables, solution, routes):
            return None
        period = simulate(tables, solution, routes, bookings, new_precedent(tables), NEVER - 1)
        if not routes.totals[FAULTS]:
            return plan_of(instance, solution, routes.start, period)
    return None
