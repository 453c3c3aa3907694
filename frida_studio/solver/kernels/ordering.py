"""Changes to a solution's order that keep the precedences, and the repair of what they do to the hands."""

from __future__ import annotations

from frida_studio.solver.kernels import kernel
from frida_studio.solver.kernels.state import (
    GRIPPER,
    KEEPS,
    NEEDS_EMPTY,
    NONE,
    PICKS,
    PLACES,
    SUCTION,
    Array,
    Solution,
    Tables,
    TaskArrays,
)


@kernel
def position_of(solution: Solution, task: int) -> int:
    position = 0
    while solution.order[position] != task:
        position += 1
    return position


@kernel
def drag(tasks: TaskArrays, solution: Solution, spare: Array, source: int, target: int) -> None:
    """Move the task at one position to another, taking along the tasks in between that it cannot pass."""
    order, task = solution.order, solution.order[source]
    step = 1 if target > source else -1
    spare[0], taken, free = task, 1, source
    for position in range(source + step, target + step, step):
        passed = order[position]
        if tasks.before[task, passed] or tasks.before[passed, task]:
            spare[taken] = passed
            taken += 1
        else:
            order[free] = passed
            free += step
    for number in range(taken):
        order[free + step * number] = spare[number]


@kernel
def last_task(tasks: TaskArrays, job: int) -> int:
    step = tasks.job_tasks.shape[1] - 1
    while tasks.job_tasks[job, step] == NONE:
        step -= 1
    return int(tasks.job_tasks[job, step])


@kernel
def tighten(tasks: TaskArrays, solution: Solution, spare: Array, job: int) -> None:
    """Put a carry's pick and in-hand steps right before its placing."""
    drag(
        tasks,
        solution,
        spare,
        position_of(solution, tasks.job_tasks[job, 0]),
        position_of(solution, last_task(tasks, job)),
    )


@kernel
def mend_hands(tables: Tables, solution: Solution, spare: Array, load: Array) -> None:
    """Postpone tasks until the order keeps the rules of the hands.

    With links or partners that may not succeed, which `link` then finds.
    """
    for _ in range(len(solution.order)):
        _mend_loads(tables, solution, spare, load)
        if not len(tables.rules.unshared) or not _separate_one_pair(tables, solution, spare):
            break


@kernel
def first_unshared(tables: Tables, solution: Solution, held: Array) -> tuple[int, int]:
    """The first carry and job that interleave on one arm although they must not, or NONE twice.

    Passengers are skipped, but for the giver of a hand-over, whose carry ends where its partner is in the order.
    """
    tasks, count = tables.tasks, 0
    for task in solution.order:
        job, role = tasks.job[task], tasks.hand_role[task]
        if tables.rules.is_passenger[task]:
            continue
        for own in (task, tables.rules.partner[task]):
            if own != NONE and tasks.hand_role[own] == PLACES:
                slot = 0
                while held[slot] != tasks.job[own]:
                    slot += 1
                count -= 1
                held[slot] = held[count]
        if role not in (KEEPS, PLACES):
            for slot in range(count):
                other = held[slot]
                if tables.rules.unshared[job, other] and solution.arm[tasks.job_tasks[other, 0]] == solution.arm[task]:
                    return int(other), int(job)
            if role == PICKS:
                held[count] = job
                count += 1
    return NONE, NONE


@kernel
def _separate_one_pair(tables: Tables, solution: Solution, spare: Array) -> bool:
    """Start one of two interleaved jobs after the other's end: the one that ends later, if the precedences allow.

    False if there is no such pair, or if neither can wait.
    """
    tasks = tables.tasks
    early, late = first_unshared(tables, solution, spare)
    if early == NONE:
        return False
    if position_of(solution, last_task(tasks, early)) > position_of(solution, last_task(tasks, late)):
        early, late = late, early
    for _ in range(2):
        begin, end = tasks.job_tasks[late, 0], last_task(tasks, early)
        if not tasks.before[begin, end]:
            drag(tasks, solution, spare, position_of(solution, begin), position_of(solution, end))
            return True
        early, late = late, early
    return False


@kernel
def _mend_loads(tables: Tables, solution: Solution, spare: Array, load: Array) -> None:
    """Postpone picks until no hand holds too much, and each task that needs an empty hand finds one."""
    tasks, rules = tables.tasks, tables.rules
    load[0, 0] = load[0, 1] = load[1, 0] = load[1, 1] = 0
    position, patience = 0, len(solution.order)
    while position < len(solution.order) and patience:
        task = solution.order[position]
        arm, tool, role = solution.arm[task], tasks.tool[task], tasks.hand_role[task]
        is_blocked = (role == PICKS and load[arm, tool] == tasks.capacity[arm, tool]) or (
            role == NEEDS_EMPTY and load[arm, GRIPPER] > 0 and not rules.is_passenger[task]
        )
        if not is_blocked and rules.partner[task] != NONE and rules.needs_bare_hand[rules.partner[task]]:
            is_blocked = load[1 - arm, GRIPPER] + load[1 - arm, SUCTION] > 0
            if is_blocked:
                arm, tool = 1 - arm, GRIPPER if load[1 - arm, GRIPPER] else SUCTION
        if not is_blocked:
            load[arm, tool] += int(role == PICKS) - int(role == PLACES)
            position += 1
            continue
        put_off = _put_off_one(tasks, solution, spare, position, arm, tool)
        if rules.is_plain:
            load[arm, tool] -= int(put_off > 0)
            position -= put_off
        else:
            load[0, 0] = load[0, 1] = load[1, 0] = load[1, 1] = 0
            position, patience = 0, patience - 1


@kernel
def _put_off_one(tasks: TaskArrays, solution: Solution, spare: Array, position: int, arm: int, tool: int) -> int:
    """Of the carries that compete for the hand here, pick the one that is placed last only once there is room.

    Returns how many of its tasks that takes from before the position.
    """
    order = solution.order
    room_at, last_pick, last_place = position, position, NONE
    for earlier in range(position, -1, -1):
        task = order[earlier]
        if tasks.hand_role[task] == PICKS and solution.arm[task] == arm and tasks.tool[task] == tool:
            place = earlier + 1
            while tasks.job[order[place]] != tasks.job[task] or tasks.hand_role[order[place]] != PLACES:
                place += 1
            if place > position:
                if last_place != NONE:
                    room_at = min(place, last_place) if room_at == position else min(room_at, place, last_place)
                if place > last_place:
                    last_pick, last_place = earlier, place
            elif tool == GRIPPER:
                break
    put_off = 0
    for earlier in range(last_pick, position):
        put_off += int(tasks.job[order[earlier]] == tasks.job[order[last_pick]])
    drag(tasks, solution, spare, last_pick, room_at)
    return put_off
