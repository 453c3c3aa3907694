"""The stages that a solution's order implies, where products overlap.

A cycle that unloads a station before it loads it unloads an earlier product. So the order says how many cycles lie
across each cut, but for the further ones that a product may linger in a nest.
"""

from __future__ import annotations

from frida_studio.solver.kernels import kernel
from frida_studio.solver.kernels.state import FIRST, HIGHEST_STAGE, SECOND, Routes, Solution, Tables


@kernel
def set_stages(tables: Tables, solution: Solution, routes: Routes, count: int) -> bool:
    """Give each section the lowest stage that its precedences allow. False if there is none within the cap."""
    stages, lags = tables.stages, tables.rules.lags
    for number in range(count):
        routes.position[routes.tasks[number]], routes.stage[stages.section[routes.tasks[number]]] = number, 0
    for _ in range(count):
        is_settled = True
        for row in range(len(lags) - 1, -1, -1):
            first, second = lags[row, FIRST], lags[row, SECOND]
            if stages.section[first] == stages.section[second]:
                continue
            least = stage_of(tables, routes, second) + int(routes.position[first] > routes.position[second])
            if stages.opener[second] == first:
                nests = own_nests(tables, solution, solution.station[tables.tasks.choice[second]])
                least += min(solution.lingers[second], max(0, nests - 1))
            if least > stages.max_stage:
                return False
            if least > stage_of(tables, routes, first):
                routes.stage[stages.section[first]], is_settled = least, False
                routes.totals[HIGHEST_STAGE] = max(routes.totals[HIGHEST_STAGE], least)
        if is_settled:
            return True
    return False


@kernel
def own_nests(tables: Tables, solution: Solution, station: int) -> int:
    """How many each occupancy of the station has to itself, or 0 where they take turns in one place."""
    if not tables.stages.nests[station]:
        return 0
    users = 0
    for task in tables.stages.lingering:
        if solution.station[tables.tasks.choice[task]] == station:
            users += 1
    return int(tables.stages.nests[station] // max(1, users))


@kernel
def stage_of(tables: Tables, routes: Routes, task: int) -> int:
    return int(routes.stage[tables.stages.section[task]])


@kernel
def cycles_between(tables: Tables, routes: Routes, first: int, second: int) -> int:
    """How many cycles after the first task the second is done on the same product."""
    return stage_of(tables, routes, first) - stage_of(tables, routes, second)
