"""Raising the lower bound toward the incumbent, in steps that can be interrupted and resumed."""

from __future__ import annotations

from typing import Any

from ortools.sat.python import cp_model

from frida_studio.solver.bounds.flow import flow_bound
from frida_studio.solver.bounds.spacing import Spacing
from frida_studio.solver.cpsat.running import run
from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.state.budget import Budget
from frida_studio.solver.state.incumbent import Incumbent

MAX_OPTIONS = 300
"""The stations of all choices together. The model of spacing grows with their square."""
FIRST_STEP, SHRINKING = 0.5, 0.7
"""The share of the gap that one step tries to close, and what is left of that after a step that was too long."""
LAST_STEP = 0.05
"""Of the best plan's period. A smaller gap is taken in one step."""
PARAMETERS: dict[str, Any] = {"linearization_level": 0, "cp_model_presolve": False}
"""With presolve, each proof of infeasibility would have to be confirmed without it."""


class Bounds:
    """Both methods raise `OutOfBudgetError`, and do nothing without a plan to work toward."""

    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent, self.instance = incumbent, incumbent.instance
        self.has_flow_bound = False
        options = sum(map(len, self.instance.options.stations))
        self.may_space = not self.instance.tables.minimises_travel and options <= MAX_OPTIONS
        """Whether the spacing of tasks may yet give a higher bound."""
        self.step = FIRST_STEP

    def raise_by_flow(self, budget: Budget) -> None:
        incumbent, unit = self.incumbent, self.instance.unit_ms
        if incumbent.best and not (self.has_flow_bound or incumbent.is_proved):
            incumbent.raise_bound(flow_bound(self.instance, incumbent.best.value_ms // unit, budget) * unit)
            self.has_flow_bound = True

    def raise_by_spacing(self, budget: Budget) -> None:
        """CP-SAT's own bound does not move until it has ended, so it is asked for ever higher ceilings in turn."""
        incumbent, unit = self.incumbent, self.instance.unit_ms
        while self.may_space and incumbent.best and not incumbent.is_proved:
            bound, best = incumbent.bound_ms // unit, incumbent.best.value_ms // unit
            is_last = best - bound <= LAST_STEP * best
            ceiling = best - 1 if is_last else bound + int(self.step * (best - bound))
            least = least_spaced_period(self.instance, bound, ceiling, budget)
            if least is None:
                self.step *= SHRINKING
                return
            self.may_space = least > ceiling
            incumbent.raise_bound(least * unit)


def least_spaced_period(instance: Instance, floor: int, ceiling: int, budget: Budget) -> int | None:
    """The least period that `Spacing` allows, or one above the ceiling if none fits. None if out of budget."""
    spacing, found = Spacing(instance, floor, ceiling, budget), []
    model = spacing.logic.model
    model.minimize(spacing.period)
    status = run(model, budget, lambda value: found.append(value(spacing.period)), **PARAMETERS)
    return {cp_model.OPTIMAL: min(found, default=None), cp_model.INFEASIBLE: ceiling + 1}.get(status)
