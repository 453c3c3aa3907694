"""What a study may spend, and the solves that it spends it on."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterator
from dataclasses import replace

from frida_studio.errors import NoPlanError
from frida_studio.formats.project_file import Work
from frida_studio.model import Objective, Project, Settings, Strategy
from frida_studio.planning import Plan, Problem, Status
from frida_studio.planning.checking.checker import check_plan
from frida_studio.planning.compiling.fingerprint import fingerprint
from frida_studio.planning.explaining.diagnosis import plannable_problem
from frida_studio.planning.explaining.impossibility import why_no_plan
from frida_studio.planning.moving.mover import Attempt, attempt
from frida_studio.planning.moving.narrowing import searched_in_turn
from frida_studio.planning.plan import as_planned
from frida_studio.solver import Preparation, solve_problem
from frida_studio.solver.retiming import retimed
from frida_studio.solver.state.budget import Budget
from frida_studio.watch import QUIET_S, Watch, paced, unwatched

MIN_SOLVE_S = 0.001
MAX_SEQUENCES = 4
"""So many sequences of one variant are given to the motion planner before it counts as having no plan."""
WORK_PER_REAL_TASK = 0.015
"""What compiling or moving counts for on real arms."""
AMPLE_S = 0.7
"""The seconds for ten full runs of annealing on thirty tasks. It grows with the cube of their number."""


def ample_s(problem: Problem) -> float:
    """The seconds that a solve needs. With less, results differ too much by chance to be compared."""
    return AMPLE_S * (len(problem.tasks) / 30) ** 3


def estimates_of(problem: Problem) -> Problem:
    """What candidates are compared on. On real arms its plans have no motion, and must not be shown."""
    if not problem.scene:
        return problem
    *preferred, last = searched_in_turn(problem)
    return next((each for each in preferred if not why_no_plan(each)), last)


def current_plan(work: Work) -> Plan | None:
    return work.plan if work.plan and work.plan.fingerprint in (None, fingerprint(work.project)) else None


def as_compared(work: Work) -> Project:
    """The project with as many products per cycle as the plan at hand has."""
    return as_planned(work.project, plan) if (plan := current_plan(work)) else work.project


def compared_objective(work: Work) -> Objective:
    """The objective of the plan at hand, or else the project's.

    `travel` becomes `makespan`, as studies compare times.
    """
    objective = (current_plan(work) or work.project.settings).objective
    return Objective.MAKESPAN if objective is Objective.TRAVEL else objective


def adopted(problem: Problem, plan: Plan, objective: Objective) -> Plan | None:
    """The plan for another problem, without its bound and status. None if it is not valid there."""
    plan = problem.stamped(replace(plan, objective=objective, status=Status.FEASIBLE, lower_bound_ms=0))
    return None if check_plan(problem, plan) else plan


class UnmovedError(NoPlanError):
    """The motion planner has failed on the best sequences of a variant, which proves nothing of the others."""

    def __init__(self, last: Attempt) -> None:
        super().__init__("No sequence was found that the real arms can follow.", *last.reasons, impossible=False)
        self.last = last


class Effort(Budget):
    """A study's budget: in seconds or, if it must repeat exactly, in units of work on one worker."""

    def __init__(
        self, work: Work, limit: float, stop: threading.Event, counts_work: bool = False, show: Watch = unwatched
    ) -> None:
        super().__init__(limit, counts_work, stop.is_set)
        self.stop, self._show = stop, show
        self.objective = compared_objective(work)
        self._given = work.project.settings
        self._workers = 1 if counts_work else self._given.workers
        self.spent_preparing = 0.0

    @contextlib.contextmanager
    def on_one_worker(self) -> Iterator[None]:
        """Leave the other cores to other processes for a while."""
        workers, self._workers = self._workers, 1
        try:
            yield
        finally:
            self._workers = workers

    def preparation(self) -> Watch:
        """A watch that raises `NoPlanError` on a stop, and if what is left of the time is too short."""
        return Preparation(self._settings(self.limit, 0), self.stop, paced(self._show, QUIET_S), self._started)

    def motion_watch(self) -> Watch:
        """As `preparation`. A motion's progress is uneven, so it says nothing of the time that is still needed."""
        watch = self.preparation()
        return lambda subject, _: watch(subject, 0)

    def spend_on_motion(self, project: Project, problem: Problem) -> None:
        """Count the work of compiling a variant, or of moving one sequence."""
        self.spend(WORK_PER_REAL_TASK * len(problem.tasks) * project.has_real_arms)

    def prepare(self, project: Project) -> Problem:
        """Compile a variant within the budget.

        Raises `NoPlanError` if it has no plan, on a stop, or if time is short.
        """
        before = self.used
        try:
            return plannable_problem(project, self.preparation())
        finally:
            self.spent_preparing += self.used - before

    def solve(self, problem: Problem, amount: float, start_from: Plan | None, seed: int = 0) -> Plan:
        """Solve for a share of the budget.

        The result is never worse than a valid `start_from`. Raises `NoPlanError`.
        """
        self.spend(amount)
        if start_from and not problem.scene:
            start_from = replace(start_from, motion=None)
        return solve_problem(problem, self._settings(amount, seed), start_from=start_from, stop=self.stop)

    def confirm(self, problem: Problem, sequence: Plan, amount: float, unshared: set[tuple[int, int]]) -> Plan:
        """A plan of the estimates as one with a checked motion. In the top view it is that already.

        What cannot be moved is ruled out, and the search gets `amount` for another sequence. Carries that turn
        out not to share a hand are added to `unshared`. Raises `NoPlanError`.
        """
        if not problem.scene:
            return sequence
        estimates, watch = replace(estimates_of(problem), unshared=frozenset(unshared)), self.motion_watch()
        for left in reversed(range(MAX_SEQUENCES)):
            found = attempt(problem, sequence, watch)
            if found.plan:
                return found.plan.with_bound(sequence.lower_bound_ms * (left == MAX_SEQUENCES - 1))
            narrower = next((each for each in found.narrowings(estimates) if not why_no_plan(each)), None)
            if narrower is None or not left:
                break
            unshared |= narrower.unshared
            estimates, sequence = narrower, self.solve(narrower, amount, sequence)
        raise UnmovedError(found)

    def carried_over(self, problem: Problem, plan: Plan | None, amount: float) -> Plan | None:
        """The plan if it is valid for the problem, or else its sequence timed anew, or else None."""
        if plan is None or plan.products_per_cycle != problem.products_per_cycle:
            return None
        if valid := adopted(problem, plan, self.objective):
            return plan if (plan.fingerprint, plan.objective) == (valid.fingerprint, valid.objective) else valid
        self.spend(amount)
        with contextlib.suppress(NoPlanError):
            return retimed(problem, plan, self.objective, self.stop, amount if self.counts_work else None, amount)
        return None

    def _settings(self, amount: float, seed: int) -> Settings:
        amount = max(MIN_SOLVE_S, amount)
        limit = {"work_limit" if self.counts_work else "time_limit_s": amount, "workers": self._workers}
        seed = (self._given.seed + seed) % 2**31
        return self._given.overridden(objective=self.objective, strategy=Strategy.AUTO, seed=seed, **limit)
