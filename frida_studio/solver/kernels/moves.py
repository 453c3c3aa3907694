"""The moves of local search. Each starts from a position in the draft's order."""

from __future__ import annotations

from frida_studio.solver.kernels import kernel
from frida_studio.solver.kernels.chance import below, chance
from frida_studio.solver.kernels.ordering import drag, last_task, mend_hands, position_of, tighten
from frida_studio.solver.kernels.placement import (
    Workbench,
    follow_station,
    follow_trays,
    hand_over,
    refresh_stations,
    set_station,
)
from frida_studio.solver.kernels.state import NEEDS_EMPTY, NONE, PICKS, Array, Draft, Tables

SHIFT, DRAG, HAND_OVER, ACTIVE, TWO_OPT, OR_OPT, EXCHANGE, CROSS = range(8)
NEARBY = 12


@kernel
def propose(tables: Tables, draft: Draft, bench: Workbench, menu: Array, noise: int) -> None:
    """Make one to three moves close to each other, drawn from the menu, and repair what they leave behind."""
    dice, position = bench.dice, below(bench.dice, len(draft.order))
    for _ in range(3):
        move = menu[below(dice, len(menu))]
        if tables.stations.homes[0] != NONE:
            _rethink_step_backs(draft, dice, position)
        if tables.rules.has_tools and chance(dice, 25):
            draft.changes_early[draft.order[_somewhere(draft, dice, position)]] ^= 1
        if move == SHIFT:
            _shift(tables, draft, bench, position)
        elif move == DRAG:
            _drag(tables, draft, bench, position)
        elif move == HAND_OVER:
            _hand_over(tables, draft, bench, position)
        elif move == ACTIVE:
            _change_station(tables, draft, bench, position)
        elif move in (TWO_OPT, OR_OPT):
            _move_chain(tables, draft, bench, position, move == TWO_OPT)
        elif move == EXCHANGE:
            _exchange(tables, draft, bench, position)
        else:
            _cross(tables, draft, bench, position)
        if chance(dice, 60):
            break
        position = _somewhere(draft, dice, position)
    mend_hands(tables, draft, bench.spare, bench.load)
    refresh_stations(tables, draft, bench, below(dice, noise + 1))
    if tables.rules.among.shape[1] > 1:
        follow_trays(tables, draft, bench.picked_from)


@kernel
def _somewhere(draft: Draft, dice: Array, position: int) -> int:
    """Mostly near the position, now and then anywhere."""
    distance = len(draft.order) if chance(dice, 20) else NEARBY
    low, high = max(0, position - distance), min(len(draft.order) - 1, position + distance)
    return low + below(dice, high - low + 1)


@kernel
def _rethink_step_backs(draft: Draft, dice: Array, position: int) -> None:
    """Timing puts back the ones that are needed."""
    if chance(dice, 50):
        for near in range(max(0, position - NEARBY), min(len(draft.order), position + NEARBY)):
            draft.via_home[draft.order[near]] = 0
    elif chance(dice, 10):
        draft.via_home[draft.order[position]] ^= 1


@kernel
def _touch(tables: Tables, bench: Workbench, task: int) -> None:
    """A task with new neighbours may be better off at another tray or camera."""
    if tables.tasks.build[task] == NONE and chance(bench.dice, 30):
        bench.stale[tables.tasks.choice[task]] = 1


@kernel
def _shift(tables: Tables, draft: Draft, bench: Workbench, position: int) -> None:
    """Move one task, as far as its precedences allow."""
    before, order, task = tables.tasks.before, draft.order, draft.order[position]
    low = high = position
    while low > max(0, position - 3 * NEARBY) and not before[order[low - 1], task]:
        low -= 1
    while high < min(len(order) - 1, position + 3 * NEARBY) and not before[task, order[high + 1]]:
        high += 1
    drag(tables.tasks, draft, bench.spare, position, low + below(bench.dice, high - low + 1))
    _touch(tables, bench, task)


@kernel
def _drag(tables: Tables, draft: Draft, bench: Workbench, position: int) -> None:
    """Move one task with those tied to it."""
    task = draft.order[position]
    drag(tables.tasks, draft, bench.spare, position, _somewhere(draft, bench.dice, position))
    if chance(bench.dice, 40):
        tighten(tables.tasks, draft, bench.spare, tables.tasks.job[task])
    _touch(tables, bench, tables.tasks.job_tasks[tables.tasks.job[task], 0])


@kernel
def _hand_over(tables: Tables, draft: Draft, bench: Workbench, position: int) -> None:
    """Give the other arm a job: alone, with its fixture steps, with a run on its fixture, or with all of its type."""
    tasks, dice = tables.tasks, bench.dice
    job, arm = tasks.job[draft.order[position]], 1 - draft.arm[draft.order[position]]
    first, last = tasks.job_tasks[job, 0], last_task(tasks, job)
    hand_over(tables, draft, bench, job, arm)
    if tasks.build[first] == NONE and chance(dice, 30):
        for task in range(len(draft.order)):
            if tasks.choice[task] == tasks.choice[first]:
                hand_over(tables, draft, bench, tasks.job[task], arm)
    if chance(dice, 70):
        more_carries, swaps = below(dice, 4) if chance(dice, 35) else 0, chance(dice, 50)
        for later in range(position_of(draft, last) + 1, len(draft.order)):
            task = draft.order[later]
            if tasks.choice[task] == tasks.choice[last]:
                more_carries -= int(tasks.hand_role[task] != NEEDS_EMPTY)
                if more_carries < 0:
                    break
                hand_over(tables, draft, bench, tasks.job[task], 1 - draft.arm[task] if swaps else arm)
    if first != last and chance(dice, 50):
        tighten(tasks, draft, bench.spare, job)


@kernel
def _change_station(tables: Tables, draft: Draft, bench: Workbench, position: int) -> None:
    """Take a near station or any station, in exchange if it is taken."""
    tasks, stations = tables.tasks, tables.stations
    task = draft.order[position]
    if tasks.build[task] != NONE and chance(bench.dice, 80):
        task = tasks.job_tasks[tasks.job[task], 0]
    choice = tasks.choice[task]
    if tables.rules.among[choice, 0] != NONE and chance(bench.dice, 50):
        choice = max(
            tables.rules.among[choice, 0], tables.rules.among[choice, below(bench.dice, tables.rules.among.shape[1])]
        )
    elif tasks.build[task] == NONE and chance(bench.dice, 50):
        for step in tasks.job_tasks[tasks.job[task]]:
            if step != NONE and tasks.build[step] == NONE and (step == task or chance(bench.dice, 50)):
                bench.stale[tasks.choice[step]] = 1
        return
    station = stations.options[choice, below(bench.dice, stations.option_count[choice])]
    for changed in (set_station(tables, draft, choice, station), choice):
        if changed != NONE:
            follow_station(tables, draft, bench, changed)
    for step in tasks.job_tasks[tasks.job[task]]:
        if step != NONE and step != task:
            _touch(tables, bench, step)


@kernel
def _move_chain(tables: Tables, draft: Draft, bench: Workbench, position: int, reverse: bool) -> None:
    """Reverse a few successive tasks of one arm (2-opt), or move them elsewhere together (or-opt)."""
    arm, length = draft.arm[draft.order[position]], 2 + below(bench.dice, 3)
    target = position if reverse else _somewhere(draft, bench.dice, position)
    step = 1 if target <= position else -1
    while length and 0 <= position < len(draft.order):
        task = draft.order[position]
        if draft.arm[task] == arm:
            drag(tables.tasks, draft, bench.spare, position, target)
            _touch(tables, bench, task)
            target, length = target if reverse else position_of(draft, task) + step, length - 1
        position += step


@kernel
def _exchange(tables: Tables, draft: Draft, bench: Workbench, position: int) -> None:
    """Two tasks trade arms, or places in the order, and often trays."""
    tasks, other_position = tables.tasks, _somewhere(draft, bench.dice, position)
    task, other = draft.order[position], draft.order[other_position]
    arm, other_arm = draft.arm[task], draft.arm[other]
    hand_over(tables, draft, bench, tasks.job[task], other_arm)
    hand_over(tables, draft, bench, tasks.job[other], arm)
    if arm == other_arm or chance(bench.dice, 50):
        drag(tasks, draft, bench.spare, position, other_position)
        drag(tasks, draft, bench.spare, position_of(draft, other), position)
    pick, other_pick = tasks.job_tasks[tasks.job[task], 0], tasks.job_tasks[tasks.job[other], 0]
    if _is_at_tray(tables, pick) and _is_at_tray(tables, other_pick) and chance(bench.dice, 50):
        choice, other_choice = tasks.choice[pick], tasks.choice[other_pick]
        for number in range(tables.stations.option_count[choice]):
            if tables.stations.options[choice, number] == draft.station[other_choice]:
                set_station(tables, draft, choice, draft.station[other_choice])
                bench.stale[choice] = bench.stale[other_choice] = 0
                break


@kernel
def _is_at_tray(tables: Tables, task: int) -> bool:
    return bool(tables.tasks.hand_role[task] == PICKS and tables.tasks.build[task] == NONE)


@kernel
def _cross(tables: Tables, draft: Draft, bench: Workbench, position: int) -> None:
    """The arms trade all jobs that end in a stretch of the order."""
    other = (
        _somewhere(draft, bench.dice, position)
        if chance(bench.dice, 70)
        else below(bench.dice, 2) * (len(draft.order) - 1)
    )
    for between in range(min(position, other), max(position, other) + 1):
        task = draft.order[between]
        if task == last_task(tables.tasks, tables.tasks.job[task]):
            hand_over(tables, draft, bench, tables.tasks.job[task], 1 - draft.arm[task])
