"""Which pocket of a tray or an output each task of a plan goes to, product after product."""

from __future__ import annotations

from collections import defaultdict

from frida_studio.geometry.uses import OWN_POINT, offset_of
from frida_studio.model import Arm, Project, StationKind
from frida_studio.model.base import Position
from frida_studio.planning.plan import Plan
from frida_studio.planning.problem import Problem


def pocket_numbers(project: Project, problem: Problem, plan: Plan, product: int = 0) -> dict[str, int]:
    """By task id: its number in `Station.pockets`. Both count from 0, and what is parked in a tray has none.

    A product takes one pocket of the output, and one of a tray for each pick. A tray is refilled when what is left
    would not do for a whole product.
    """
    numbers, picks = {}, defaultdict(list)
    for visit in sorted((visit for arm in Arm for visit in plan.arms[arm]), key=lambda visit: visit.start_ms):
        if visit.is_home or (task := problem.tasks[problem.task_index[visit.task]]).helps:
            continue
        station = project.cell.by_id[visit.station]
        if station.kind is StationKind.OUTPUT:
            numbers[task.id] = product % (station.rows * station.columns)
        elif station.kind is StationKind.TRAY and not problem.choices[task.choice].is_borrowed:
            picks[station].append(task.id)
    for tray, ids in picks.items():
        count = tray.rows * tray.columns
        first = product % max(1, count // len(ids)) * len(ids)
        numbers |= {id: number % count for number, id in enumerate(ids, start=first)}
    return numbers


def task_offsets(project: Project, problem: Problem, plan: Plan, product: int = 0) -> dict[str, Position]:
    """By task id: its pocket and position, from the station's point. A helping hand has one place whatever they are."""
    numbers, offsets = pocket_numbers(project, problem, plan, product), {}
    for visit in (visit for arm in Arm for visit in plan.arms[arm] if not visit.is_home):
        task = problem.tasks[problem.task_index[visit.task]]
        pocket = project.cell.by_id[visit.station].pockets[numbers[task.id]] if task.id in numbers else (0, 0)
        offsets[task.id] = OWN_POINT if task.helps else offset_of(pocket, task.position)
    return offsets
