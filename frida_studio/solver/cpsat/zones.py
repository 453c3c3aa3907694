"""The rule that the arms never hold a zone at once, in any two cycles.

The right arm's round is shifted by whole periods until it begins within the left arm's. It then lies within that
round and its next copy, so one no-overlap per zone over these three covers all cycles.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from frida_studio.planning import Objective, telling_zones
from frida_studio.solver.cpsat.logic import Literal, OneOf
from frida_studio.solver.cpsat.variables import HOME, Variables
from frida_studio.solver.instance import WORD_BITS


@dataclass(frozen=True)
class _Case:
    """Under the conditions, whichever of the places is chosen decides the set of zones."""

    conditions: tuple[Literal, ...]
    places: OneOf
    sets: dict[int, int]


@dataclass(frozen=True)
class _Phase:
    arm: int
    happens: Literal
    begin: Any
    end: Any
    size: Any
    cases: list[_Case]


def arms_keep_apart(model: Variables) -> None:
    masks = model.instance.tables.zones.masks
    if len(masks) == 1:
        return
    phases = [phase for task in range(model.size) for phase in _phases(model, task)]
    holds = ((masks[:, :, None] >> np.arange(WORD_BITS)) & 1).reshape(len(masks), -1).astype(bool)
    entered = [
        sorted({0}.union(*(case.sets.values() for phase in phases if phase.arm == arm for case in phase.cases)))
        for arm in range(2)
    ]
    zones = telling_zones(holds[entered[0]], holds[entered[1]])
    zones_in = [{zone for zone in zones if row[zone]} for row in holds]
    copies, intervals = _Copies(model), defaultdict(list)
    for phase in phases if zones else ():
        made: dict[Any, list[Any]] = {}
        for zone in sorted(set().union(*(zones_in[number] for case in phase.cases for number in case.sets.values()))):
            takers = tuple(frozenset(place for place, number in case.sets.items() if holds[number, zone]) for case in phase.cases)
            if takers not in made:
                made[takers] = copies.of(phase, _presence(model, phase, takers))
            intervals[zone] += made[takers]
    for zone in zones:
        model.logic.model.add_no_overlap(intervals[zone])


def _phases(model: Variables, task: int) -> Iterator[_Phase]:
    tables, times, logic = model.instance.tables, model.times[task], model.logic
    wait = logic.equal_to(times.start - times.arrive, tables.settle, model.longest_period)
    for arm, on_arm in model.arms(task).items():
        stations, home, zones = model.usable(task, arm), tables.stations.homes[arm], tables.zones

        def case(places: OneOf, row: Any, *conditions: Literal, arm: int = arm, home: int = home) -> _Case:
            possible = {place: at for place, at in places.items() if place == HOME or tables.stations.usable[arm, place]}
            return _Case(conditions, possible, {place: int(row[home if place == HOME else place]) for place in possible})

        work = int(tables.tasks.duration[arm, task])
        moves = [case(model.goes_to[task], zones.moving[arm, station], at) for station, at in stations.items()]
        yield _Phase(arm, on_arm, times.arrive, times.start, wait, [case(stations, zones.waiting[arm])])
        yield _Phase(arm, on_arm, times.start, times.end, work, [case(stations, zones.working[arm])])
        yield _Phase(arm, on_arm, times.end, times.onward, times.move_out, moves)
        if model.via_home[task] is not False:
            from_home = [case(stations, zones.moving[arm, home])]
            happens = logic.both(on_arm, model.via_home[task])
            yield _Phase(arm, happens, times.leaves_home, times.arrive, times.move_in, from_home)


def _presence(model: Variables, phase: _Phase, takers: tuple[frozenset[int], ...]) -> Literal:
    """True whenever the phase takes the zone. `takers` holds, for each case, the places that do."""
    if all(len(taking) == len(case.places) for case, taking in zip(phase.cases, takers, strict=True)):
        return phase.happens
    present = model.logic.flag()
    model.logic.implies([present], phase.happens)
    for case, taking in zip(phase.cases, takers, strict=True):
        given = [phase.happens, *case.conditions]
        if len(phase.cases) == 1 or len(taking) <= 2:
            for place in sorted(taking):
                model.logic.implies([*given, case.places[place]], present)
        else:
            model.logic.implies(given, present, *(at for place, at in case.places.items() if place not in taking))
    return present


class _Copies:
    """A phase's intervals on the common time line: the left arm's twice, the right arm's shifted."""

    def __init__(self, model: Variables) -> None:
        self.model, logic = model, model.logic
        self.span = model.horizon + 2 * model.longest_period
        self.shift = logic.integer(-self.span, self.span)
        shifts = range(-1, 3) if model.instance.objective is Objective.CYCLE else range(2)
        for periods, taken in logic.one_of(shifts).items():
            logic.require(self.shift == periods * model.period, taken)
        left, right = model.round_begins
        logic.require(left <= right + self.shift)
        logic.require(right + self.shift < left + model.period)
        self.moved: dict[tuple[int, int], Any] = {}

    def of(self, phase: _Phase, present: Literal) -> list[Any]:
        logic = self.model.logic
        moved = logic.interval(self._move(phase.begin, phase.arm), phase.size, self._move(phase.end, phase.arm), present)
        return [moved] if phase.arm else [moved, logic.interval(phase.begin, phase.size, phase.end, present)]

    def _move(self, time: Any, arm: int) -> Any:
        if (time.index, arm) not in self.moved:
            offset = self.shift if arm else self.model.period
            self.moved[time.index, arm] = self.model.logic.equal_to(time + offset, -self.span, self.span)
        return self.moved[time.index, arm]
