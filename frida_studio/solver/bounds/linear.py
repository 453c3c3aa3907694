"""A linear program that gives a lower bound on its minimum, whatever the tolerances of its solver."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
from ortools.linear_solver.python import model_builder_helper as glop

from frida_studio.solver.state.budget import Budget, OutOfBudgetError

Terms = Iterable[tuple[int, int]]
"""Variables, each at most once, with their coefficients."""

WORK_PER_VARIABLE = 5e-5
MAX_VARIABLES = 100_000
ROUNDING = 1e-9
"""Relative to the terms of a sum: far more than floating point can lose in it."""


class LinearProgram:
    """Each variable lies between 0 and a limit. Raises `OutOfBudgetError` when it outgrows budget or memory."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.model = glop.ModelBuilderHelper()
        self.limits: list[int] = []
        self.rows: list[tuple[int, bool]] = []
        self.entries: list[tuple[int, int, int]] = []

    def variable(self, limit: int = 1) -> int:
        number = int(self.model.add_var())
        self.model.set_var_lower_bound(number, 0)
        self.model.set_var_upper_bound(number, limit)
        self.limits.append(limit)
        if number > MAX_VARIABLES:
            raise OutOfBudgetError
        if number % 1_000 == 999:
            self.budget.spend(1_000 * WORK_PER_VARIABLE)
            self.budget.require()
        return number

    def equal(self, terms: Terms, total: int = 0) -> None:
        self._add_row(terms, total, is_equation=True)

    def at_most(self, terms: Terms, total: int = 0) -> None:
        self._add_row(terms, total, is_equation=False)

    def _add_row(self, terms: Terms, total: int, is_equation: bool) -> None:
        row = self.model.add_linear_constraint()
        self.model.set_constraint_lower_bound(row, total if is_equation else -math.inf)
        self.model.set_constraint_upper_bound(row, total)
        self.rows.append((total, is_equation))
        for variable, factor in terms:
            self.model.add_term_to_constraint(row, variable, factor)
            self.entries.append((row, variable, factor))

    def least(self, variable: int) -> int:
        """An integer lower bound on the variable.

        Any dual values give a valid bound, so it is recomputed from the solver's rather than taken on trust.
        """
        self.model.set_var_objective_coefficient(variable, 1)
        solver = glop.ModelSolverHelper("glop")
        with self.budget.enforced(solver.interrupt_solve):
            solver.solve(self.model)
        if solver.status() != glop.SolveStatus.OPTIMAL:
            self.budget.require()
            return 0
        totals, is_equation = np.array(self.rows).T
        prices = np.where(is_equation, solver.dual_values(), np.minimum(0, solver.dual_values()))
        rows, columns, factors = np.array(self.entries).T
        costs = -np.bincount(columns, prices[rows] * factors, len(self.limits))
        costs[variable] += 1
        terms = np.concatenate([prices * totals, np.minimum(0, costs) * self.limits])
        return math.ceil(float(terms.sum() - ROUNDING * (1 + np.abs(terms).sum() + self.limits[variable])))
