"""The interference zones that each phase of each task may occupy."""

from __future__ import annotations

import numpy as np

from frida_studio.planning import telling_zones
from frida_studio.solver.cpsat.logic import Literal
from frida_studio.solver.cpsat.phases import ModelPhase, TaskPhases
from frida_studio.solver.cpsat.variables import Variables
from frida_studio.solver.encoding.zone_tables import WORD_BITS


def zone_use(model: Variables) -> dict[ModelPhase, dict[int, Literal]]:
    """For each phase, the zones that it may take, each with a literal that is true whenever it does."""
    masks = model.instance.tables.zones.masks
    if len(masks) == 1:
        return {}
    phases = [phase for task in range(model.size) for arm in model.arms(task) for phase in TaskPhases(model, task, arm)]
    holds = ((masks[:, :, None] >> np.arange(WORD_BITS)) & 1).reshape(len(masks), -1).astype(bool)
    entered = [
        sorted({0}.union(*(case.sets.values() for phase in phases if phase.arm == arm for case in phase.cases)))
        for arm in range(2)
    ]
    zones = telling_zones(holds[entered[0]], holds[entered[1]])
    zones_in = [{zone for zone in zones if row[zone]} for row in holds]
    found: dict[ModelPhase, dict[int, Literal]] = {}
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


def _presence(model: Variables, phase: ModelPhase, takers: tuple[frozenset[int], ...]) -> Literal:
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
