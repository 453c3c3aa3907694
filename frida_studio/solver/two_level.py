"""Solving for real arms: the search works on estimates, and the motion planner moves its best sequences meanwhile.

The best true plan wins. What cannot be moved narrows the estimates, and the search starts again on those.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

from frida_studio.errors import NoPlanError
from frida_studio.planning import Arm, Plan, Problem, Settings, Status, Strategy
from frida_studio.planning.analysis.quality import SearchRecord
from frida_studio.planning.checking.checker import check_plan, faults_without_motion
from frida_studio.planning.explaining.impossibility import why_no_plan
from frida_studio.planning.moving.mover import Attempt, attempt
from frida_studio.planning.moving.narrowing import searched
from frida_studio.solver.search import team
from frida_studio.solver.search.preparation import Preparation
from frida_studio.solver.search.team import Progress
from frida_studio.watch import QUIET_S

SEARCH_SHARE = 0.85
"""Of the time that is left. The rest is for moving the last sequences."""
OVERRUN_S = 20
"""Without any plan yet, moving goes on for so long beyond the time limit."""
NEAR_BEST = 1.06
HOPE = 0.985
"""A sequence is moved if it would win with this share of the best ratio of true time to estimate that was seen."""
FINAL_SEQUENCES, FINAL_SEQUENCES_BY_WORK = 10, 3
MAX_FAILURES = 40
VARIETY_S = 0.6
"""Once the estimates are solved, searches of this length look for other sequences that are as good."""
POLL_S = 0.02


def solve_problem(
    problem: Problem,
    settings: Settings,
    *,
    start_from: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    preparation: Preparation | None = None,
    on_caveat: Callable[[str], None] | None = None,
    on_end: Callable[[SearchRecord], None] | None = None,
) -> Plan:
    """As `team.solve_problem`, in any collision mode. On real arms, each plan that is reported has a checked motion."""
    if problem.scene is None:
        return team.solve_problem(
            problem,
            settings,
            start_from=start_from,
            on_progress=on_progress,
            stop=stop,
            preparation=preparation,
            on_caveat=on_caveat,
            on_end=on_end,
        )
    solve = _Solve(problem, settings, on_progress, stop, preparation or Preparation(settings, stop))
    plan = solve.run(start_from)
    if on_caveat:
        for caveat in dict.fromkeys(solve.caveats()):
            on_caveat(caveat)
    if on_end:
        on_end(solve.record())
    return plan


class _OutOfTimeError(Exception):
    pass


class _Solve:
    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        on_progress: Callable[[Progress], None] | None,
        stop: threading.Event | None,
        preparation: Preparation,
    ) -> None:
        self.problem, self.settings, self.on_progress = problem, settings, on_progress
        self.stop, self.preparation = stop or threading.Event(), preparation
        self.best: Attempt | None = None
        self.failure: Attempt | None = None
        self.bound_ms = self.failures = self.rounds = 0
        self.ratio, self.found_s = float("inf"), 0.0
        self.first_s: float | None = None
        self.seen: set[Hashable] = set()
        self.waiting: list[Plan] = []
        self.told: list[str] = []
        self.records: list[SearchRecord] = []
        self._lock = threading.Lock()

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self.preparation.started

    @property
    def left_s(self) -> float:
        return float("inf") if self.settings.work_limit else self.settings.time_limit_s - self.elapsed_s

    @property
    def is_over(self) -> bool:
        return self.stop.is_set() or self.failures >= MAX_FAILURES or self.left_s < (0 if self.best else -OVERRUN_S)

    def run(self, start_from: Plan | None) -> Plan:
        self.preparation("motion", 0)
        if found := why_no_plan(self.problem, self.preparation):
            raise NoPlanError(*(issue.message for issue in found))
        if start_from:
            self._start_from(
                replace(start_from, objective=self.settings.objective, status=Status.FEASIBLE, lower_bound_ms=0)
            )
        whole = searched(self.problem)
        open_problems = [searched(self.problem, with_reserves=False), whole]
        open_problems = open_problems[open_problems[0].precedences == whole.precedences :]
        refusal = None
        while open_problems and not self.is_over:
            estimates, leaning = open_problems.pop(), self.best.sequence if self.best else start_from
            try:
                open_problems += reversed(self._round(estimates, leaning, estimates is whole))
            except NoPlanError as error:
                refusal = refusal or error
            except _FinishedError:
                break
        if self.best and self.best.plan:
            return self.best.plan.with_bound(self.bound_ms)
        raise self._refusal(refusal)

    def _start_from(self, plan: Plan) -> None:
        if not check_plan(self.problem, plan):
            self._adopt(Attempt(plan, replace(plan, fingerprint=self.problem.fingerprint)))
        elif not faults_without_motion(self.problem, plan):
            self._move(plan)
            self.failure, self.ratio = None, float("inf")

    def _round(self, estimates: Problem, leaning: Plan | None, is_whole: bool) -> list[Problem]:
        """The problems to go on with, the first to be tried first. Raises `_FinishedError` if none is needed."""
        self.waiting = []
        if self.best is None:
            narrower = self._searching(estimates, leaning, is_whole, self.settings.changed(workers=1), is_first=True)
            if narrower:
                return narrower
        records = len(self.records)
        narrower = self._searching(estimates, leaning, is_whole, self.settings)
        has_settled = any(record.has_settled for record in self.records[records:])
        may_vary = self.settings.strategy is Strategy.AUTO and not (self.settings.work_limit or has_settled)
        while may_vary and not narrower and not self.is_over and self.left_s > 2 * VARIETY_S:
            seen, brief = len(self.seen), self.settings.changed(strategy=Strategy.LOCAL)
            narrower = self._searching(estimates, None, False, brief, VARIETY_S)
            may_vary = len(self.seen) > seen or (self.best is None and self.failures < MAX_FAILURES // 4)
        if not narrower and self.best:
            raise _FinishedError
        return narrower

    def _searching(
        self,
        estimates: Problem,
        leaning: Plan | None,
        keeps_bound: bool,
        settings: Settings,
        limit_s: float | None = None,
        is_first: bool = False,
    ) -> list[Problem]:
        """One search, with its sequences moved. With `is_first`, it ends on its first one."""
        if self.is_over:
            return []
        limit_s = limit_s or (self.left_s + OVERRUN_S if is_first else SEARCH_SHARE * self.left_s)
        settings = settings.changed(seed=(settings.seed + self.rounds) % 2**31)
        settings = (
            settings
            if settings.work_limit
            else settings.changed(
                time_limit_s=min(max(limit_s, 0.05), settings.time_limit_s + OVERRUN_S * is_first, 86_400)
            )
        )
        self.rounds += not is_first
        halt = threading.Event()

        def note(progress: Progress) -> None:
            self.bound_ms = max(self.bound_ms, progress.lower_bound_ms * keeps_bound)
            if progress.plan:
                self._offer(progress.plan)
            if progress.plan and is_first:
                halt.set()

        with ThreadPoolExecutor(1, thread_name_prefix="frida-search") as pool:
            search = pool.submit(
                team.solve_problem,
                estimates,
                settings,
                start_from=leaning,
                on_progress=note,
                stop=halt,
                preparation=Preparation(settings.changed(work_limit=1), halt),
                on_caveat=None if is_first or limit_s == VARIETY_S else self.told.append,
                on_end=None if is_first or limit_s == VARIETY_S else self.records.append,
                on_candidate=None if is_first else self._offer,
            )
            try:
                return self._moving(estimates, search, waits=is_first or bool(settings.work_limit))
            finally:
                halt.set()

    def _offer(self, sequence: Plan) -> None:
        with self._lock:
            self.waiting.append(sequence)

    def _moving(self, estimates: Problem, search: Future[Plan], waits: bool) -> list[Problem]:
        """With `waits`, nothing is moved before the search has ended, so that the result repeats."""
        left = FINAL_SEQUENCES_BY_WORK if waits else FINAL_SEQUENCES
        while not self.is_over and left:
            has_ended, bound_ms = search.done(), self.bound_ms
            sequence = None if waits and not has_ended else self._next()
            if sequence is None and has_ended:
                search.result()
                break
            if sequence is None:
                time.sleep(POLL_S)
                if self.bound_ms > bound_ms:
                    self._publish()
                continue
            left -= has_ended
            found = self._move(sequence)
            is_setback = found and found.causes and not (self.best and self.best.sequence.rank <= sequence.rank)
            if (
                found
                and is_setback
                and (narrower := [each for each in found.narrowings(estimates) if not why_no_plan(each)])
            ):
                return narrower
        return []

    def _next(self) -> Plan | None:
        """The best by the estimates that has not been moved, if it could still win."""
        with self._lock:
            self.waiting.sort(key=lambda sequence: sequence.rank, reverse=True)
            while self.waiting:
                sequence = self.waiting.pop()
                key = tuple(tuple((visit.task, visit.station) for visit in sequence.arms[arm]) for arm in Arm)
                if self.best and self.best.plan and self.ratio < float("inf"):
                    is_far = sequence.value_ms > NEAR_BEST * self.best.sequence.value_ms
                    if is_far or HOPE * self.ratio * sequence.value_ms >= self.best.plan.value_ms:
                        self.waiting = []
                        break
                if key not in self.seen:
                    self.seen.add(key)
                    return sequence
        return None

    def _move(self, sequence: Plan) -> Attempt | None:
        try:
            found = attempt(self.problem, sequence, self._watch, self.best.plan if self.best else None)
        except _OutOfTimeError:
            return None
        if found.plan:
            self.ratio = min(self.ratio, found.plan.value_ms / max(1, sequence.value_ms))
            self._adopt(found)
        elif found.reasons:
            self.failures, self.failure = self.failures + 1, self.failure or found
        return found

    def _watch(self, subject: str, share: float) -> None:
        if self.is_over:
            raise _OutOfTimeError
        if self.best is None and self.on_progress and self.elapsed_s > QUIET_S:
            self.on_progress(Progress(None, 0, self.elapsed_s, subject, share))

    def _adopt(self, found: Attempt) -> None:
        self.best, self.found_s = found, self.elapsed_s
        self.first_s = self.first_s or self.found_s
        self._publish()

    def _publish(self) -> None:
        if self.on_progress and self.best and self.best.plan:
            plan = self.best.plan.with_bound(self.bound_ms)
            self.on_progress(Progress(plan, plan.lower_bound_ms, self.elapsed_s))

    def _refusal(self, refusal: NoPlanError | None) -> NoPlanError:
        """The planner's paths and grasps are not all that there are, so its failure proves nothing."""
        if self.stop.is_set():
            return NoPlanError("The search was stopped before a first plan was found.", impossible=False)
        if self.failure:
            return NoPlanError(
                "No sequence was found that the real arms can follow.", *self.failure.reasons, impossible=False
            )
        advice = "Time ran out before a first plan was found. There may well be one: allow more time."
        return refusal or NoPlanError(advice, impossible=False)

    def caveats(self) -> list[str]:
        found = [*self.told, *(self.best.reasons if self.best else ())]
        if not self.settings.work_limit and (self.first_s or 0) > max(QUIET_S, self.settings.time_limit_s / 2):
            found.append(
                f"The first checked motion took {self.first_s:.1f} s of the {self.settings.time_limit_s:g} s allowed. "
                "Allow more time for a better plan."
            )
        if self.failure and self.failure.causes:
            found.append(f"Some sequences could not be moved, and were ruled out. {self.failure.reasons[0]}")
        return found

    def record(self) -> SearchRecord:
        last = self.records[-1] if self.records else SearchRecord(0, bool(self.settings.work_limit), 0, False)
        return replace(last, quiet=last.quiet if last.counts_work else self.elapsed_s - self.found_s, starts=0)


class _FinishedError(Exception):
    pass
