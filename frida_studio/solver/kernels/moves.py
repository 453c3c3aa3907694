"""The moves of local search. Each starts from a position in the solution's order."""

from __future__ import annotations

from frida_studio.solver.kernels import kernel
from frida_studio.solver.kernels.chance import below, chance
from frida_studio.solver.kernels.ordering import drag, last_task, mend_hands, position_of, tighten
from frida_studio.solver.kernels.placement import (
    Scratch,
    follow_station,
    follow_trays,
    hand_over,
    refresh_stations,
    set_station,
)
from frida_studio.solver.kernels.stages import own_nests
from frida_studio.solver.kernels.state import NEEDS_EMPTY, NONE, PICKS, Array, Solution, Tables

SHIFT, DRAG, HAND_OVER, ACTIVE, TWO_OPT, OR_OPT, EXCHANGE, CROSS = range(8)
NEARBY = 12


@kernel
def propose(tables: Tables, solution: Solution, scratch: Scratch, menu: Array, noise: int) -> None:
    """Make one to three moves close to each other, drawn from the menu, and repair what they leave behind."""
    dice, position = scratch.dice, below(scratch.dice, len(solution.order))
    for _ in range(3):
        move = menu[below(dice, len(menu))]
        if tables.stations.homes[0] != NONE:
            _rethink_step_backs(solution, dice, position)
        if tables.rules.has_tools and chance(dice, 25):
            solution.changes_early[solution.order[_somewhere(solution, dice, position)]] ^= 1
        if len(tables.stages.lingering) and chance(dice, 30):
            _change_stay(tables, solution, dice)
            if chance(dice, 40):
                break
        if move == SHIFT:
            _shift(tables, solution, scratch, position)
        elif move == DRAG:
            _drag(tables, solution, scratch, position)
        elif move == HAND_OVER:
            _hand_over(tables, solution, scratch, position)
        elif move == ACTIVE:
            _change_station(tables, solution, scratch, position)
        elif move in (TWO_OPT, OR_OPT):
            _move_chain(tables, solution, scratch, position, move == TWO_OPT)
        elif move == EXCHANGE:
            _exchange(tables, solution, scratch, position)
        else:
            _cross(tables, solution, scratch, position)
        if chance(dice, 60):
            break
        position = _somewhere(solution, dice, position)
    mend_hands(tables, solution, scratch.spare, scratch.load)
    refresh_stations(tables, solution, scratch, below(dice, noise + 1))
    if tables.rules.among.shape[1] > 1:
        follow_trays(tables, solution, scratch.picked_from)


@kernel
def _somewhere(solution: Solution, dice: Array, position: int) -> int:
    """Mostly near the position, now and then anywhere."""
    distance = len(solution.order) if chance(dice, 20) else NEARBY
    low, high = max(0, position - distance), min(len(solution.order) - 1, position + distance)
    return low + below(dice, high - low + 1)


@kernel
def _rethink_step_backs(solution: Solution, dice: Array, position: int) -> None:
    """Drop or toggle steps aside near the position. Timing restores those that are needed."""
    if chance(dice, 50):
        for near in range(max(0, position - NEARBY), min(len(solution.order), position + NEARBY)):
            solution.via_home[solution.order[near]] = 0
    elif chance(dice, 10):
        solution.via_home[solution.order[position]] ^= 1


@kernel
def _change_stay(tables: Tables, solution: Solution, dice: Array) -> None:
    """Leave a product in its nest for a cycle more or less, or for any number that the nests allow."""
    task = tables.stages.lingering[below(dice, len(tables.stages.lingering))]
    most = max(0, own_nests(tables, solution, solution.station[tables.tasks.choice[task]]) - 1)
    cycles = solution.lingers[task] + 2 * below(dice, 2) - 1 if chance(dice, 70) else below(dice, most + 1)
    solution.lingers[task] = max(0, min(cycles, most))


@kernel
def _touch(tables: Tables, scratch: Scratch, task: int) -> None:
    """A task with new neighbours may be better off at another tray or camera."""
    if tables.tasks.occupancy[task] == NONE and chance(scratch.dice, 30):
        scratch.stale[tables.tasks.choice[task]] = 1


@kernel
def _shift(tables: Tables, solution: Solution, scratch: Scratch, position: int) -> None:
    """Move one task, as far as its precedences allow."""
    before, order, task = tables.tasks.before, solution.order, solution.order[position]
    low = high = position
    while low > max(0, position - 3 * NEARBY) and not before[order[low - 1], task]:
        low -= 1
    while high < min(len(order) - 1, position + 3 * NEARBY) and not before[task, order[high + 1]]:
        high += 1
    drag(tables.tasks, solution, scratch.spare, position, low + below(scratch.dice, high - low + 1))
    _touch(tables, scratch, task)


@kernel
def _drag(tables: Tables, solution: Solution, scratch: Scratch, position: int) -> None:
    """Move one task, with the tasks that its precedences take along."""
    task = solution.order[position]
    drag(tables.tasks, solution, scratch.spare, position, _somewhere(solution, scratch.dice, position))
    if chance(scratch.dice, 40):
        tighten(tables.tasks, solution, scratch.spare, tables.tasks.job[task])
    _touch(tables, scratch, tables.tasks.job_tasks[tables.tasks.job[task], 0])


@kernel
def _hand_over(tables: Tables, solution: Solution, scratch: Scratch, position: int) -> None:
    """Give the other arm a job: alone, with its fixture steps, with a run on its fixture, or with all of its type."""
    tasks, dice = tables.tasks, scratch.dice
    job, arm = tasks.job[solution.order[position]], 1 - solution.arm[solution.order[position]]
    first, last = tasks.job_tasks[job, 0], last_task(tasks, job)
    hand_over(tables, solution, scratch, job, arm)
    if tasks.occupancy[first] == NONE and chance(dice, 30):
        for task in range(len(solution.order)):
            if tasks.choice[task] == tasks.choice[first]:
                hand_over(tables, solution, scratch, tasks.job[task], arm)
    if chance(dice, 70):
        more_carries, swaps = below(dice, 4) if chance(dice, 35) else 0, chance(dice, 50)
        for later in range(position_of(solution, last) + 1, len(solution.order)):
            task = solution.order[later]
            if tasks.choice[task] == tasks.choice[last]:
                more_carries -= int(tasks.hand_role[task] != NEEDS_EMPTY)
                if more_carries < 0:
                    break
                hand_over(tables, solution, scratch, tasks.job[task], 1 - solution.arm[task] if swaps else arm)
    if first != last and chance(dice, 50):
        tighten(tasks, solution, scratch.spare, job)


@kernel
def _change_station(tables: Tables, solution: Solution, scratch: Scratch, position: int) -> None:
    """Take a near station or any station, in exchange if it is taken."""
    tasks, stations = tables.tasks, tables.stations
    task = solution.order[position]
    if tasks.occupancy[task] != NONE and chance(scratch.dice, 80):
        task = tasks.job_tasks[tasks.job[task], 0]
    choice = tasks.choice[task]
    if tables.rules.among[choice, 0] != NONE and chance(scratch.dice, 50):
        choice = max(
            tables.rules.among[choice, 0], tables.rules.among[choice, below(scratch.dice, tables.rules.among.shape[1])]
        )
    elif tasks.occupancy[task] == NONE and chance(scratch.dice, 50):
        for step in tasks.job_tasks[tasks.job[task]]:
            if step != NONE and tasks.occupancy[step] == NONE and (step == task or chance(scratch.dice, 50)):
                scratch.stale[tasks.choice[step]] = 1
        return
    station = stations.options[choice, below(scratch.dice, stations.option_count[choice])]
    for changed in (set_station(tables, solution, choice, station), choice):
        if changed != NONE:
            follow_station(tables, solution, scratch, changed)
    for step in tasks.job_tasks[tasks.job[task]]:
        if step != NONE and step != task:
            _touch(tables, scratch, step)


@kernel
def _move_chain(tables: Tables, solution: Solution, scratch: Scratch, position: int, reverse: bool) -> None:
    """Reverse a few successive tasks of one arm (2-opt), or move them elsewhere together (or-opt)."""
    arm, length = solution.arm[solution.order[position]], 2 + below(scratch.dice, 3)
    target = position if reverse else _somewhere(solution, scratch.dice, position)
    step = 1 if target <= position else -1
    while length and 0 <= position < len(solution.order):
        task = solution.order[position]
        if solution.arm[task] == arm:
            drag(tables.tasks, solution, scratch.spare, position, target)
            _touch(tables, scratch, task)
            target, length = target if reverse else position_of(solution, task) + step, length - 1
        position += step


@kernel
def _exchange(tables: Tables, solution: Solution, scratch: Scratch, position: int) -> None:
    """Two tasks trade arms, or places in the order, and often trays."""
    tasks, other_position = tables.tasks, _somewhere(solution, scratch.dice, position)
    task, other = solution.order[position], solution.order[other_position]
    arm, other_arm = solution.arm[task], solution.arm[other]
    hand_over(tables, solution, scratch, tasks.job[task], other_arm)
    hand_over(tables, solution, scratch, tasks.job[other], arm)
    if arm == other_arm or chance(scratch.dice, 50):
        drag(tasks, solution, scratch.spare, position, other_position)
        drag(tasks, solution, scratch.spare, position_of(solution, other), position)
    pick, other_pick = tasks.job_tasks[tasks.job[task], 0], tasks.job_tasks[tasks.job[other], 0]
    if _is_at_tray(tables, pick) and _is_at_tray(tables, other_pick) and chance(scratch.dice, 50):
        choice, other_choice = tasks.choice[pick], tasks.choice[other_pick]
        for number in range(tables.stations.option_count[choice]):
            if tables.stations.options[choice, number] == solution.station[other_choice]:
                set_station(tables, solution, choice, solution.station[other_choice])
                scratch.stale[choice] = scratch.stale[other_choice] = 0
                break


@kernel
def _is_at_tray(tables: Tables, task: int) -> bool:
    return bool(tables.tasks.hand_role[task] == PICKS and tables.tasks.occupancy[task] == NONE)


@kernel
def _cross(tables: Tables, solution: Solution, scratch: Scratch, position: int) -> None:
    """The arms trade all jobs that end in a stretch of the order."""
    other = (
        _somewhere(solution, scratch.dice, position)
        if chance(scratch.dice, 70)
        else below(scratch.dice, 2) * (len(solution.order) - 1)
    )
    for between in range(min(position, other), max(position, other) + 1):
        task = solution.order[between]
        if task == last_task(tables.tasks, tables.tasks.job[task]):
            hand_over(tables, solution, scratch, tables.tasks.job[task], 1 - solution.arm[task])
