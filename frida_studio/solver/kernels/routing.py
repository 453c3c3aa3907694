"""From a solution to each arm's round of visits."""

from __future__ import annotations

from frida_studio.solver.kernels import kernel
from frida_studio.solver.kernels.derived_tasks import with_partners_and_changes
from frida_studio.solver.kernels.ordering import first_unshared
from frida_studio.solver.kernels.stages import cycles_between, own_nests, set_stages
from frida_studio.solver.kernels.state import (
    FAULTS,
    HIGHEST_STAGE,
    NEVER,
    NONE,
    TRAVEL,
    VISITS,
    Routes,
    Solution,
    Tables,
    copy_entries,
)


@kernel
def link(tables: Tables, solution: Solution, routes: Routes) -> bool:
    """Fill in all of `routes` but the times. False if reach, hands, tools, pockets, the split, turns or the cap fail.

    A move that cannot be made counts as a fault and, where there are homes, is marked for a step back.
    """
    tasks, stations, count = tables.tasks, tables.stations, len(solution.order)
    if tables.rules.is_plain:
        copy_entries(solution.order, routes.tasks, count)
    else:
        count = with_partners_and_changes(tables, solution, routes)
    if count == NONE or (tables.rules.among.shape[1] > 1 and not _has_enough_pockets(tables, solution, routes)):
        return False
    if len(tables.rules.unshared) and first_unshared(tables, solution, routes.held)[0] != NONE:
        return False
    routes.totals[HIGHEST_STAGE] = 0
    if tables.stages.max_stage and not set_stages(tables, solution, routes, count):
        return False
    for resource in stations.resources:
        routes.last_on[resource], routes.left_on[resource] = NONE, 0
    for arm in range(2):
        routes.first[arm] = routes.last[arm] = NONE
        routes.busy[arm] = 0
    routes.totals[VISITS] = routes.totals[TRAVEL] = routes.totals[FAULTS] = 0
    left_edge, right_edge = NONE, NEVER
    for number in range(count):
        task = routes.tasks[number]
        arm, station = solution.arm[task], solution.station[tasks.choice[task]]
        spot = tasks.first_spot[task] + station
        if not tasks.reaches[arm, task, station]:
            return False
        if stations.rank[station] != NONE:
            if arm == 0:
                left_edge = max(left_edge, stations.rank[station])
            else:
                right_edge = min(right_edge, stations.rank[station])
        # Both arms have rested before either begins their common work.
        for resting in (task, tables.rules.partner[task]):
            if resting != NONE and not tables.rules.helps[task]:
                _rest_before(tables, solution, routes, resting)
        _append(tables, solution, routes, task, arm, spot, tasks.duration[arm, task])
        if tasks.occupancy[task] != NONE and not _queue_on_resource(
            tables, solution, routes, task, stations.resource[station]
        ):
            return False
    for arm in range(2):
        if routes.first[arm] != NONE:
            _connect(tables, solution, routes, routes.last[arm], routes.first[arm])
    return bool(left_edge < right_edge)


@kernel
def _has_enough_pockets(tables: Tables, solution: Solution, routes: Routes) -> bool:
    """For the types that lie in several trays, each of whose picks has a choice of its own."""
    for station in range(len(routes.picked_from)):
        routes.picked_from[station] = 0
    for choice in range(len(solution.station)):
        if tables.rules.among[choice, 0] != NONE:
            tray = solution.station[choice]
            routes.picked_from[tray] += 1
            if routes.picked_from[tray] > tables.rules.pockets[tray]:
                return False
    return True


@kernel
def _rest_before(tables: Tables, solution: Solution, routes: Routes, task: int) -> None:
    arm = solution.arm[task]
    starts = tables.starts_at_home and routes.first[arm] == NONE
    if starts or solution.via_home[task]:
        rest = tables.stations.homes[arm] if starts else tables.stations.asides[arm]
        _append(tables, solution, routes, len(solution.order) + task, arm, rest, 0)


@kernel
def _append(tables: Tables, solution: Solution, routes: Routes, visit: int, arm: int, spot: int, work: int) -> None:
    routes.visits[routes.totals[VISITS]] = visit
    routes.totals[VISITS] += 1
    routes.arm[visit], routes.spot[visit], routes.work[visit] = arm, spot, work
    routes.awaits[visit] = NONE
    if routes.first[arm] == NONE:
        routes.first[arm] = visit
    else:
        _connect(tables, solution, routes, routes.last[arm], visit)
    routes.last[arm] = visit


@kernel
def _connect(tables: Tables, solution: Solution, routes: Routes, visit: int, following: int) -> None:
    arm = routes.arm[visit]
    move = tables.stations.travel[arm, routes.spot[visit], routes.spot[following]]
    if move == NONE:
        move = 1
        note_fault(tables, solution, routes, following)
    routes.following[visit], routes.move[visit] = following, move
    routes.came_from[following] = routes.spot[visit]
    routes.totals[TRAVEL] += move
    routes.busy[arm] += routes.work[visit] + move + tables.settle


@kernel
def note_fault(tables: Tables, solution: Solution, routes: Routes, visit: int) -> None:
    """Count a visit that the arm cannot move to directly, or wait at, and mark it for a step aside."""
    routes.totals[FAULTS] += 1
    if visit < len(solution.order) and tables.stations.homes[0] != NONE:
        solution.via_home[visit] = 1


@kernel
def _queue_on_resource(tables: Tables, solution: Solution, routes: Routes, task: int, resource: int) -> bool:
    """False if another occupancy has not finished there, or has come before a supply, or if no nest is free.

    What is left of an occupancy from the last cycle comes first. That occupancy then begins last, as it never ends.
    """
    previous, occupancies = routes.last_on[resource], tables.tasks.occupancy
    routes.awaits[task], routes.last_on[resource] = previous, task
    if previous == NONE:
        routes.first_on[resource] = task
    opener = tables.stages.opener[task]
    cycles, nests = cycles_between(tables, routes, opener, task), own_nests(tables, solution, resource)
    if cycles and routes.position[opener] < routes.position[task]:
        cycles += 1  # The cycle has filled one more nest by now.
    if nests:
        return bool(cycles <= nests)
    if cycles:
        if previous != NONE and not cycles_between(tables, routes, tables.stages.opener[previous], previous):
            return False
        return cycles == 1
    if not routes.left_on[resource]:
        if previous != NONE and tables.rules.is_supply[task]:
            return False
        routes.left_on[resource] = tables.tasks.occupancy_size[task]
    elif occupancies[previous] != occupancies[task]:
        return False
    routes.left_on[resource] -= 1
    return True
