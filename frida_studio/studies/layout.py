"""The layout study: draw the stations that are missing, find a layout that works, and then faster ones."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import nullcontext, suppress
from dataclasses import replace
from random import Random

from frida_studio.errors import InputError, NoPlanError
from frida_studio.formats.project_file import Work
from frida_studio.geometry.outlines import overlapping
from frida_studio.geometry.travel import measured_ms
from frida_studio.model import Arm, Assembly, Project, Station
from frida_studio.model.edits.cell import delete_stations
from frida_studio.model.edits.times import without_moves
from frida_studio.planning import Plan, Problem
from frida_studio.planning.compiling.real_arms import MAX_STATIONS
from frida_studio.planning.explaining.diagnosis import project_faults
from frida_studio.planning.explaining.real_reach import cell_reach, robot_issues
from frida_studio.planning.moving.cautions import cautions
from frida_studio.planning.words import counted, listed, seconds
from frida_studio.studies.arranging import Arranging, Found
from frida_studio.studies.effort import Effort, ample_s, as_compared, current_plan, estimates_of
from frida_studio.studies.free_space import Pose, heights, movable
from frida_studio.studies.needed_stations import with_needed_stations
from frida_studio.studies.outcome import Outcome
from frida_studio.studies.proposing import SequencedLayout
from frida_studio.studies.side_searches import side_search_count, side_searches
from frida_studio.studies.sketch import scattered, sketched
from frida_studio.studies.trial import STANDING, Trial

CAVEAT = (
    "Moves to and from stations that may be moved use estimated times, before and after. "
    "The new layout holds no measurements of them."
)
SERIES = "Best layout"
RETIMING_SHARE, FIRST_SHARE, LAST_SHARE = 0.03, 0.04, 0.08
"""Shares of the limit: for retiming the plan at hand, for the layout as it stands, and for each last solve."""
FEWEST_ROUNDS = 10
POLL_S = 0.05


def study_layout(work: Work, effort: Effort) -> Iterator[Outcome]:
    """Run the layout study. Each row has a shorter cycle time or makespan than the one before, by a checked plan.

    The layout as it stands is solved again at the end, from the best order found, so that a gain is the layout's own.
    """
    work = replace(work, project=as_compared(work))
    given = _with_estimates(work.project)
    project = _complete(given)
    first, standing, sequence = _as_it_stands(work, given, project, effort)
    trials = [first]
    yield Outcome(tuple(trials))
    search = Arranging(project, effort, project.settings.seed)
    if standing and sequence and first.plan:
        search.start_from(SequencedLayout(given, standing, sequence), first.plan)
    kept, doubts = LAST_SHARE * (1 + bool(standing)) * effort.limit, list[str]()
    for layout, plan, cautioned in _ever_faster(search, first.plan, kept):
        doubts = cautioned
        trials.append(Trial(f"Layout {len(trials)}", layout, plan, _changes(given, layout), SERIES, effort.used))
        yield Outcome(tuple(trials))
    problem = standing
    if len(trials) > 1 and not effort.is_over:
        with suppress(NoPlanError):  # Stopped, or out of time, while it was compiled.
            problem = effort.prepare(trials[-1].project)
            plan = _solved(problem, effort, effort.left / (1 + bool(standing)), trials[-1].plan, None)
            trials[-1], doubts = replace(trials[-1], plan=plan), cautions(problem, plan)
    if standing and not effort.is_over:
        trials = _with_second_chance(trials, standing, effort)
    shortfall = FEWEST_ROUNDS / max(1, search.rounds)
    if problem:
        shortfall = max(shortfall, ample_s(problem) / ((FIRST_SHARE + LAST_SHARE) * effort.limit))
    remarks = [*_on_drawn(given, project), *_on_measurements(work, given), *doubts * (len(trials) > 1)]
    remarks += [search.hindrance] if search.hindrance and not trials[-1].plan else []
    yield Outcome(tuple(trials)).concluded(effort, shortfall, *remarks)


def _ever_faster(search: Arranging, best: Plan | None, kept: float) -> Iterator[Found]:
    """From this search and those beside it. Once there is a plan, `kept` of the budget is left over."""
    effort = search.effort
    count = side_search_count(search.project, effort)
    with (
        effort.on_one_worker() if count else nullcontext(),
        side_searches(search.project, effort.objective, count, effort.left - kept) as others,
    ):
        while not effort.is_over and (not best or (effort.left > kept and (count or not search.has_closed))):
            found = search.step(best, effort.left - kept) if others.empty() else others.get()
            if found and (not best or found.plan.period_ms < best.period_ms):
                best = found.plan
                yield found
            elif search.has_closed and count:
                effort.stop.wait(POLL_S)


def _complete(given: Project) -> Project:
    """With all the stations that it needs. Raises if it has a fault that no layout cures."""
    project = with_needed_stations(given)
    if faults := project_faults(sketched(scattered(project, Random(0)))):
        raise NoPlanError(*faults)
    if project.has_real_arms and (faults := _robot_faults(project)):
        raise NoPlanError(*faults)
    if not movable(project):
        raise InputError("A layout study has nothing to move: the cell has no station that is not locked.")
    return project


def _robot_faults(project: Project) -> list[str]:
    """Too many stations, or a home that cannot be reached even with all that may be moved out of the way."""
    bare = delete_stations(project.changed(assembly=Assembly()), movable(project))
    reach = cell_reach(bare) if len(project.cell.stations) <= MAX_STATIONS else None
    return [issue.message for issue in robot_issues(project, reach) if issue.blocks]


def _as_it_stands(
    work: Work, given: Project, complete: Project, effort: Effort
) -> tuple[Trial, Problem | None, Plan | None]:
    """The first row, with its problem and its best sequence by the estimates if it has those."""
    row = Trial(STANDING, given, None, series=SERIES, is_impossible=True)
    if cause := "It lacks stations" if complete is not given else next(_unbuildable(given), ""):
        return replace(row, note=cause), None, None
    problem, amount = None, FIRST_SHARE * effort.limit
    try:
        problem = effort.prepare(given)
        plan = effort.carried_over(problem, work.plan, RETIMING_SHARE * effort.limit)
        if problem.scene:
            sequence = _solved(estimates_of(problem), effort, amount / 2, plan, work.plan)
            plan = plan or effort.confirm(problem, sequence, amount / 4, set())
        else:
            sequence = plan = _solved(problem, effort, amount, plan, work.plan)
    except NoPlanError as error:
        if not error.impossible and problem is None:
            raise
        row = replace(row, note=error.reasons[0], is_impossible=error.impossible)
        return row, None if error.impossible else problem, None
    return replace(row, plan=plan, x=effort.used, is_impossible=False), problem, sequence


def _unbuildable(project: Project) -> Iterator[str]:
    """A heap of stations may well get a plan, and a fast one, but that is no baseline."""
    free = movable(project)
    for one, other in overlapping(project.cell.stations):
        if one.id in free or other.id in free:
            yield f"{one.name} and {other.name} overlap"
    for station in project.cell.stations:
        if station.z not in heights(project, station):
            yield f"{station.name} is not within its height limits"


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
    start = min((plan for plan in plans if plan), key=lambda plan: plan.rank, default=None)
    if start is None and standing.scene:  # Without any plan, that solve would go on well beyond the time limit.
        return trials
    try:
        plan = _solved(standing, effort, effort.left, start, None)
    except NoPlanError:
        return trials
    gains = (trial for trial in trials[1:] if trial.plan and trial.plan.period_ms < plan.period_ms)
    return [replace(trials[0], plan=plan, note=""), *gains]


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
