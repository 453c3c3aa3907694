"""What is wrong with a hand-made sequence, as far as that shows without timing it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from frida_studio.model import HOME_TASK, Arm, Objective, StationKind
from frida_studio.planning.checking.checker import faults_without_motion
from frida_studio.planning.checking.faults import Rule
from frida_studio.planning.compiling.options import (
    Options,
    all_options,
    exclusive_groups,
    handicaps,
    narrowed,
    usable_stations,
)
from frida_studio.planning.compiling.trays import room
from frida_studio.planning.plan import Plan, Sequence, Visit
from frida_studio.planning.problem import CHANGE_PREFIX, Problem
from frida_studio.planning.words import listed, sentence

_RULES_OF_ORDER = {Rule.TASKS, Rule.CARRY, Rule.HAND, Rule.UNSHARED, Rule.EMPTY_GRIPPER, Rule.EMPTY_HAND}


def without_changes(sequence: Sequence) -> Sequence:
    """The sequence without its tool changes, which timing places anew."""
    return {arm: tuple(stop for stop in sequence[arm] if not stop.task.startswith(CHANGE_PREFIX)) for arm in Arm}


def routes_of(problem: Problem, sequence: Sequence) -> dict[Arm, list[int]]:
    return {arm: [problem.task_index[stop.task] for stop in sequence[arm] if stop.task != HOME_TASK] for arm in Arm}


def sequence_faults(problem: Problem, sequence: Sequence) -> list[str]:
    return (
        list(_hand_faults(problem, sequence))
        or list(_deadlocks(problem, sequence))
        or list(_station_faults(problem, sequence))
    )


def ordered_pairs_of(problem: Problem, sequence: Sequence) -> tuple[tuple[int, int], ...]:
    """The pairs of tasks whose order in the cycle is fixed, by the assembly or by an arm's sequence."""
    along = [pair for route in routes_of(problem, sequence).values() for pair in pairwise(route)]
    return (*problem.cycle_pairs, *problem.with_partners(along))


def in_order(task_count: int, ordered_pairs: tuple[tuple[int, int], ...]) -> list[int]:
    """The tasks in an order that keeps all the precedences. Raises `CycleError` if there is none."""
    graph: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(task_count), ()))
    for first, second in ordered_pairs:
        graph.add(second, first)
    return list(graph.static_order())


def options_of(problem: Problem, sequence: Sequence) -> Options:
    """The arms of the sequence, and the stations that it leaves open."""
    options = all_options(problem)
    for arm in Arm:
        for stop in (stop for stop in sequence[arm] if stop.task != HOME_TASK):
            task = problem.task_index[stop.task]
            options.arms[problem.job_of[task]] &= {arm}
            if stop.station:
                options.stations[problem.tasks[task].choice] &= {problem.station_index[stop.station]}
    return narrowed(problem, options, usable_stations(problem))


def _hand_faults(problem: Problem, sequence: Sequence) -> Iterator[str]:
    """The checker's messages for the rules that depend on neither times nor stations."""
    anywhere = problem.stations[0].id
    arms = {arm: tuple(Visit(stop.task, anywhere, 0, 0, 0) for stop in sequence[arm]) for arm in Arm}
    untimed = Plan(Objective.CYCLE, 0, 0, arms, products_per_cycle=problem.products_per_cycle)
    for fault in faults_without_motion(problem, untimed):
        if fault.rule in _RULES_OF_ORDER:
            yield f"{fault.rule.capitalize()}: {fault.message}."


def _deadlocks(problem: Problem, sequence: Sequence) -> Iterator[str]:
    arms = {task: arm for arm, route in routes_of(problem, sequence).items() for task in route}
    if lonely := [work for work, helps in problem.partners if arms[work] is arms[helps]]:
        yield f"'{problem.tasks[lonely[0]].name}' needs both arms, but the {arms[lonely[0]]} arm is given both tasks."
        return
    try:
        in_order(len(problem.tasks), ordered_pairs_of(problem, sequence))
    except CycleError as error:
        loop: list[int] = error.args[1]
        needed = set(problem.cycle_pairs)
        reasons = [
            f"'{problem.tasks[first].name}' must come before '{problem.tasks[second].name}'"
            if (first, second) in needed
            else f"the {arms[first]} arm does '{problem.tasks[first].name}' before '{problem.tasks[second].name}'"
            for first, second in _joined(list(pairwise(loop)), needed)
        ]
        yield f"These tasks block each other: {listed(reasons, most=8)}."


def _joined(links: list[tuple[int, int]], needed: set[tuple[int, int]]) -> list[tuple[int, int]]:
    """The pairs of a loop, with consecutive steps along one arm's route merged for a shorter message."""
    joined: list[tuple[int, int]] = []
    for link in links:
        if joined and link not in needed and joined[-1] not in needed:
            joined[-1] = joined[-1][0], link[1]
        else:
            joined.append(link)
    return joined


def _station_faults(problem: Problem, sequence: Sequence) -> Iterator[str]:
    usable, given = usable_stations(problem), defaultdict(set)
    for arm in Arm:
        for stop in (stop for stop in sequence[arm] if stop.task != HOME_TASK):
            index = problem.task_index[stop.task]
            task, choice = problem.tasks[index], problem.choices[problem.tasks[index].choice]
            station = problem.station_index.get(stop.station or "")
            if cause := next(handicaps(problem, (index,), arm), None):
                yield f"'{task.name}' is given to the {arm} arm, which {cause}."
            elif stop.station and station not in choice.stations:
                name = stop.station if station is None else problem.stations[station].name
                which = "its pinned" if choice.pinned else "an" if choice.kind is StationKind.OUTPUT else "a"
                yield f"'{task.name}' cannot be done at {name}: it needs {which} {choice.kind.noun}."
            elif usable[arm, task.reach_group].isdisjoint(choice.stations if station is None else [station]):
                name = f"any {choice.kind.noun}" if station is None else problem.stations[station].name
                yield f"The {arm} arm cannot reach {name} for '{task.name}'."
            elif station is not None:
                given[task.choice].add(station)
    for number, stations in given.items():
        if len(stations) > 1:
            names = listed(problem.stations[station].name for station in sorted(stations))
            yield sentence(
                f"{problem.choices[number].name} has one {problem.choices[number].kind.noun}, but is given {names}"
            )
    for group in exclusive_groups(problem).values():
        for station, uses in Counter(station for number in group for station in given[number]).items():
            if uses > 1:
                names = listed(problem.choices[number].name for number in group if station in given[number])
                yield sentence(f"{names} cannot share {problem.stations[station].name}")
    for supply in problem.supplies:
        name = problem.choices[supply.trays[0]].name
        for tray, picks in Counter(at for pick in supply.picks for at in given[problem.tasks[pick].choice]).items():
            place = problem.stations[tray]
            if place.pockets and picks > place.pockets:
                yield f"{place.name} has {place.pockets} pockets, but {picks} of {name} are picked from it."
            elif not room(problem, supply, tray):
                yield f"{name} cannot lie in {place.name}, which '{problem.parking_trays[tray]}' needs empty."
