"""The layout study: draw the stations that are missing, find a layout that works, and then faster ones."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from frida_studio.errors import InputError, NoPlanError
from frida_studio.formats.project_file import Work
from frida_studio.geometry.outlines import overlapping
from frida_studio.geometry.travel import measured_ms
from frida_studio.model import Arm, Project, Station
from frida_studio.model.edits.times import without_moves
from frida_studio.planning import Plan, Problem
from frida_studio.planning.explaining.diagnosis import project_faults
from frida_studio.planning.words import counted, listed, seconds
from frida_studio.studies.arranging import Arranging, Layout
from frida_studio.studies.effort import Effort, UnmovedError, ample_s, as_compared, current_plan, estimates_of
from frida_studio.studies.free_space import Pose, heights, movable
from frida_studio.studies.needed_stations import with_needed_stations
from frida_studio.studies.outcome import Outcome
from frida_studio.studies.sketch import scattered, sketched
from frida_studio.studies.trial import STANDING, Trial

CAVEAT = (
    "Moves to and from stations that may be moved use estimated times, before and after. "
    "The new layout holds no measurements of them."
)
SERIES = "Best layout"
RETIMING_SHARE, FIRST_SHARE, LAST_SHARE = 0.03, 0.04, 0.08
"""Shares of the limit: for retiming the plan at hand, for the layout as it stands, and for each last solve."""
FINALISTS_SHARE = 0.06
"""On real arms: for the motion of the last layouts."""
WORK_PER_TRY = 1e-3
FEWEST_ROUNDS = 10


def study_layout(work: Work, effort: Effort) -> Iterator[Outcome]:
    """Run the layout study. Each row has a shorter cycle time or makespan than the one before, by a checked plan.

    The layout as it stands is solved again at the end, from the best order found, so that a gain is the layout's own.
    """
    work = replace(work, project=as_compared(work))
    given = _with_estimates(work.project)
    project = _complete(given)
    first, standing = _as_it_stands(work, given, project, effort)
    trials, problem = [first], standing.problem if standing else None
    yield Outcome(tuple(trials))
    search = Arranging(project, effort)
    if standing and first.plan:
        search.start_from(standing, first.plan)
    kept = LAST_SHARE * (1 + bool(standing)) * effort.limit
    while not effort.is_over and (effort.left > kept or not trials[-1].plan):
        is_closing = effort.left < kept + FINALISTS_SHARE * effort.limit * project.has_real_arms
        to_beat, layout = trials[-1].plan, search.finalist(trials[-1].plan, is_closing)
        if layout is None and is_closing and to_beat:
            break
        if layout is None:
            effort.spend(WORK_PER_TRY)
            search.try_another()
        elif (plan := search.confirmed(layout)) and (not to_beat or plan.period_ms < to_beat.period_ms):
            note, problem = _changes(given, layout.project), layout.problem
            trials.append(Trial(f"Layout {len(trials)}", layout.project, plan, note, SERIES, effort.used))
            yield Outcome(tuple(trials))
    if len(trials) > 1 and problem and not effort.is_over:
        plan = _solved(problem, effort, effort.left / (1 + bool(standing)), trials[-1].plan, None)
        trials[-1] = replace(trials[-1], plan=plan)
    if standing and not effort.is_over:
        trials = _with_second_chance(trials, standing.problem, effort)
    shortfall = FEWEST_ROUNDS / max(1, search.rounds)
    if problem:
        shortfall = max(shortfall, ample_s(problem) / ((FIRST_SHARE + LAST_SHARE) * effort.limit))
    remarks = [*_on_drawn(given, project), *_on_measurements(work, given)]
    remarks += [search.hindrance] if search.hindrance and not trials[-1].plan else []
    yield Outcome(tuple(trials)).concluded(effort, shortfall, *remarks)


def _complete(given: Project) -> Project:
    """With all the stations that it needs. Raises if it has a fault that no layout cures."""
    project = with_needed_stations(given)
    if faults := project_faults(sketched(scattered(project, Random(0)))):
        raise NoPlanError(*faults)
    if not movable(project):
        raise InputError("A layout study has nothing to move: the cell has no station that is not locked.")
    return project


def _as_it_stands(work: Work, given: Project, complete: Project, effort: Effort) -> tuple[Trial, Layout | None]:
    """The first row. A heap of stations may well get a plan, and a fast one, but nobody could build it."""
    free, row = movable(given), Trial(STANDING, given, None, series=SERIES, is_impossible=True)
    if complete is not given:
        return replace(row, note="It lacks stations"), None
    for one, other in overlapping(given.cell.stations):
        if one.id in free or other.id in free:
            return replace(row, note=f"{one.name} and {other.name} overlap"), None
    for station in (each for each in given.cell.stations if each.z not in heights(given, each)):
        return replace(row, note=f"{station.name} is not within its height limits"), None
    try:
        problem, amount = effort.prepare(given), FIRST_SHARE * effort.limit
        plan = effort.carried_over(problem, work.plan, RETIMING_SHARE * effort.limit)
        if problem.scene:
            sequence = effort.solve(estimates_of(problem), amount / 2, plan or work.plan)
            plan = plan or effort.confirm(problem, sequence, amount / 4, set())
        else:
            sequence = plan = _solved(problem, effort, amount, plan, work.plan)
    except NoPlanError as error:
        if not error.impossible and not isinstance(error, UnmovedError):
            raise
        return replace(row, note=error.reasons[0], is_impossible=error.impossible), None
    return replace(row, plan=plan, x=effort.used, is_impossible=False), Layout(given, problem, sequence)


def _changes(before: Project, after: Project) -> str:
    pairs = moves(before, after)
    counts = {
        "drawn": sum(old is None for old, _ in pairs),
        "moved": sum(old.position != new.position for old, new in pairs if old and not old.over),
        "turned": sum(old.rotation != new.rotation for old, new in pairs if old),
        "at another height": sum(old.z != new.z for old, new in pairs if old),
    }
    (first, count), *others = [each for each in counts.items() if each[1]] or [("moved", 0)]
    return ", ".join([f"{counted(count, 'station')} {first}", *(f"{count} {how}" for how, count in others)])


def _on_drawn(given: Project, complete: Project) -> Iterator[str]:
    if drawn := [new.name for old, new in moves(given, complete) if old is None]:
        yield f"The study has drawn {listed(drawn)}. Their sizes and pockets are estimates from the parts' sizes."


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


def moves(before: Project, after: Project) -> list[tuple[Station | None, Station]]:
    """Each station that is new, or stands elsewhere or otherwise: before and after. Cameras follow their trays."""
    pairs = ((before.cell.by_id.get(new.id), new) for new in after.cell.stations)
    return [
        (old, new) for old, new in pairs if not old or (old.z != new.z if old.over else Pose.of(old) != Pose.of(new))
    ]


def _with_estimates(project: Project) -> Project:
    if (
        any(station.schematic or station.rank is not None for station in project.cell.stations)
        or project.cell.zone_tables
    ):
        raise InputError("A layout study needs a drawn cell. This one has schematic positions or imported tables.")
    free = set(movable(project))
    free |= {station.id for station in project.cell.stations if station.over in free}
    if all(free.isdisjoint(move) for arm in Arm for move in measured_ms(project, arm)):
        return project
    return without_moves(project, lambda move: move[1] in free or move[2] in free)
