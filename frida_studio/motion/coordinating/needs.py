"""What one arm must wait for of the other, by positions on their paths."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from frida_studio.model import Arm
from frida_studio.motion.itinerary import Itinerary
from frida_studio.motion.routing.routes import Route


class Need(NamedTuple):
    """The arm stays at its gate until the other has passed a position, counted from the same cycle's start."""

    arm: Arm
    gate: float
    passed: float
    task: str = ""
    """The id of the other arm's task that this is about, if it is not space."""


def gate_of(own: Route, other: Route, gate: float, passed: float, task: str = "") -> Need:
    """With its gate within one cycle."""
    cycles, within = divmod(gate, len(own.steps))
    return Need(own.arm, within, passed - cycles * len(other.steps), task)


def task_needs(routes: dict[Arm, Route], itinerary: Itinerary) -> Iterator[Need]:
    """Those of the tasks' order. An arm waits for an earlier task at its own station before its approach."""
    arms = {task: arm for arm, route in routes.items() for task in route.works}
    stations = {call.task: call.station for route in itinerary.routes.values() for call in route}
    tasks = routes[Arm.LEFT].scene.tasks
    for order in itinerary.orders:
        own, other = routes[arms[order.second]], routes[arms[order.first]]
        if own is not other:
            gate = (
                own.entry(order.second) if stations[order.first] == stations[order.second] else own.works[order.second]
            )
            passed = other.exit(order.first) if order.is_machine_run else other.works[order.first] + 1
            yield gate_of(own, other, gate, passed - order.cycles * len(other.steps), tasks[order.first].id)
    for number, task in enumerate(tasks):
        if task.partner is not None and number in arms:
            own, other = routes[arms[number]], routes[arms[task.partner]]
            work, partner = other.works[task.partner], tasks[task.partner].id
            yield gate_of(own, other, own.works[number], work, partner)
            if task.handling.helps:
                yield gate_of(own, other, own.works[number] + 1, work + 1, partner)
            elif task.handling.is_hand_over:  # Only an empty hand moves near the other.
                yield gate_of(own, other, own.entry(number), work, partner)
                yield gate_of(own, other, own.works[number] + 1, other.exit(task.partner), partner)
    if not itinerary.is_cyclic:
        yield from (Need(arm, 0, 0) for arm in Arm)


def strongest(needs: Iterable[Need], lengths: dict[Arm, int]) -> list[Need]:
    """Without those that an earlier one implies, in this cycle or the last. `lengths` are those of the paths."""
    kept, ordered = [], sorted(needs, key=lambda need: (need.gate, -need.passed, not need.task))
    for arm in Arm:
        own = [need for need in ordered if need.arm is arm]
        reached = max((need.passed for need in own), default=0) - lengths[arm.other]
        for need in own:
            if need.passed > reached + 1e-9:
                kept.append(need)
                reached = need.passed
    return kept
