"""Sections and nests as the kernels' arrays, and how many stages they allow."""

from __future__ import annotations

from collections import Counter

from frida_studio.planning import Problem
from frida_studio.planning.problem import Occupancy
from frida_studio.solver.encoding.rule_tables import integers, numbered
from frida_studio.solver.kernels.state import StageArrays


def most_cycles(problem: Problem, occupancy: Occupancy) -> int:
    """How many cycles can lie between its first task and its last, whatever the cap."""
    if not problem.crosses_cut(occupancy.tasks[0], occupancy.tasks[-1]):
        return 0
    return max((problem.nests.get(at, 1) for at in problem.choices[occupancy.choice].stations), default=1)


def possible_stage(problem: Problem) -> int:
    """No plan has a higher stage, whatever the cap."""
    by_product = Counter[int]()
    for occupancy in problem.occupancies:
        by_product[problem.tasks[occupancy.tasks[0]].product] += most_cycles(problem, occupancy)
    return max(by_product.values(), default=0)


def stage_tables(problem: Problem) -> StageArrays:
    openers = {task: occupancy.tasks[0] for occupancy in problem.occupancies for task in occupancy.tasks}
    highest = possible_stage(problem) if problem.may_overlap else 0
    lingering = (each for each in problem.occupancies if problem.nests.keys() & problem.choices[each.choice].stations)
    return StageArrays(
        section=integers([task.section if highest else 0 for task in problem.tasks]),
        opener=numbered(openers.get(task) for task in range(len(problem.tasks))),
        nests=integers([place.nests * (at in problem.nests) for at, place in enumerate(problem.stations)]),
        lingering=integers([occupancy.tasks[-1] for occupancy in lingering if highest]),
        max_stage=min(highest, problem.max_stage or highest),
    )
