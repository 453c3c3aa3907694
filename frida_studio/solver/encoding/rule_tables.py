"""Time lags, partners, tools, trays, pockets and unshared jobs as the kernels' arrays."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from frida_studio.planning import Arm, Problem, StationKind
from frida_studio.solver.kernels.state import MAX_DELAY, NEVER, NONE, Array, RuleArrays


def integers(rows: object) -> Array:
    return np.array(rows, dtype=np.int64)


def padded(rows: Iterable[Iterable[int]]) -> Array:
    lists = [list(row) for row in rows]
    width = max(1, *map(len, lists))
    return integers([row + [NONE] * (width - len(row)) for row in lists])


def numbered(values: Iterable[int | None]) -> Array:
    return integers([NONE if value is None else value for value in values])


def teams(problem: Problem) -> dict[int, tuple[int, int]]:
    """By job that has a partner: the first job of its connected group, and 1 if the two are on different arms."""
    neighbours: dict[int, list[int]] = {}
    for pair in problem.partners:
        for one, other in (pair, pair[::-1]):
            neighbours.setdefault(problem.job_of[one], []).append(problem.job_of[other])
    found: dict[int, tuple[int, int]] = {}
    for first in neighbours:
        waiting = [] if first in found else [(first, 0)]
        while waiting:
            job, side = waiting.pop()
            found[job] = first, side
            waiting += [(other, 1 - side) for other in neighbours[job] if other not in found]
    return found


def _unshared(problem: Problem) -> Array:
    size = len(problem.jobs) if problem.unshared else 0
    table = np.zeros((size, size), dtype=bool)
    lower, higher = integers(list(problem.unshared)).reshape(-1, 2).T
    table[lower, higher] = table[higher, lower] = True
    return table


def rule_tables(problem: Problem, unit_ms: int) -> RuleArrays:
    tasks, team_of = problem.tasks, teams(problem)
    lags = sorted(
        (
            precedence.second,
            precedence.first,
            precedence.min_delay_ms // unit_ms,
            NEVER if precedence.max_delay_ms is None else precedence.max_delay_ms // unit_ms,
        )
        for precedence in problem.precedences
        if not precedence.is_plain or (problem.may_overlap and problem.crosses_cut(precedence.first, precedence.second))
    )
    racks = [
        next((at for at in problem.reach_with[arm, 0] if problem.stations[at].kind is StationKind.RACK), None)
        for arm in Arm
    ]
    supplied = {task for occupancy in problem.occupancies if occupancy.is_supply for task in occupancy.tasks}
    table = integers(lags).reshape(-1, MAX_DELAY + 1)
    return RuleArrays(
        lags=table,
        first_lag=np.searchsorted(table[:, 0], np.arange(len(tasks) + 1)).astype(np.int64),
        partner=numbered(task.partner for task in tasks),
        helps=np.array([task.helps for task in tasks]),
        is_passenger=np.array([task.helps or task.follows is not None for task in tasks]),
        team=integers([team_of.get(job, (NONE, 0))[0] for job in range(len(problem.jobs))]),
        needs=numbered(task.rack_tool for task in tasks),
        needs_bare_hand=np.array([task.needs_bare_hand for task in tasks]),
        follows=numbered(task.follows for task in tasks),
        change_after=numbered([*(problem.changes.get(task) for task in range(len(tasks))), None]),
        racks=numbered(racks),
        among=padded(choice.among for choice in problem.choices),
        pockets=integers(
            [0 if at in problem.parking_trays else own.pockets or NEVER for at, own in enumerate(problem.stations)]
        ),
        is_supply=np.array([task in supplied for task in range(len(tasks))]),
        unshared=_unshared(problem),
        has_tools=bool(problem.rack_tools),
        holds_back=bool(problem.partners)
        or any(precedence.max_delay_ms is not None for precedence in problem.precedences),
        is_plain=not (lags or problem.partners or problem.rack_tools or supplied),
    )
