"""Raising the lower bound toward the incumbent, in steps that can be interrupted and resumed."""

from __future__ import annotations

from ortools.sat.python import cp_model

from frida_studio.solver.bounds.flow import flow_bound
from frida_studio.solver.bounds.spacing import PARAMETERS, Spacing
from frida_studio.solver.cpsat.neighbourhoods import time_exactly
from frida_studio.solver.cpsat.running import run
from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.kernels.state import NEVER
from frida_studio.solver.state.budget import Budget
from frida_studio.solver.state.incumbent import Incumbent

MAX_OPTIONS = 300
"""The stations of all choices together. The model of spacing grows with their square."""
FIRST_STEP, SHRINKING = 0.5, 0.7
"""The share of the gap that one step tries to close, and what is left of that after a step that was too long."""
LAST_STEP = 0.05
"""Of the best plan's period. A smaller gap is taken in one step."""
TIMING_SHARE = 0.5


class Bounds:
    """Both methods raise `OutOfBudgetError`, and do nothing without a plan to work toward."""

    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent, self.instance = incumbent, incumbent.instance
        self.has_flow_bound = False
        options = sum(map(len, self.instance.options.stations))
        self.may_space = not self.instance.tables.minimises_travel and options <= MAX_OPTIONS
        """Whether the spacing of tasks may yet give a higher bound."""
        self.step = FIRST_STEP
        self.least_met = NEVER
        """The least period that the spacing is known to allow."""

    def raise_by_flow(self, budget: Budget) -> None:
        incumbent, unit = self.incumbent, self.instance.unit_ms
        if incumbent.best and not (self.has_flow_bound or incumbent.is_proved):
            incumbent.raise_bound(flow_bound(self.instance, incumbent.best.value_ms // unit, budget) * unit)
            self.has_flow_bound = True

    def raise_by_spacing(self, budget: Budget) -> None:
        """CP-SAT's own bound does not move until it has ended, so it is asked for ever higher ceilings in turn."""
        incumbent, unit = self.incumbent, self.instance.unit_ms
        if self.instance.problem.may_overlap:
            self._close_in(budget)
            return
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

    def _close_in(self, budget: Budget) -> None:
        """Where products overlap: ask only whether a ceiling can be met, and time each answer as a plan.

        Minimising would creep by a millisecond at a time. And among tight time windows, which annealing seldom gets
        through, these answers are the best source of plans.
        """
        incumbent, unit, has_gained = self.incumbent, self.instance.unit_ms, False
        while self.may_space and incumbent.best and not incumbent.is_proved:
            bound, best = incumbent.bound_ms // unit, incumbent.best.value_ms // unit
            top = min(best, self.least_met)
            if top <= bound:
                self.may_space = False
                return
            is_last = best <= self.least_met and (has_gained or best - bound <= LAST_STEP * best)
            ceiling = top - 1 if is_last else bound + int(self.step * (top - bound))
            spacing = Spacing(self.instance, bound, ceiling, budget)
            status, found = spacing.solve(budget)
            if found:
                self.least_met = found.period
                has_gained = time_exactly(incumbent, found.solution, budget.part(TIMING_SHARE * budget.left))
            elif status == cp_model.INFEASIBLE:
                incumbent.raise_bound((ceiling + 1) * unit)
            else:
                self.step *= SHRINKING
                return


def least_spaced_period(instance: Instance, floor: int, ceiling: int, budget: Budget) -> int | None:
    """The least period that `Spacing` allows, or one above the ceiling if none fits. None if out of budget."""
    spacing, found = Spacing(instance, floor, ceiling, budget), []
    model = spacing.logic.model
    model.minimize(spacing.period)
    status = run(model, budget, lambda value: found.append(value(spacing.period)), **PARAMETERS)
    return {cp_model.OPTIMAL: min(found, default=None), cp_model.INFEASIBLE: ceiling + 1}.get(status)
