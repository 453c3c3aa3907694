"""A thin layer over CP-SAT in which a fixed literal is a plain `bool` and adds nothing to the model."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ortools.sat.python import cp_model

from frida_studio.solver.state.budget import Budget

Literal = Any
"""A Boolean variable, its negation, or a `bool`."""
OneOf = dict[int, Literal]
"""Exactly one of the literals is true."""

WORK_PER_STATEMENT = 1e-5


def negated(literal: Literal) -> Literal:
    return not literal if isinstance(literal, bool) else ~literal


class Logic:
    """Raises `OutOfBudgetError` when the budget ends in the middle of building."""

    def __init__(self, budget: Budget) -> None:
        self.model = cp_model.CpModel()
        self.budget = budget
        self._statements = 0

    def _count(self) -> None:
        self._statements += 1
        if self._statements % 200 == 0:
            self.budget.spend(200 * WORK_PER_STATEMENT)
            self.budget.require()

    def flag(self) -> Literal:
        self._count()
        return self.model.new_bool_var("")

    def integer(self, low: int, high: int) -> cp_model.IntVar:
        self._count()
        return self.model.new_int_var(int(low), int(max(low, high)), "")

    def equal_to(self, expression: Any, low: int, high: int) -> cp_model.IntVar:
        variable = self.integer(low, high)
        self.model.add(variable == expression)
        return variable

    def one_of(self, keys: Iterable[int]) -> OneOf:
        ordered = sorted(keys)
        if len(ordered) == 1:
            return {ordered[0]: True}
        if len(ordered) == 2:
            first = self.flag()
            return {ordered[0]: first, ordered[1]: ~first}
        literals = {key: self.flag() for key in ordered}
        self.model.add_exactly_one(literals.values())
        return literals

    def implies(self, conditions: Iterable[Literal], *outcomes: Literal) -> None:
        """If all the conditions hold, so does one of the outcomes."""
        literals = [*(negated(condition) for condition in conditions), *outcomes]
        if not any(literal is True for literal in literals):
            self._count()
            self.model.add_bool_or([literal for literal in literals if literal is not False])

    def require(self, constraint: Any, *conditions: Literal) -> None:
        if not any(condition is False for condition in conditions):
            self._count()
            self.model.add(constraint).only_enforce_if([condition for condition in conditions if condition is not True])

    def both(self, first: Literal, second: Literal) -> Literal:
        if isinstance(first, bool) or isinstance(second, bool):
            return (first and second) if isinstance(first, bool) else (second and first)
        result = self.flag()
        self.implies([first, second], result)
        self.implies([result], first)
        self.implies([result], second)
        return result

    def either(self, literals: Iterable[Literal]) -> Literal:
        neither: Literal = True
        for literal in literals:
            neither = self.both(neither, negated(literal))
        return negated(neither)

    def same_key(self, condition: Literal, first: OneOf, second: OneOf) -> None:
        if first is second:
            return
        for one, other in ((first, second), (second, first)):
            for key in one.keys() & other.keys():
                self.implies([condition, one[key]], other[key])
            if not one.keys() <= other.keys():
                self.implies([condition], *(at for key, at in one.items() if key in other))

    def interval(self, begin: Any, size: Any, end: Any, present: Literal) -> cp_model.IntervalVar:
        self._count()
        if present is True:
            return self.model.new_interval_var(begin, size, end, "")
        return self.model.new_optional_interval_var(begin, size, end, present, "")

    def no_overlap(self, *intervals: cp_model.IntervalVar) -> None:
        self._count()
        self.model.add_no_overlap(intervals)


def chosen(literals: OneOf, values: Any) -> Any:
    """The value at the key whose literal is true."""
    return cp_model.LinearExpr.weighted_sum(list(literals.values()), [int(values[key]) for key in literals])
