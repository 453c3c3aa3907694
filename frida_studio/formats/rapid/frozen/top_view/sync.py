"""The interlocks of a top-view program: where each arm must wait for the other.

An arm counts the phases that it has left behind: `steps` for each product, on through all products. It waits only
between phases, while it stands still, and reports a phase as left only when it is free to begin the next.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from frida_studio.errors import NoPlanError
from frida_studio.geometry.footprints import clear_of, hull_core
from frida_studio.model import Arm, Project
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.analysis.waiting.dependencies import Dependency, dependencies
from frida_studio.planning.playback.top_view import Playback
from frida_studio.planning.timeline import Activity, Phase, overlaps, station_name


@dataclass(frozen=True)
class TopViewGate:
    """An interlock before a phase: wait until the other arm's count for the same product has reached `step`."""

    step: int
    cause: Dependency
    is_mutual: bool = False
    """Whether the other arm waits for this one at the same instant. Each then reports before it waits."""


@dataclass(frozen=True)
class Synchronisation:
    gates: dict[Arm, dict[int, TopViewGate]]
    """Each arm's interlocks, by the index of the phase in `Analysis.phases`."""
    entry: dict[Arm, TopViewGate | None]
    """Each arm's interlock before its move from home to the first product's first station."""
    reports: dict[Arm, set[int]]
    """The indices of the phases before which the other arm needs a report."""


def synchronise(project: Project, analysis: Analysis) -> Synchronisation:
    runs = {arm: _claiming_ahead(analysis.phases[arm]) for arm in Arm}
    if any(overlaps(runs[Arm.LEFT], runs[Arm.RIGHT], analysis.plan.period_ms)):
        raise NoPlanError(
            "This plan relies on timing alone: an arm moves toward a waiting point that is still taken "
            "when it sets off. In the zone tables, each move must include the zones of waiting at its end.",
            impossible=False,
        )
    _require_clear_ways_home(project, analysis)
    found = dependencies(analysis.problem, analysis.plan, runs)
    gates, entry = {}, {}
    for arm in Arm:
        gates[arm], entry[arm] = _needed_gates(
            runs[arm], runs[arm.other], [each for each in found if each.second.arm is arm]
        )
    for arm in Arm:
        steps, other_steps = len(runs[arm]), len(runs[arm.other])
        for index, gate in gates[arm].items():
            products_on, other_index = divmod(gate.step, other_steps)
            other = gates[arm.other].get(other_index)
            if other and other.step + products_on * steps == index:
                gates[arm][index] = replace(gate, is_mutual=True)
    reports = {arm: {gate.step % len(runs[arm]) for gate in gates[arm.other].values()} for arm in Arm}
    return Synchronisation(gates, entry, reports)


def _claiming_ahead(run: list[Phase]) -> list[Phase]:
    """The phases, with each move also holding the zones of the wait at its end, as an arm cannot stop in mid-move."""
    return [
        replace(phase, zones=phase.zones | following.zones) if phase.activity is Activity.TRAVELLING else phase
        for phase, following in zip(run, run[1:] + run[:1], strict=True)
    ]


def _needed_gates(
    run: list[Phase], other: list[Phase], needs: list[Dependency]
) -> tuple[dict[int, TopViewGate], TopViewGate | None]:
    """The interlocks that no earlier one implies, in this product or the last, and the one at the program's entry.

    With two arms that is the only redundancy: a chain of waits to and fro never implies more than its last link.
    """
    index_of = {phase: index for phases in (run, other) for index, phase in enumerate(phases)}
    wanted = [
        (index_of[need.second], TopViewGate(index_of[need.first] + 1 - need.cycles * len(other), need))
        for need in needs
    ]
    if not wanted:
        return {}, None
    last = max((gate for _, gate in wanted), key=lambda gate: gate.step)
    gates, reached = {}, last.step - len(other)
    entry = replace(last, step=reached) if reached > 0 else None
    for index, gate in sorted(wanted, key=lambda item: (item[0], -item[1].step)):
        if gate.step > reached:
            gates[index], reached = gate, gate.step
    return gates, entry


def _require_clear_ways_home(project: Project, analysis: Analysis) -> None:
    """Refuse a plan in which the zones of an arm's first wait do not cover its way there from home."""
    if not project.sweeps_drawing:
        return
    robot, playback = project.robot, Playback(project, analysis)
    for first in (run[0] for run in analysis.phases.values() if run):
        way = hull_core(robot, first.arm, robot[first.arm].home, playback.way(first)[0])
        free = (phase for phase in analysis.phases[first.arm.other] if not phase.zones & first.zones)
        if not np.all(clear_of(robot, way, [hull_core(robot, phase.arm, *playback.way(phase)) for phase in free])):
            raise NoPlanError(
                f"The {first.arm} arm's way from its home to {station_name(analysis.problem, first.visit)} crosses "
                "the other arm's work, so this cycle cannot be started safely. "
                "Move that home outward, or solve for makespan.",
                impossible=False,
            )
