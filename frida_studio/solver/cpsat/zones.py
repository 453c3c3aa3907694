"""The rule that the arms never share an interference zone, in any two cycles, for the whole model.

The right arm's round is shifted by whole periods until it begins within the left arm's. It then lies within that
round and its next copy, so one no-overlap per zone over these three covers all cycles.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from frida_studio.planning import Objective
from frida_studio.solver.cpsat.logic import Literal, negated
from frida_studio.solver.cpsat.phases import ModelPhase
from frida_studio.solver.cpsat.variables import Variables
from frida_studio.solver.cpsat.zone_use import zone_use


def arms_keep_apart(model: Variables) -> None:
    taken = zone_use(model)
    if not taken:
        return
    copies = _Copies(model)
    intervals: dict[int, list[Any]] = defaultdict(list)
    for phase, zones in taken.items():
        size = phase.size
        if size is None:
            size = model.logic.equal_to(phase.end - phase.begin, model.instance.tables.settle, model.longest_period)
        made: dict[int, list[Any]] = {}
        for zone, present in zones.items():
            if id(present) not in made:
                made[id(present)] = copies.of(phase, size, present)
            intervals[zone] += made[id(present)]
    for in_zone in intervals.values():
        model.logic.model.add_no_overlap(in_zone)


class _Copies:
    """A phase's intervals on the common time line: the left arm's twice, the right arm's shifted."""

    def __init__(self, model: Variables) -> None:
        self.model, logic = model, model.logic
        self.span = 2 * model.horizon + 2 * model.longest_period
        self.shift = logic.integer(-self.span, self.span)
        shifts = range(-1, 3) if model.instance.objective is Objective.CYCLE else range(2)
        for periods, taken in logic.one_of(shifts).items():
            logic.require(self.shift == periods * model.period, taken)
        left, right = map(self._first_wait, range(2)) if model.instance.waits_on_the_way else model.round_begins
        logic.require(left <= right + self.shift)
        logic.require(right + self.shift < left + model.period)
        self.moved: dict[tuple[int, int], Any] = {}

    def _first_wait(self, arm: int) -> Any:
        """When the arm's first phase begins. A wait at a waypoint begins before the arm would have arrived."""
        model = self.model
        begins = model.logic.integer(-self.span, self.span)
        for task, arc in model.leaving[model.depots[arm]].items():
            if task < model.size:
                model.logic.require(begins == model.times[task].reached, arc, model.via_home[task])
                model.logic.require(begins == model.times[task].stops, arc, negated(model.via_home[task]))
        return begins

    def of(self, phase: ModelPhase, size: Any, present: Literal) -> list[Any]:
        logic = self.model.logic
        moved = logic.interval(self._move(phase.begin, phase.arm), size, self._move(phase.end, phase.arm), present)
        return [moved] if phase.arm else [moved, logic.interval(phase.begin, size, phase.end, present)]

    def _move(self, time: Any, arm: int) -> Any:
        if (time.index, arm) not in self.moved:
            offset = self.shift if arm else self.model.period
            self.moved[time.index, arm] = self.model.logic.equal_to(time + offset, -self.span, self.span)
        return self.moved[time.index, arm]
