"""Which phase of which task may take which zone."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from frida_studio.planning import telling_zones
from frida_studio.solver.cpsat.logic import Literal, OneOf
from frida_studio.solver.cpsat.variables import HOME, Variables
from frida_studio.solver.instance import WORD_BITS


class Stage(IntEnum):
    FROM_HOME = 0
    WAIT = 1
    WORK = 2
    MOVE = 3


@dataclass(frozen=True)
class Case:
    """Under the conditions, whichever of the places is chosen decides the set of zones."""

    conditions: tuple[Literal, ...]
    places: OneOf
    sets: dict[int, int]


@dataclass(frozen=True, eq=False)
class Phase:
    task: int
    stage: Stage
    arm: int
    happens: Literal
    begin: Any
    end: Any
    size: Any  # None for a wait, which has no variable of its own
    cases: list[Case]


def occupancy(model: Variables) -> dict[Phase, dict[int, Literal]]:
    """For each phase, the zones that it may take, each with a literal that is true whenever it does."""
    masks = model.instance.tables.zones.masks
    if len(masks) == 1:
        return {}
    phases = [phase for task in range(model.size) for phase in _phases(model, task)]
    holds = ((masks[:, :, None] >> np.arange(WORD_BITS)) & 1).reshape(len(masks), -1).astype(bool)
    entered = [
        sorted({0}.union(*(case.sets.values() for phase in phases if phase.arm == arm for case in phase.cases)))
        for arm in range(2)
    ]
    zones = telling_zones(holds[entered[0]], holds[entered[1]])
    zones_in = [{zone for zone in zones if row[zone]} for row in holds]
    found: dict[Phase, dict[int, Literal]] = {}
    for phase in phases:
        made: dict[tuple[frozenset[int], ...], Literal] = {}
        for zone in sorted(set().union(*(zones_in[number] for case in phase.cases for number in case.sets.values()))):
            takers = tuple(
                frozenset(place for place, number in case.sets.items() if zone in zones_in[number])
                for case in phase.cases
            )
            if takers not in made:
                made[takers] = _presence(model, phase, takers)
            found.setdefault(phase, {})[zone] = made[takers]
    return found


def _phases(model: Variables, task: int) -> Iterator[Phase]:
    tables, times, logic = model.instance.tables, model.times[task], model.logic
    for arm, on_arm in model.arms(task).items():
        stations, home, zones = model.usable(task, arm), tables.stations.homes[arm], tables.zones

        def case(places: OneOf, row: Any, *conditions: Literal, arm: int = arm, home: int = home) -> Case:
            possible = {
                place: at for place, at in places.items() if place == HOME or tables.stations.usable[arm, place]
            }
            return Case(conditions, possible, {place: int(row[home if place == HOME else place]) for place in possible})

        work = int(tables.tasks.duration[arm, task])
        moves = [case(model.goes_to[task], zones.moving[arm, station], at) for station, at in stations.items()]
        yield Phase(
            task, Stage.WAIT, arm, on_arm, times.arrive, times.start, None, [case(stations, zones.waiting[arm])]
        )
        yield Phase(task, Stage.WORK, arm, on_arm, times.start, times.end, work, [case(stations, zones.working[arm])])
        yield Phase(task, Stage.MOVE, arm, on_arm, times.end, times.onward, times.move_out, moves)
        if model.via_home[task] is not False:
            from_home = [case(stations, zones.moving[arm, home])]
            happens = logic.both(on_arm, model.via_home[task])
            yield Phase(task, Stage.FROM_HOME, arm, happens, times.leaves_home, times.arrive, times.move_in, from_home)


def _presence(model: Variables, phase: Phase, takers: tuple[frozenset[int], ...]) -> Literal:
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
