"""A CP-SAT model of the plans within a scope: building it, hinting a known plan, and reading plans off it."""

from __future__ import annotations

from typing import Any

from ortools.sat.python import cp_model

from frida_studio.planning import Objective, Plan, Settings
from frida_studio.solver.cpsat import rules
from frida_studio.solver.cpsat.choices import NO_ARM, Choices
from frida_studio.solver.cpsat.logic import Literal, Logic, OneOf
from frida_studio.solver.cpsat.pairs import phases_take_turns
from frida_studio.solver.cpsat.running import Values
from frida_studio.solver.cpsat.scope import Scope, arcs_of, rounds
from frida_studio.solver.cpsat.variables import Variables
from frida_studio.solver.cpsat.zones import arms_keep_apart
from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.encoding.solutions import plan_of, set_lingering, solution_of
from frida_studio.solver.kernels.state import MIN_DELAY, Solution, new_solution, zeros
from frida_studio.solver.state.budget import Budget

MAX_TASKS_BY_PAIRS = 10
"""Up to here even the whole model is proved sooner with an either-or for each pair of phases."""
MAX_OBJECTIVE = 2**61
"""CP-SAT refuses a sum that could overflow."""


class PlanModel:
    """Admits only plans as good as the known one. That plan itself stays in, so "infeasible" would expose a fault."""

    def __init__(
        self, instance: Instance, scope: Scope, settings: Settings, budget: Budget, known: Plan | None
    ) -> None:
        self.instance, self.logic = instance, Logic(budget)
        self.variables = variables = Variables(self.logic, instance, scope, _longest_period(instance, known))
        by_pairs = scope.kept is not None or instance.size - len(instance.problem.changes) <= MAX_TASKS_BY_PAIRS
        for rule in (*rules.RULES, phases_take_turns if by_pairs else arms_keep_apart):
            rule(variables)
        if settings.all_different:
            variables.state_all_different()
        if settings.transitive_precedences:
            rules.state_implied_precedences(variables)
        if settings.prune_domains and any(len(row) > 1 for row in variables.leaving.values()):
            rules.prune_times(variables)
        travel = self.logic.equal_to(variables.travel, 0, 2 * variables.longest_period)
        self.figures = (travel, variables.period) if instance.tables.minimises_travel else (variables.period, travel)
        self.tie_break_limit = (2 * variables.longest_period + 1) * (variables.stages.most + 1)
        if variables.stages.most:
            self.figures = variables.period, variables.stages.highest * (2 * variables.longest_period + 1) + travel
        if known:
            self.logic.require(self.figures[0] <= known.value_ms // instance.unit_ms)
            self._hint(known)

    @property
    def cp(self) -> Any:
        return self.logic.model

    def minimise_in_turn(self) -> None:
        """The primary objective and then the tie-breaker, as one weighted sum."""
        weight = self.tie_break_limit
        fits = weight * self.variables.longest_period < MAX_OBJECTIVE
        self.cp.minimize(self.figures[0] * weight + self.figures[1] if fits else self.figures[0])
        self.halve_the_period()

    def halve_the_period(self) -> None:
        """Left to itself, CP-SAT lowers a period in milliseconds by one unit at a time."""
        self.cp.add_decision_strategy([self.variables.period], cp_model.CHOOSE_FIRST, cp_model.SELECT_LOWER_HALF)

    def plan(self, value: Values) -> Plan:
        variables, size = self.variables, self.instance.size
        start = zeros(2 * size)
        start[:size] = [value(times.start) for times in variables.times]
        start[size:] = [value(times.leaves_home) for times in variables.times]
        solution = read_solution(variables, value, start[:size].tolist())
        solution.via_home[:] = [value(via_home) for via_home in variables.via_home]
        for last, change in self.instance.problem.changes.items():
            solution.changes_early[last] = value(variables.is_done[change])
        stages = variables.stages
        set_lingering(self.instance, solution, lambda task: value(stages.of_section[stages.section[task]]))
        return plan_of(self.instance, solution, start, value(variables.period))

    def _hint(self, plan: Plan) -> None:
        variables, instance = self.variables, self.instance
        solution, hints = solution_of(instance, plan), {}
        done = {visit.task for route in plan.arms.values() for visit in route}

        def suggest(literal: Literal, truth: bool) -> None:
            if not isinstance(literal, bool):
                variable = literal if literal.index >= 0 else ~literal
                hints[variable.index] = variable, int(truth == (literal.index >= 0))

        def suggest_key(literals: OneOf, key: int) -> None:
            for candidate, literal in literals.items():
                suggest(literal, candidate == key)

        for first, second in arcs_of(instance, rounds(instance, solution)):
            suggest_key(variables.leaving[first], second)
        for task in range(instance.size):
            is_done = instance.problem.tasks[task].id in done
            suggest_key(variables.arms(task), int(solution.arm[task]) if is_done else NO_ARM)
            if not is_done:
                suggest_key(variables.leaving[task], task)
            suggest_key(variables.stations(task), int(solution.station[instance.problem.tasks[task].choice]))
            suggest(variables.via_home[task], bool(solution.via_home[task]))
        index = instance.problem.task_index
        visits = {index[visit.task]: visit for route in plan.arms.values() for visit in route if not visit.is_home}
        origin = visits[rules.anchor(variables)].start_ms if instance.objective is Objective.CYCLE else 0
        self.cp.add_hint(variables.period, plan.period_ms // instance.unit_ms)
        for task, visit in visits.items():
            if not isinstance(stage := variables.stages.of_section[variables.stages.section[task]], int):
                hints[stage.index] = stage, visit.stage
        for variable, hint in hints.values():
            self.cp.add_hint(variable, hint)
        for task, visit in visits.items():
            self.cp.add_hint(variables.times[task].start, (visit.start_ms - origin) // instance.unit_ms)


def read_solution(choices: Choices, value: Values, starts: list[int]) -> Solution:
    def taken(literals: OneOf) -> int:
        return next((key for key, literal in literals.items() if value(literal)), 0)

    solution = new_solution(choices.instance.tables)
    solution.order[:] = sorted(range(len(starts)), key=starts.__getitem__)
    solution.arm[:] = [taken(choices.arms(task)) for task in range(len(starts))]
    solution.station[:] = [taken(stations) for stations in choices.station_of_choice]
    return solution


def _longest_period(instance: Instance, known: Plan | None) -> int:
    """An upper bound on the period: if routes can be timed at all, then within the sum of both arms' busy times."""
    if known and instance.objective is not Objective.TRAVEL:
        return known.period_ms // instance.unit_ms
    tables = instance.tables
    visits = instance.size * (2 if instance.problem.homes else 1)
    travel = known.travel_ms // instance.unit_ms if known else visits * int(tables.stations.travel.max())
    longest = (
        int(tables.tasks.duration.max(axis=0).sum())
        + visits * tables.settle
        + travel
        + int(tables.rules.lags[:, MIN_DELAY].sum())
    )
    return max(longest, known.period_ms // instance.unit_ms if known else 0)
