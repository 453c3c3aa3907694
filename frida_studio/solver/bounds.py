"""Lower bounds that need no search, in the instance's unit."""

from __future__ import annotations

import numpy as np

from frida_studio.planning import Objective
from frida_studio.solver.instance import Instance
from frida_studio.solver.kernels.state import NONE, Array

FAR = 1 << 40


def shortest_moves(instance: Instance) -> Array:
    """[task, task]: no arm gets from the one to the other sooner, whether straight or by way of its home."""
    tasks, stations = instance.tables.tasks, instance.tables.stations
    travel = np.where(stations.travel == NONE, FAR, stations.travel)
    exclusive = np.flatnonzero(stations.exclusive)
    # Many choices have the same options, so the work is done once for each distinct set of them.
    sets = {frozenset(options): sorted(options) for options in instance.options.stations}
    number = {options: index for index, options in enumerate(sets)}
    set_of = np.array([number[frozenset(options)] for options in instance.options.stations])
    shortest = np.full((instance.size, instance.size), FAR)
    for arm, home in enumerate(stations.homes):
        ways = travel[arm] if home == NONE else np.minimum(travel[arm], travel[arm][:, [home]] + travel[arm][[home]])
        ways = np.where(np.outer(stations.usable[arm], stations.usable[arm]), ways, FAR)

        def by_choice(table: Array) -> Array:
            rows = np.array([table[options].min(axis=0) for options in sets.values()])
            by_set = np.array([rows[:, options].min(axis=1) for options in sets.values()]).T
            return np.asarray(by_set[np.ix_(set_of, set_of)])

        moves, elsewhere = by_choice(ways), by_choice(ways + FAR * np.eye(len(ways), dtype=np.int64))
        moves[np.ix_(exclusive, exclusive)] = elsewhere[np.ix_(exclusive, exclusive)]
        np.fill_diagonal(moves, [ways.diagonal()[sorted(options)].min() for options in instance.options.stations])
        both_able = np.outer(tasks.able[arm], tasks.able[arm])
        shortest = np.minimum(shortest, np.where(both_able, moves[np.ix_(tasks.choice, tasks.choice)], FAR))
    return shortest


def earliest_starts(instance: Instance, moves: Array) -> list[int]:
    """How long after the product's first start each task can start."""
    tasks, earliest = instance.tables.tasks, [0] * instance.size
    leaving = _least_leaving(instance, moves)
    for first, second in sorted(instance.problem.precedences):
        same_hand = tasks.job[first] == tasks.job[second]
        gap = instance.least_work[first] + (leaving[first] + instance.tables.settle if same_hand else 0)
        earliest[second] = max(earliest[second], earliest[first] + int(gap))
    return earliest


def _neighbours(instance: Instance) -> Array:
    """Which task can come after which on one arm, from one product into the next too."""
    return np.asarray(instance.may_follow | np.outer(instance.may_end, instance.may_begin))


def _least_leaving(instance: Instance, moves: Array) -> Array:
    return np.asarray(np.where(_neighbours(instance), moves, FAR).min(axis=1) % FAR)


def lower_bound(instance: Instance) -> int:
    """On the objective's first figure."""
    moves = shortest_moves(instance)
    arriving = np.where(_neighbours(instance), moves, FAR).min(axis=0) % FAR
    travel = int(max(_least_leaving(instance, moves).sum(), arriving.sum()))
    if instance.objective is Objective.TRAVEL:
        return travel
    work = instance.least_work
    both_arms = -(-(int(work.sum()) + travel + instance.size * instance.tables.settle) // 2)
    longest_chain = max(int(work[list(build.tasks)].sum()) for build in instance.problem.builds)
    if instance.objective is Objective.MAKESPAN:
        longest_chain = earliest_starts(instance, moves)[-1] + int(work[-1])
    return max(both_arms, longest_chain)
