"""The layout study: move unlocked stations to shorten the plan's moves, solve again, and repeat."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from random import Random

from frida_studio.errors import InputError, NoPlanError
from frida_studio.formats.project_file import Work
from frida_studio.geometry.travel import measured_ms
from frida_studio.model import Arm, Project, Station
from frida_studio.model.edits.times import without_moves
from frida_studio.planning import Plan, Problem
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.words import counted, seconds
from frida_studio.studies.effort import Effort, ample_s, current_plan, estimates_of
from frida_studio.studies.free_space import room_of
from frida_studio.studies.outcome import Outcome
from frida_studio.studies.placing import Placing, movable
from frida_studio.studies.trial import STANDING, Trial

CAVEAT = (
    "Moves to and from stations that may be moved use estimated times, before and after. "
    "The new layout holds no measurements of them."
)
SERIES = "Best layout"
RETIMING_SHARE, FIRST_SHARE, LAST_SHARE = 0.03, 0.1, 0.08
"""Shares of the limit: for retiming the plan at hand, for the layout as it stands, and for each last solve."""
WORK_PER_STEP = 5e-5
FEWEST_ROUNDS = 10


def study_layout(work: Work, effort: Effort) -> Iterator[Outcome]:
    """Run the layout study. Each row has a shorter cycle time or makespan than the one before.

    The layout as it stands is solved again at the end, from the best order found, so that a gain is the layout's own.
    """
    project, random = _with_estimates(work.project), Random(work.project.settings.seed)
    standing = effort.prepare(project)
    at_hand = effort.carried_over(standing, work.plan, RETIMING_SHARE * effort.limit)
    shown, shown_problem = _solved(standing, effort, FIRST_SHARE * effort.limit, at_hand, work.plan), standing
    best = Analysis(standing, shown)
    if standing.scene:
        best = Analysis(estimates_of(standing), effort.solve(estimates_of(standing), 0.01 * effort.limit, shown))
    trials = [Trial(STANDING, project, shown, series=SERIES, x=effort.used)]
    yield Outcome(tuple(trials))
    free_space = room_of(project)
    rounds, solve_s = 0, min(0.02 * len(standing.tasks), effort.limit / 12)

    def is_closing() -> bool:
        return effort.is_over or effort.left < 2 * LAST_SHARE * effort.limit

    while not is_closing():
        placing = Placing(trials[-1].project, best, random, free_space)
        candidate = placing.improved(is_closing)
        effort.spend(placing.steps * WORK_PER_STEP)
        with contextlib.suppress(NoPlanError):
            if not free_space.confirms(candidate, best.problem, best.plan, effort.preparation()):
                continue
            problem = effort.prepare(candidate)
            rounds += 1
            plan = effort.solve(estimates_of(problem), min(solve_s, effort.left), best.plan, random.randrange(2**31))
            if plan.period_ms < best.plan.period_ms and (moved := len(moves(project, candidate))):
                checked = effort.confirm(problem, plan, min(solve_s, effort.left))
                if checked.period_ms < shown.period_ms:
                    best, note = Analysis(estimates_of(problem), plan), f"{counted(moved, 'station')} moved"
                    shown, shown_problem = checked, problem
                    trials.append(Trial(f"Layout {len(trials)}", candidate, shown, note, SERIES, effort.used))
                    yield Outcome(tuple(trials))
    if len(trials) > 1 and not effort.is_over:
        trials[-1] = replace(trials[-1], plan=_solved(shown_problem, effort, effort.left / 2, shown, None))
    if not effort.is_over:
        trials = _with_second_chance(trials, standing, effort)
    shortfall = max(ample_s(standing) / (FIRST_SHARE * effort.limit), FEWEST_ROUNDS / max(1, rounds))
    yield Outcome(tuple(trials)).concluded(effort, shortfall, *_on_measurements(work, project))


def _solved(problem: Problem, effort: Effort, amount: float, valid: Plan | None, leaning: Plan | None) -> Plan:
    """Solve, or else fall back on `valid`. Raises `NoPlanError` only if there is no such plan."""
    try:
        plan = effort.solve(problem, amount, valid or leaning)
    except NoPlanError:
        if valid is None:
            raise
        return valid
    return valid if valid and valid.rank == plan.rank and valid.lower_bound_ms > plan.lower_bound_ms else plan


def _with_second_chance(trials: list[Trial], standing: Problem, effort: Effort) -> list[Trial]:
    """Solve the layout as it stands again, and drop the rows that no longer beat it."""
    plans = [trials[0].plan, effort.carried_over(standing, trials[-1].plan, effort.left / 4)]
    start = min((plan for plan in plans if plan), key=lambda plan: plan.rank)
    plan = _solved(standing, effort, effort.left, start, None)
    gains = (trial for trial in trials[1:] if trial.plan and trial.plan.period_ms < plan.period_ms)
    return [replace(trials[0], plan=plan), *gains]


def _on_measurements(work: Work, estimated: Project) -> Iterator[str]:
    if estimated.surveys != work.project.surveys and (plan := current_plan(work)):
        yield (
            f"The current plan takes {seconds(plan.period_ms)}, but on measured moves. "
            "It cannot be compared with these rows, which rest on estimates."
        )


def moves(before: Project, after: Project) -> list[tuple[Station, Station]]:
    """Each station that stands elsewhere, before and after. Cameras follow their trays."""
    pairs = zip(before.cell.stations, after.cell.stations, strict=True)
    return [(old, new) for old, new in pairs if old.position != new.position and not old.over]


def _with_estimates(project: Project) -> Project:
    if (
        any(station.schematic or station.rank is not None for station in project.cell.stations)
        or project.cell.zone_tables
    ):
        raise InputError("A layout study needs a drawn cell. This one has schematic positions or imported tables.")
    free = set(movable(project))
    if not free:
        raise InputError("A layout study has nothing to move: the cell has no station that is not locked.")
    free |= {station.id for station in project.cell.stations if station.over in free}
    if all(free.isdisjoint(move) for arm in Arm for move in measured_ms(project, arm)):
        return project
    return without_moves(project, lambda move: move[1] in free or move[2] in free)
