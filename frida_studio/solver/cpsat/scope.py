"""The decisions that a model leaves open. Only they get variables, so a narrow scope gives a small model."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, permutations

import numpy as np

from frida_studio.planning.compiling.options import Options, narrowed
from frida_studio.solver.encoding.instance import ARMS, Instance
from frida_studio.solver.kernels.state import NONE, Solution

Succession = tuple[int, int]
"""One arm does the second task straight after the first. Node `task count + arm` is where an arm's round wraps."""


@dataclass(frozen=True)
class Scope:
    options: Options
    arcs: list[Succession]
    via_home: list[tuple[bool, ...]]
    """By task: whether its arm may, or must, step back before it."""
    kept: list[list[int]] | None = None
    """By arm: the tasks that stay on it in this order, whatever comes between. None in the whole model."""


def step_back_options(instance: Instance) -> tuple[bool, ...]:
    return (False, True) if instance.problem.homes else (False,)


def possible_arcs(instance: Instance, prune: bool = True) -> Iterator[Succession]:
    size = instance.size
    for pair in permutations(range(size), 2):
        if instance.may_follow[pair] or not (prune or instance.is_optional[pair[1]]):
            yield pair
    yield from ((change, change) for change in instance.problem.changes.values())
    for depot in (size, size + 1):
        yield depot, depot
        yield from (
            (depot, task)
            for task in range(size)
            if instance.may_begin[task] or not (prune or instance.is_optional[task])
        )
        yield from ((task, depot) for task in range(size) if instance.may_end[task] or not prune)


def everything(instance: Instance, prune: bool) -> Scope:
    return Scope(instance.options, list(possible_arcs(instance, prune)), [step_back_options(instance)] * instance.size)


def rounds(instance: Instance, solution: Solution) -> list[list[int]]:
    """Each arm's tasks in order, for a solution that was made from a plan."""
    left_out = {change for last, change in instance.problem.changes.items() if not solution.changes_early[last]}
    done = [task for task in solution.order.tolist() if task not in left_out]
    return [[task for task in done if solution.arm[task] == arm] for arm in range(2)]


def with_changes(instance: Instance, arcs: Iterable[Succession]) -> list[Succession]:
    """For arcs between tasks that are always done: a change may come into each, or be left out."""
    changes = instance.problem.changes
    found = set(arcs)
    found |= {arc for first, second in found if first in changes for arc in pairwise((first, changes[first], second))}
    return sorted(found | {(change, change) for change in changes.values()})


def arcs_of(instance: Instance, routes: list[list[int]]) -> list[Succession]:
    return [
        arc for arm, route in enumerate(routes) for arc in pairwise([instance.size + arm, *route, instance.size + arm])
    ]


def around(instance: Instance, solution: Solution, jobs: set[int], choices: set[int], slack: int) -> Scope:
    """Free some jobs, to move up to `slack` places in the order, and some choices. With none: exact timing."""
    problem, size = instance.problem, instance.size
    changes = set(problem.changes.values())
    choices = choices | {problem.tasks[change].choice for change in changes}
    options = Options(
        [
            set(instance.options.arms[job]) if job in jobs or tasks[0] in changes else {ARMS[solution.arm[tasks[0]]]}
            for job, tasks in enumerate(problem.jobs)
        ],
        [
            set(instance.options.stations[choice]) if choice in choices else {station}
            for choice, station in enumerate(solution.station.tolist())
        ],
    )
    exclusive = instance.tables.stations.exclusive
    taken = {
        station
        for choice, station in enumerate(solution.station.tolist())
        if exclusive[choice] and choice not in choices
    }
    for choice in (choice for choice in choices if exclusive[choice]):
        options.stations[choice] -= taken
    free = {task for job in jobs for task in problem.jobs[job]} - changes
    routes = [[task for task in route if task not in changes] for route in rounds(instance, solution)]
    kept_routes = [[task for task in route if task not in free] for route in routes]
    kept = arcs_of(instance, kept_routes)
    position = np.argsort(solution.order)
    arcs = {*kept, *arcs_of(instance, routes)}
    arcs |= {(first, second) for first in free for second in free if instance.may_follow[first, second]}
    for first, second in kept:
        opens, closes = NONE if first >= size else position[first], size if second >= size else position[second]
        for task in (task for task in free if opens - slack <= position[task] <= closes + slack):
            if instance.may_begin[task] if first >= size else instance.may_follow[first, task]:
                arcs.add((first, task))
            if instance.may_end[task] if second >= size else instance.may_follow[task, second]:
                arcs.add((task, second))
    entered_anew = {second for first, second in arcs if first in free or second in free or (first >= size and jobs)}
    entered_anew |= changes
    via_home = [
        step_back_options(instance) if task in entered_anew else (bool(solution.via_home[task]),)
        for task in range(size)
    ]
    return Scope(narrowed(problem, options, instance.usable), with_changes(instance, arcs), via_home, kept_routes)
