"""Plans with free order, waits, two hands, tools and machines, pushed through all that reads a plan."""

import csv
import threading
from dataclasses import replace
from functools import cache
from itertools import combinations

import pytest

from frida_studio.errors import NoPlanError
from frida_studio.formats.inputs import open_work
from frida_studio.formats.project_file import Work
from frida_studio.formats.report import write_report
from frida_studio.formats.sheets.sequences.sheet import read_sequence, write_sequence
from frida_studio.formats.sheets.times.reader import read_times
from frida_studio.formats.sheets.times.template import write_template
from frida_studio.model import Arm, Objective, Settings, Step, StepKind, Strategy
from frida_studio.model.edits.assembly import add_step, with_action
from frida_studio.model.edits.building import never_done
from frida_studio.model.edits.cell import with_stations
from frida_studio.model.edits.times import with_durations
from frida_studio.planning import Stop
from frida_studio.planning.analysis.changes import changes
from frida_studio.planning.analysis.findings import findings
from frida_studio.planning.analysis.gantt.bars import BarKind, bars
from frida_studio.planning.analysis.gantt.dragging import with_task_moved
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.checking.checker import check_plan
from frida_studio.planning.explaining.diagnosis import plannable_problem
from frida_studio.planning.explaining.sequences import sequence_faults, without_changes
from frida_studio.planning.keeping import keeping
from frida_studio.planning.playback.top_view import Playback
from frida_studio.solver import solve_problem
from frida_studio.solver.evaluation import evaluate
from frida_studio.studies.effort import Effort
from frida_studio.studies.tools import study_tools
from tests.builders import part, project_of, random_project, station, sub, with_random_rules

SETTINGS = Settings(workers=1, work_limit=0.1, strategy=Strategy.LOCAL)
CASES = ["estop", 0, 1, 4, 9]
pytestmark = pytest.mark.usefixtures("compiled")


def analysed(project, objective=Objective.CYCLE):
    problem = plannable_problem(project)
    return Analysis(problem, solve_problem(problem, SETTINGS.changed(objective=objective)))


@cache
def solved(case):
    """The first project of this case's own seeds that has a plan."""
    if case == "estop":
        project = open_work(["example:estop"]).project
        return project, analysed(project, Objective.MAKESPAN)
    for seed in range(100 * case, 100 * case + 100):
        project = with_random_rules(random_project(seed, most_parts=4), seed)
        try:
            return project, analysed(project, (Objective.CYCLE, Objective.MAKESPAN)[case % 2])
        except NoPlanError:
            continue
    raise AssertionError("no seed has a plan")


def test_the_cases_show_each_new_kind_of_bar():
    kinds = {bar.kind for case in CASES for bar in bars(solved(case)[1])}
    assert {BarKind.RUN, BarKind.CURE, BarKind.LIMIT, BarKind.HOLD, BarKind.CHANGE} <= kinds


@pytest.mark.parametrize("case", CASES)
def test_chart_findings_playback_and_report(case, tmp_path):
    project, analysis = solved(case)
    problem, all_bars, playback = analysis.problem, bars(analysis), Playback(project, analysis)
    assert never_done(project.assembly) == project.assembly.actions.keys() - {task.action for task in problem.tasks}
    pauses = [bar for bar in all_bars if bar.kind in (BarKind.RUN, BarKind.CURE)]
    assert {bar.end_ms - bar.begin_ms for bar in pauses} == {
        precedence.min_delay_ms for precedence in problem.precedences
    } - {0}
    for one, other in combinations(pauses, 2):
        assert one.lane != other.lane or one.end_ms <= other.begin_ms or other.end_ms <= one.begin_ms
    for bar in all_bars:
        middle_ms = (bar.begin_ms + bar.end_ms) / 2
        if bar.kind is BarKind.RUN:
            assert bar.subjects in [(each.node, each.station) for each in playback.lying_at(middle_ms)]
        elif bar.kind is BarKind.HOLD:
            x, y = project.positions[bar.subjects[1]]
            side = 35 if bar.phases[0].arm is Arm.LEFT else -35
            assert playback.hand_at(bar.phases[0].arm, middle_ms) == pytest.approx((x, y + side))
    write_report(tmp_path / "report.html", project, analysis.plan)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "The critical chain runs through" in page and 'class="strokes"' in page
    assert ("</i>Machine runs" in page) == any(bar.kind is BarKind.RUN for bar in all_bars)


@pytest.mark.parametrize("case", CASES)
def test_the_sheets_come_back_as_they_went(case, tmp_path):
    project, analysis = solved(case)
    problem, plan = analysis.problem, analysis.plan
    write_sequence(tmp_path / "sequence.csv", problem, plan)
    stops = read_sequence(tmp_path / "sequence.csv", problem).stops
    assert stops == {arm: tuple(Stop(visit.task, visit.station) for visit in plan.arms[arm]) for arm in Arm}
    timed = evaluate(problem, without_changes(stops), plan.objective, work_limit=0.5)
    assert check_plan(problem, timed.plan) == [] and (not timed.is_exact or timed.plan.period_ms <= plan.period_ms)

    done = sorted({task.action for task in problem.tasks} - {""})
    times = {(arm, id): 1_000 + number for number, id in enumerate(done) for arm in Arm}
    write_template(tmp_path / "times.csv", with_durations(project, times))
    assert read_times(tmp_path / "times.csv", project).durations == times


@pytest.mark.parametrize("case", CASES)
def test_a_kept_plan_changes_nothing_for_the_operator(case):
    _, analysis = solved(case)
    kept = keeping(analysis.problem, analysis.plan)
    assert kept.notes == [] and check_plan(kept.problem, analysis.plan) == []
    again = solve_problem(kept.problem, SETTINGS.changed(objective=analysis.plan.objective, seed=1))
    assert check_plan(analysis.problem, again) == []
    said = changes(analysis.problem, analysis.plan, again)
    assert [each for each in said if not each.startswith("No longer used") and "rack" not in each.lower()] == []


@pytest.mark.parametrize("case", CASES)
def test_a_dragged_task_leaves_partners_on_different_arms(case):
    _, analysis = solved(case)
    problem, plan = analysis.problem, analysis.plan
    needed = sorted(task.id for task in problem.tasks if task.follows is None)
    for task in problem.tasks:
        for arm in Arm:
            if sequence := with_task_moved(problem, plan, task.id, arm, plan.period_ms / 2):
                arms = {stop.task: each for each in Arm for stop in sequence[each]}
                assert sorted(stop.task for each in Arm for stop in sequence[each]) == needed and arms[task.id] is arm
                assert all(arms[problem.tasks[a].id] is not arms[problem.tasks[b].id] for a, b in problem.partners)


@pytest.mark.parametrize("case", [1])
def test_the_tools_study_gives_valid_plans(case):
    project, analysis = solved(case)
    work = Work(project, analysis.plan)
    *_, outcome = study_tools(work, Effort(work, 0.3, threading.Event(), counts_work=True))
    planned = [trial for trial in outcome.trials if trial.plan]
    assert planned and all(check_plan(plannable_problem(each.project), each.plan) == [] for each in planned)


def test_a_sequence_is_timed_though_one_arm_must_use_the_fixtures_tool_first(monkeypatch):
    """Without the exact model, which in a larger product does not find a first timing soon enough."""
    monkeypatch.setattr("frida_studio.solver.evaluation._time_exactly", lambda *_: None)
    blow = Step.taking("lid.blow", 1_000, name="Blow", kind=StepKind.PROCESS)
    parts = part("base", arm=Arm.LEFT), part("lid", arm=Arm.RIGHT, steps=[blow])
    problem = plannable_problem(small(*parts, extras=[station("tool", 380, 60, part_of="fixture")]))
    routes = ["base.pick", "base.place", "box.pick", "box.place"], ["lid.pick", "lid.blow", "lid.place"]
    sequence = {arm: tuple(Stop(task, None) for task in route) for arm, route in zip(Arm, routes, strict=True)}
    assert check_plan(problem, evaluate(problem, sequence, Objective.MAKESPAN, work_limit=0.1).plan) == []


def small(*parts, extras=(), **fields):
    stations = [
        station("tray1", 330, 100),
        station("tray2", 330, -100),
        station("fixture", 300, 0),
        station("output", 420, 0),
    ]
    project = project_of(stations, *parts, sub("box", *(each.id for each in parts), **fields), collisions="stations")
    return with_stations(project, *extras)


def with_wait(project, node, action, time_ms):
    return with_action(project, node, action.changed(then_wait_ms=time_ms))


def test_findings_name_the_cure_or_the_machine_that_limits_the_period():
    project = small(part("base"), part("lid"), extras=[station("machine", 400, 120)])
    cured = with_wait(project, "base", project.assembly.nodes["base"].place, 60_000)
    first, *_, last = findings(analysed(cured))
    assert first.text.startswith("The delay of 60.0 s after 'Place Base' limits") and "60.0 s of minimum" in last.text
    tested = add_step(project, "box", StepKind.MACHINE)
    tested = with_wait(tested, "box", tested.assembly.nodes["box"].steps[0], 90_000)
    assert findings(analysed(tested))[0].text.startswith("Machine limits the cycle time: its run of 90.0 s")


def test_tool_changes_say_what_is_taken_and_are_found_to_limit_the_period():
    parts = part("base", arm=Arm.LEFT), part("screw", arm=Arm.LEFT, needs_tool="Driver")
    analysis = analysed(small(*parts, extras=[station("rack", 250, 150)]))
    labels = [bar.label for bar in bars(analysis) if bar.kind is BarKind.CHANGE]
    assert labels == ["Take Driver", "Take the usual fingers"]
    assert findings(analysis)[0].text.startswith(
        "Tool changes limit the cycle time: the critical chain has 2, of 16.0 s"
    )


def test_the_chain_counts_two_handed_work_once():
    _, analysis = solved("estop")
    words = findings(analysis)[-1].text.split()
    total_s = sum(float(words[at - 1]) for at, word in enumerate(words) if word == "s")
    assert total_s == pytest.approx(analysis.plan.period_ms / 1000, abs=0.3)


def test_a_supported_task_dragged_to_the_other_arm_swaps_the_hands():
    base = part("base")
    analysis = analysed(small(base.changed(place=base.place.changed(supported=True))))
    arm, visit = next((arm, each) for arm in Arm for each in analysis.plan.arms[arm] if each.task == base.place.id)
    sequence = with_task_moved(analysis.problem, analysis.plan, visit.task, arm.other, visit.start_ms)
    assert sequence_faults(analysis.problem, sequence) == []
    assert f"support:{visit.task}" in [stop.task for stop in sequence[arm]]


def test_a_type_in_two_trays_changes_only_when_a_tray_does():
    analysis = analysed(small(part("screw", quantity=2, trays=2), extras=[station("tray3", 400, 100)]))

    def from_trays(*trays):
        at = dict(zip(("screw.pick", "screw.pick#2"), trays, strict=True))
        routes = analysis.plan.arms.items()
        arms = {arm: tuple(replace(v, station=at.get(v.task, v.station)) for v in route) for arm, route in routes}
        return replace(analysis.plan, arms=arms)

    def said(*trays):
        return [
            each
            for each in changes(analysis.problem, from_trays("tray1", "tray2"), from_trays(*trays))
            if "Screw" in each
        ]

    assert said("tray2", "tray1") == []
    assert said("tray1", "tray3") == ["Screw goes in Tray 1 and Tray 3, instead of Tray 1 and Tray 2."]


def test_the_sequence_sheet_names_the_tool_that_each_change_takes(tmp_path):
    analysis = solved("estop")[1]
    problem, visits = analysis.problem, [visit for arm in Arm for visit in analysis.plan.arms[arm]]
    write_sequence(tmp_path / "sequence.csv", problem, analysis.plan)
    with (tmp_path / "sequence.csv").open(encoding="utf-8-sig") as sheet:
        notes = [row["note"] for row in csv.DictReader(sheet)]
    needs = {
        task.id: problem.rack_tools[task.rack_tool] or "the usual fingers"
        for task in problem.tasks
        if task.rack_tool is not None
    }
    assert any(notes) and [bool(note) for note in notes] == [visit.task.startswith("change:") for visit in visits]
    for arm in Arm:
        own = [(visit, note) for visit, note in zip(visits, notes, strict=True) if visit in analysis.plan.arms[arm]]
        last = None
        for visit, note in own * 2:
            last = note or last
            assert not last or visit.task not in needs or last == f"takes {needs[visit.task]}"
