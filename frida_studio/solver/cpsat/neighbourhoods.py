"""Large neighbourhood search: CP-SAT plans a few jobs anew while the rest of the best plan keeps its order."""

from __future__ import annotations

from dataclasses import replace
from random import Random

from ortools.sat.python import cp_model

from frida_studio.planning import Plan, Settings, StationKind
from frida_studio.solver.cpsat.model import PlanModel
from frida_studio.solver.cpsat.running import QUICK, Values, run
from frida_studio.solver.cpsat.scope import Scope, around, step_back_options
from frida_studio.solver.encoding.solutions import solution_of
from frida_studio.solver.kernels.state import Solution
from frida_studio.solver.state.budget import Budget
from frida_studio.solver.state.incumbent import Incumbent

MOST_STATIONS = 10
SLACK = 12


def time_exactly(incumbent: Incumbent, solution: Solution, budget: Budget) -> bool:
    """Offer the best timing of a solution's routes, with any stages and steps aside. True on an improvement."""
    instance = incumbent.instance
    scope = replace(around(instance, solution, set(), set(), 0), via_home=[step_back_options(instance)] * instance.size)
    if not scope.options.is_open:
        return False
    model, gains = PlanModel(instance, scope, Settings(), budget, incumbent.best), []
    model.minimise_in_turn()
    run(model.cp, budget, lambda value: gains.append(incumbent.offer(model.plan(value))), **QUICK)
    return any(gains)


class Neighbourhoods:
    """The number of jobs that are freed grows while CP-SAT exhausts them, and shrinks when it does not."""

    def __init__(self, incumbent: Incumbent, settings: Settings, random: Random) -> None:
        self.incumbent, self.instance, self.settings, self.random = incumbent, incumbent.instance, settings, random
        self.job_count = 3.0
        self.step_length = 0.5 + self.instance.size / 60
        self.retimed: tuple[int, int, int] | None = None

    def step(self, budget: Budget) -> bool:
        """Exact timing for a best plan that has not had it, or else one neighbourhood. True on an improvement."""
        plan = self.incumbent.best
        assert plan is not None
        solution, budget = solution_of(self.instance, plan), budget.part(self.step_length)
        if self.retimed != plan.merit:
            self.retimed = plan.merit
            return self._improve(plan, around(self.instance, solution, set(), set(), 0), budget)[0]
        gained, exhausted = self._improve(plan, self._neighbourhood(solution), budget)
        self.job_count = min(len(self.instance.problem.jobs), max(1.0, self.job_count * (1.15 if exhausted else 0.8)))
        return gained

    def _neighbourhood(self, solution: Solution) -> Scope:
        """Jobs that follow each other in time, or jobs from anywhere; with their trays and cameras."""
        problem, random = self.instance.problem, self.random
        in_order = list(
            dict.fromkeys(
                problem.job_of[task] for task in solution.order.tolist() if not self.instance.is_optional[task]
            )
        )
        count = min(len(in_order), round(self.job_count))
        first = random.randrange(len(in_order))
        jobs = set((in_order * 2)[first : first + count] if random.random() < 0.7 else random.sample(in_order, count))
        jobs |= {
            problem.job_of[task]
            for pair in problem.partners
            if jobs & {problem.job_of[each] for each in pair}
            for task in pair
        }
        choices = {problem.tasks[task].choice for job in jobs for task in problem.jobs[job]}
        choices |= {tray for choice in choices for tray in problem.choices[choice].among}
        if random.random() < 0.8:
            choices = {choice for choice in choices if problem.choices[choice].kind is not StationKind.FIXTURE}
        scope = around(self.instance, solution, jobs, choices, SLACK)
        for choice in sorted(choices):
            others = sorted(scope.options.stations[choice] - {int(solution.station[choice])})
            scope.options.stations[choice] -= set(random.sample(others, max(0, len(others) - MOST_STATIONS)))
        return scope

    def _improve(self, plan: Plan, scope: Scope, budget: Budget) -> tuple[bool, bool]:
        """Whether the scope held a better plan, and whether it was searched to the end."""
        model = PlanModel(self.instance, scope, self.settings, budget, plan)
        model.minimise_in_turn()
        gains = []

        def offer(value: Values) -> None:
            gains.append(self.incumbent.offer(model.plan(value)))

        status = run(model.cp, budget, offer, random_seed=self.random.randrange(2**31), **QUICK)
        if any(gains) and status == cp_model.OPTIMAL and self.incumbent.best:
            self.retimed = self.incumbent.best.merit
        return any(gains), status == cp_model.OPTIMAL
