"""Changes to a solution's arms and stations."""

from __future__ import annotations

from typing import NamedTuple

from frida_studio.solver.kernels import kernel
from frida_studio.solver.kernels.chance import below, chance
from frida_studio.solver.kernels.state import NEVER, NONE, Array, Solution, Tables, spot_of, zeros

# The columns of a move to or from a choice's station: its arm, its other end, its direction and the task there.
ARM, NEAR, LEAVES, TASK = range(4)
LEFT_BIT, RIGHT_BIT = 0b01, 0b10
"""In a set of arms."""


class Scratch(NamedTuple):
    """What the moves need besides the solution."""

    dice: Array
    spare: Array
    load: Array  # [arm, tool]
    stale: Array  # by choice: its station is to be chosen anew
    holder: Array  # by station: the exclusive choice that has it
    picked_from: Array  # by station
    neighbours: Array  # [number, column]
    last_task: Array  # by arm


def new_scratch(tables: Tables, dice: Array) -> Scratch:
    count, choices, stations = len(tables.tasks.choice), len(tables.stations.exclusive), len(tables.stations.rank)
    return Scratch(
        dice,
        zeros(count),
        zeros(2, 2),
        zeros(choices),
        zeros(stations),
        zeros(stations),
        zeros(2 * count + 4, 4),
        zeros(2),
    )


@kernel
def hand_over(tables: Tables, solution: Solution, scratch: Scratch, job: int, arm: int) -> None:
    """Give a job to an arm, if that can do it, and mark its tray and cameras to be chosen anew.

    The jobs that it works together with change arms too.
    """
    tasks, team = tables.tasks, tables.rules.team[job]
    if solution.arm[tasks.job_tasks[job, 0]] == arm or not tasks.able[arm, tasks.job_tasks[job, 0]]:
        return
    for member in range(job if team == NONE else 0, job + 1 if team == NONE else len(tables.rules.team)):
        for task in tasks.job_tasks[member]:
            if task != NONE and tables.rules.team[member] == team:
                solution.arm[task] = 1 - solution.arm[task]
                reached = tasks.reaches[solution.arm[task], task, solution.station[tasks.choice[task]]]
                if not reached or (tasks.occupancy[task] == NONE and chance(scratch.dice, 85)):
                    scratch.stale[tasks.choice[task]] = 1


@kernel
def follow_trays(tables: Tables, solution: Solution, picked_from: Array) -> None:
    """A pick of a type in several trays goes to one of those that its arm reaches, and that has a part left."""
    tasks, among = tables.tasks, tables.rules.among
    for station in range(len(picked_from)):
        picked_from[station] = 0
    for task in solution.order:
        choice, fitting, best_merit = tasks.choice[task], NONE, -1
        for tray in among[choice]:
            if tray != NONE and not tables.rules.helps[task]:
                station = solution.station[tray]
                is_reached = tasks.reaches[solution.arm[task], task, station]
                has_part = picked_from[station] < tables.rules.pockets[station]
                merit = 2 * int(is_reached and has_part) + int(station == solution.station[choice])
                if merit > best_merit:
                    fitting, best_merit = station, merit
        if fitting != NONE:
            solution.station[choice] = fitting
            picked_from[fitting] += 1


@kernel
def _is_among(tables: Tables, solution: Solution, choice: int, station: int) -> bool:
    """Whether the choice may take the station, as far as the trays of its type go."""
    allowed = tables.rules.among[choice, 0] == NONE
    for tray in tables.rules.among[choice]:
        allowed |= tray != NONE and solution.station[tray] == station
    return bool(allowed)


@kernel
def set_station(tables: Tables, solution: Solution, choice: int, station: int) -> int:
    """An exclusive choice that had the station gets the old one in exchange, if it may. Returns that choice."""
    stations, displaced = tables.stations, NONE
    if stations.exclusive[choice]:
        for other in range(len(solution.station)):
            if solution.station[other] == station and other != choice and stations.exclusive[other]:
                displaced = other
    if displaced != NONE:
        allowed = False
        for number in range(stations.option_count[displaced]):
            allowed |= stations.options[displaced, number] == solution.station[choice]
        if not allowed:
            return NONE
        solution.station[displaced] = solution.station[choice]
    solution.station[choice] = station
    return displaced


@kernel
def follow_station(tables: Tables, solution: Solution, scratch: Scratch, choice: int) -> None:
    """Hand over the jobs whose arm does not reach the choice's station."""
    tasks = tables.tasks
    for task in range(len(solution.order)):
        if tasks.choice[task] == choice and not tasks.reaches[solution.arm[task], task, solution.station[choice]]:
            hand_over(tables, solution, scratch, tasks.job[task], 1 - solution.arm[task])
    scratch.stale[choice] = 0


@kernel
def refresh_stations(tables: Tables, solution: Solution, scratch: Scratch, noise: int) -> None:
    """Give each stale choice a station near those that its arms come from and go to."""
    choice, may_displace = 0, True
    while choice < len(scratch.stale):
        if not scratch.stale[choice]:
            choice += 1
            continue
        scratch.stale[choice] = 0
        if tables.stations.option_count[choice] > 1:
            station = _near_station(tables, solution, scratch, choice, noise, may_displace and chance(scratch.dice, 30))
            displaced = set_station(tables, solution, choice, station)
            if displaced != NONE and may_displace:
                scratch.stale[displaced], may_displace = 1, False
                choice = min(choice, displaced)


@kernel
def _near_station(tables: Tables, solution: Solution, scratch: Scratch, choice: int, noise: int, displace: bool) -> int:
    stations = tables.stations
    count, lowest_rank, highest_rank = _collect_neighbours(tables, solution, scratch, choice)
    for number in range(stations.option_count[choice]):
        scratch.holder[stations.options[choice, number]] = NONE
    if stations.exclusive[choice] and not displace:
        for other in range(len(solution.station)):
            if other != choice and not scratch.stale[other] and stations.exclusive[other]:
                scratch.holder[solution.station[other]] = other
    best, best_cost = solution.station[choice], NEVER
    for number in range(stations.option_count[choice]):
        station = stations.options[choice, number]
        rank = stations.rank[station]
        if scratch.holder[station] != NONE or (rank != NONE and not lowest_rank <= rank <= highest_rank):
            continue
        cost = 0 if _is_among(tables, solution, choice, station) else NEVER
        for neighbour in range(count):
            arm, near = scratch.neighbours[neighbour, ARM], scratch.neighbours[neighbour, NEAR]
            task = scratch.neighbours[neighbour, TASK]
            spot = tables.tasks.first_spot[task] + station
            if not tables.tasks.reaches[arm, task, station]:
                cost = NEVER
                break
            leaves = scratch.neighbours[neighbour, LEAVES]
            cost += stations.travel[arm, spot, near] if leaves else stations.travel[arm, near, spot]
        if cost < best_cost:
            cost += below(scratch.dice, noise + 1)
            if cost < best_cost:
                best, best_cost = station, cost
    return int(best)


@kernel
def _collect_neighbours(tables: Tables, solution: Solution, scratch: Scratch, choice: int) -> tuple[int, int, int]:
    """List the moves to and from the choice's station. Returns their number, and the ranks that the split leaves it."""
    choices, last = tables.tasks.choice, scratch.last_task
    count, left_edge, right_edge, arms = 0, NONE, NEVER, 0
    last[0] = last[1] = NONE
    for position in range(len(solution.order) - 1, -1, -1):
        if last[solution.arm[solution.order[position]]] == NONE:
            last[solution.arm[solution.order[position]]] = solution.order[position]
            if last[0] != NONE and last[1] != NONE:
                break
    for task in solution.order:
        arm, here = solution.arm[task], choices[task]
        if tables.rules.follows[task] != NONE:
            continue
        if (here == choice) != (choices[last[arm]] == choice):
            own, near = (task, last[arm]) if here == choice else (last[arm], task)
            scratch.neighbours[count, ARM] = arm
            scratch.neighbours[count, NEAR] = spot_of(tables.tasks, solution, near)
            scratch.neighbours[count, LEAVES] = here != choice
            scratch.neighbours[count, TASK] = own
            count, arms = count + 1, arms | (1 << arm)
        last[arm], rank = task, tables.stations.rank[solution.station[here]]
        if rank != NONE and here != choice and not scratch.stale[here]:
            if arm == 0:
                left_edge = max(left_edge, rank)
            else:
                right_edge = min(right_edge, rank)
    return count, left_edge + 1 if arms & RIGHT_BIT else 0, right_edge - 1 if arms & LEFT_BIT else NEVER
