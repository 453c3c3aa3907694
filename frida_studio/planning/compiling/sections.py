"""Cutting a product into sections where it lies and waits, so that a cycle can work on several products."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from frida_studio.model import StationKind
from frida_studio.planning.compiling.links import AssemblyOrder
from frida_studio.planning.problem import Occupancy, Precedence, PrecedenceKind, TaskKind, Workload


def with_sections(workload: Workload) -> Workload:
    """Number each task's section. Whatever no cut separates is joined, and links join nothing."""
    leader = list(range(len(workload.tasks)))

    def found(task: int) -> int:
        while leader[task] != task:
            leader[task] = task = leader[leader[task]]
        return task

    for one, other in _joined(workload):
        leader[found(one)] = found(other)
    numbers: dict[int, int] = {}
    tasks = (
        replace(task, section=numbers.setdefault(found(number), len(numbers)))
        for number, task in enumerate(workload.tasks)
    )
    return replace(workload, tasks=tuple(tasks))


def _joined(workload: Workload) -> Iterator[tuple[int, int]]:
    assembly = [each for each in workload.precedences if each.kind is PrecedenceKind.ASSEMBLY]
    side: dict[int, tuple[int, int]] = {}
    for number, occupancy in enumerate(workload.occupancies):
        cuts = set(_cuts(workload, occupancy, assembly))
        part = 0
        for position, task in enumerate(occupancy.tasks):
            part += position in cuts
            side[task] = number, part
        yield from (pair for pair in pairwise(occupancy.tasks) if side[pair[0]] == side[pair[1]])
    for each in assembly:
        one, other = side.get(each.first), side.get(each.second)
        if not (one and other and one[0] == other[0]):
            yield each.first, each.second
    for job in workload.jobs:
        yield from pairwise(job)
    yield from workload.partners
    yield from workload.changes.items()
    for supply in workload.supplies:  # A stack is emptied in its order only if all its picks are for the same products.
        if any(workload.stations[at].layers > 1 for tray in supply.trays for at in workload.choices[tray].stations):
            yield from pairwise(supply.picks)
    on_trays = (each for each in workload.occupancies if workload.choices[each.choice].kind is StationKind.TRAY)
    yield from pairwise(each.tasks[0] for each in on_trays)


def _cuts(workload: Workload, occupancy: Occupancy, assembly: list[Precedence]) -> Iterator[int]:
    """The positions among its tasks before which the product waits: all earlier ones are over, and no later begun."""
    kind, tasks = workload.choices[occupancy.choice].kind, occupancy.tasks
    if kind.may_have_nests:
        yield 1
    if kind is not StationKind.FIXTURE:
        return
    position = {task: number for number, task in enumerate(tasks)}
    cures = [each for each in assembly if each.min_delay_ms and each.first in position and each.second in position]
    waits = {at for each in cures for at in range(position[each.first] + 1, position[each.second] + 1)}
    # What is lifted for steps in the hand and comes back may wait in a machine meanwhile.
    waits |= {at + 1 for at, task in enumerate(tasks[:-1]) if workload.tasks[task].kind is TaskKind.PICK}
    order = AssemblyOrder(len(workload.tasks), assembly) if waits else None
    for at in sorted(waits):
        before = sum(1 << task for task in tasks[:at])
        if order and all(order.earlier[task] & before == before for task in tasks[at:]):
            yield at
