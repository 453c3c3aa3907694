"""Tasks whose place in the order follows from others: the helping side of two-handed work, and tool changes."""

from __future__ import annotations

from frida_studio.solver.kernels import kernel
from frida_studio.solver.kernels.state import (
    CHANGE_AT,
    GRIPPER,
    NEEDS_EMPTY,
    NONE,
    ON_HAND,
    PICKS,
    PLACES,
    SUCTION,
    Routes,
    Solution,
    Tables,
)


@kernel
def with_partners_and_changes(tables: Tables, solution: Solution, routes: Routes) -> int:
    """List in `routes.tasks` all that are done, in order. Returns how many, or NONE if hands or tools forbid it."""
    rules, count = tables.rules, 0
    for arm in range(2):
        routes.hands[arm, ON_HAND] = routes.hands[arm, CHANGE_AT] = NONE
        routes.hands[arm, GRIPPER] = routes.hands[arm, SUCTION] = 0
    for task in solution.order:
        routes.is_changed_after[task] = 0
    # A round ends with the tool that it began with, so the first of two laps only finds out which that is.
    for _ in range(2 if rules.has_tools else 1):
        for task in solution.order:
            for own in (task, rules.partner[task]):
                if own != NONE and not rules.is_passenger[task] and not _take_up(tables, solution, routes, own):
                    return NONE
    for task in solution.order:
        for own in (task, rules.partner[task], rules.change_after[task], rules.change_after[rules.partner[task]]):
            if own != NONE and not rules.is_passenger[task] and _is_done(tables, solution, routes, task, own):
                routes.tasks[count] = own
                count += 1
    return count


@kernel
def _is_done(tables: Tables, solution: Solution, routes: Routes, task: int, own: int) -> bool:
    """`own` is the task, its partner, or a change after either, which is given its arm and its rack here."""
    last = tables.rules.follows[own]
    if last == NONE:
        return True
    if last not in (task, tables.rules.partner[task]) or not routes.is_changed_after[last]:
        return False
    solution.arm[own] = solution.arm[last]
    solution.station[tables.tasks.choice[own]] = tables.rules.racks[solution.arm[last]]
    return True


@kernel
def _take_up(tables: Tables, solution: Solution, routes: Routes, task: int) -> bool:
    """Follow the hand through one task. A change comes at the last chance, unless the solution marks an earlier one."""
    tasks, rules, arm = tables.tasks, tables.rules, solution.arm[task]
    hand, tool, role = routes.hands[arm], tasks.tool[task], tasks.hand_role[task]
    if rules.helps[task] and arm == solution.arm[rules.partner[task]]:
        return False
    if rules.needs[task] != NONE:
        if hand[ON_HAND] != NONE and hand[ON_HAND] != rules.needs[task]:
            if hand[CHANGE_AT] == NONE:
                return False
            routes.is_changed_after[hand[CHANGE_AT]] = 1
        hand[ON_HAND], hand[CHANGE_AT] = rules.needs[task], NONE
    hand[tool] += int(role == PICKS) - int(role == PLACES)
    if hand[tool] > tasks.capacity[arm, tool] or (role == NEEDS_EMPTY and hand[GRIPPER]):
        return False
    if hand[GRIPPER] or hand[SUCTION]:
        return not rules.needs_bare_hand[task]
    may_change = rules.change_after[task] != NONE and tasks.able[arm, rules.change_after[task]]
    if may_change and (hand[CHANGE_AT] == NONE or not solution.changes_early[hand[CHANGE_AT]]):
        hand[CHANGE_AT] = task
    return True
