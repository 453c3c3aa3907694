"""Solves whose every plan is checked, with their results kept in a file so that a long benchmark can be resumed."""

from __future__ import annotations

import contextlib
import json
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import psutil

from frida_studio import NoPlanError, Plan, Progress, Project, solve
from frida_studio.formats.atomic import write_file
from frida_studio.model import Arm
from frida_studio.planning import compile_project
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.timeline import Activity
from frida_studio.solver import wait_for_annealer
from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.state.budget import Budget, OutOfBudgetError
from frida_studio.solver.state.incumbent import Incumbent

WORKERS = 2


@dataclass(frozen=True)
class Run:
    trace: list[tuple[float, int]]
    """Seconds and the objective's value in ms, for each better plan."""
    bound_ms: int = 0
    proved_s: float | None = None
    seconds: float = 0
    cores_busy: float = 0
    peak_mb: float = 0
    arms_busy: tuple[float, ...] = ()

    @property
    def value_ms(self) -> float:
        return self.value_after(float("inf"))

    def value_after(self, seconds: float) -> float:
        return min((value for elapsed, value in self.trace if elapsed <= seconds), default=float("inf"))

    @property
    def longest_standstill_s(self) -> float:
        gains = sorted({value: elapsed for elapsed, value in reversed(self.trace)}.values())
        return max(later - earlier for earlier, later in pairwise([*gains, self.seconds]))

    @property
    def gap(self) -> float:
        return 1 - self.bound_ms / self.value_ms


def solved(
    project: Project, limit_s: float, good_enough_ms: int = 0, ends_on_proof: bool = False, **options: Any
) -> Run:
    """It can end early: at a plan that is good enough, or at a proof without going on to the second figure."""
    wait_for_annealer()
    steps: list[Progress] = []
    stop, started, cpu_started = threading.Event(), time.monotonic(), time.process_time()

    def note(progress: Progress) -> None:
        steps.append(progress)
        if progress.plan and progress.plan.value_ms <= max(good_enough_ms, progress.lower_bound_ms * ends_on_proof):
            stop.set()

    try:
        plan = solve(project, time_limit=limit_s, workers=WORKERS, on_progress=note, stop=stop, **options)
    except NoPlanError:
        return Run([])
    seconds, cpu_s = time.monotonic() - started, time.process_time() - cpu_started
    plans = [(step.elapsed_s, step.plan) for step in steps if step.plan]
    analysis = _checked(project, [each for _, each in plans])
    return Run(
        trace=[(elapsed, each.value_ms) for elapsed, each in plans],
        bound_ms=plan.lower_bound_ms,
        proved_s=next((elapsed for elapsed, each in plans if each.status == "optimal"), None),
        seconds=seconds,
        cores_busy=cpu_s / seconds,
        peak_mb=peak_mb(),
        arms_busy=tuple(1 - analysis.spent_ms(arm, Activity.WAITING) / plan.period_ms for arm in Arm),
    )


def peak_mb() -> float:
    """This process's peak memory. On Linux, `ru_maxrss` starts from the peak of the process that launched this one."""
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 2**20
    import resource  # Windows lacks it.

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def solved_in_own_process(project: Project, limit_s: float, **options: Any) -> Run:
    """In a process of its own, whose peak memory is then the solve's."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(solved, project, limit_s, **options).result()


def solved_by_cp_sat(project: Project, limit_s: float) -> Run:
    """The same model, from nothing, on CP-SAT's own portfolio."""
    from frida_studio.solver.cpsat.complete import prove

    started, plans = time.monotonic(), []
    instance = Instance(compile_project(project), project.settings.objective)
    incumbent = Incumbent(instance, lambda plan, _: plans.append((time.monotonic() - started, plan)))
    with contextlib.suppress(OutOfBudgetError):
        prove(incumbent, project.settings, Budget(limit_s, False, lambda: incumbent.is_proved), num_workers=WORKERS)
    return Run([(elapsed, plan.value_ms) for elapsed, plan in plans if plan], incumbent.bound_ms)


def _checked(project: Project, plans: list[Plan]) -> Analysis:
    problem = compile_project(project)
    for plan in plans:
        if faults := Analysis(problem, plan).faults:
            raise SystemExit(f"{project.name}: a plan fails the check. {faults[0]}")
    return Analysis(problem, plans[-1])


class Results:
    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.runs = json.loads(path.read_text("utf-8")) if path and path.exists() else {}

    def get(self, name: str, measure: Callable[[], Run]) -> Run:
        if name not in self.runs:
            run = measure()
            print(f"{name}: {run.value_ms / 1000:g} s", file=sys.stderr, flush=True)
            self.runs[name] = asdict(run)
            if self.path:
                write_file(self.path, json.dumps(self.runs).encode())
        return Run(**self.runs[name])
