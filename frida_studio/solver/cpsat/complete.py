"""Searches of the whole model, which can prove a plan optimal or show that there is none."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count
from random import Random
from typing import Any

from ortools.sat.python import cp_model

from frida_studio.errors import NoPlanError
from frida_studio.planning import Settings
from frida_studio.solver.cpsat.model import PlanModel
from frida_studio.solver.cpsat.running import run
from frida_studio.solver.cpsat.scope import everything
from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.state.budget import Budget
from frida_studio.solver.state.incumbent import Incumbent, SolverFaultError

FAILURES_PER_RESTART = 100


def prove(incumbent: Incumbent, settings: Settings, budget: Budget, **parameters: Any) -> None:
    """CP-SAT's own search: for the primary objective and, once that is proved, for the tie-breaker."""
    while not budget.is_over and _search(incumbent, _model(incumbent, settings, budget), budget, parameters):
        pass


def search_tree(incumbent: Incumbent, settings: Settings, budget: Budget) -> None:
    """Depth first without restarts: arms, then order, then stations, then times."""
    while not budget.is_over:
        model = _model(incumbent, settings, budget)
        _branch_in_order(model, None)
        if not _search(incumbent, model, budget, _fixed_search(settings.seed)):
            return


def search_with_restarts(incumbent: Incumbent, settings: Settings, budget: Budget, random: Random) -> None:
    """The same tree with arms and order tried at random, begun anew after a number of failures that follows Luby."""
    for length in luby():
        model = _model(incumbent, settings, budget)
        _branch_in_order(model, random)
        limit = {"max_number_of_conflicts": FAILURES_PER_RESTART * length, "cp_model_probing_level": 0}
        _search(incumbent, model, budget, _fixed_search(random.randrange(2**31)) | limit)
        if budget.is_over:
            return


def luby() -> Iterator[int]:
    """1, 1, 2, 1, 1, 2, 4, 1, …"""
    for number in count(1):
        yield from (2**power for power in range((number & -number).bit_length()))


def _model(incumbent: Incumbent, settings: Settings, budget: Budget) -> PlanModel:
    instance = incumbent.instance
    return PlanModel(instance, everything(instance, settings.prune_domains), settings, budget, incumbent.best)


def _fixed_search(seed: int) -> dict[str, Any]:
    return {"search_branching": cp_model.FIXED_SEARCH, "linearization_level": 0, "random_seed": seed}


def _branch_in_order(model: PlanModel, random: Random | None) -> None:
    variables = model.variables
    nodes = (*variables.depots, *range(variables.size))
    for groups in (variables.arm_of_job, [variables.leaving[node] for node in nodes], variables.station_of_choice):
        rows = [[literal for literal in group.values() if not isinstance(literal, bool)] for group in groups]
        if random:
            rows = [sorted(row, key=lambda _: random.random()) for row in rows]
        model.cp.add_decision_strategy(
            [literal for row in rows for literal in row], cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE
        )
    steps_back = [via_home for via_home in variables.via_home if not isinstance(via_home, bool)]
    model.cp.add_decision_strategy(steps_back, cp_model.CHOOSE_FIRST, cp_model.SELECT_MIN_VALUE)
    model.halve_the_period()


def _why_infeasible(instance: Instance) -> str:
    causes = []
    if not instance.tables.rules.is_plain:
        causes += ["a task exceeds its maximum delay", "a hand is not empty when its tool must be changed"]
    if instance.problem.unshared:
        causes.append("a hand holds a part that leaves no room for its next task")
    if not causes:
        return "Whichever arm does what, the two end up in each other's way or need a move that cannot be made."
    return (
        f"Whichever arm does what, {', '.join(causes)}, the two arms end up in each other's way, "
        "or one needs a move that cannot be made."
    )


def _search(incumbent: Incumbent, model: PlanModel, budget: Budget, parameters: dict[str, Any]) -> bool:
    """Returns whether it ran to the end."""
    unit, is_tie_break = incumbent.instance.unit_ms, incumbent.is_proved
    if is_tie_break:
        model.logic.require(model.figures[0] == incumbent.bound_ms // unit)
    else:
        model.logic.require(model.figures[0] >= incumbent.bound_ms // unit)
    model.cp.minimize(model.figures[is_tie_break])

    def on_bound(bound: float) -> None:
        # A bound beyond a checked plan is passed over: only a wrong "infeasible" gives one, and that is searched again.
        if not is_tie_break and math.isfinite(bound):
            bound_ms = math.ceil(bound - 1e-6) * unit
            if incumbent.best is not None and bound_ms <= incumbent.best.value_ms:
                incumbent.raise_bound(bound_ms)

    def on_solution(value: Any) -> None:
        incumbent.offer(model.plan(value))

    status = run(model.cp, budget, on_solution, on_bound, **parameters)
    if status == cp_model.INFEASIBLE:
        if incumbent.best is not None:
            raise SolverFaultError("The CP-SAT model excludes a plan that has passed the check.")
        raise NoPlanError(_why_infeasible(incumbent.instance))
    incumbent.is_finished |= status == cp_model.OPTIMAL and is_tie_break
    return bool(status == cp_model.OPTIMAL)
