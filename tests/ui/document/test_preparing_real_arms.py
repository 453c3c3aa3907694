import threading
from dataclasses import replace

import pytest

from frida_studio.formats.plan_file import write_plan
from frida_studio.formats.project_file import Reference, Work, read_work, write_work
from frida_studio.model import Arm
from frida_studio.model.edits.cell import delete_stations, with_stations
from frida_studio.motion.memory import forget_all
from frida_studio.motion.reaching import reach
from frida_studio.planning.analysis.cell import estimates
from frida_studio.planning.checking import replay
from frida_studio.planning.explaining import diagnosis, recall
from frida_studio.planning.moving import mover
from frida_studio.ui.solve import session
from tests.builders import on_real_arms, two_sided
from tests.samples import FOLDER

SMALL = on_real_arms(two_sided())
SMALL = SMALL.changed(settings=SMALL.settings.changed(workers=1, work_limit=0.05))


@pytest.fixture(autouse=True)
def gate(monkeypatch):
    """Compiling waits while this is clear. The test fails if the window's thread does any of the slow work."""
    gate, misplaced, compile_project = threading.Event(), [], diagnosis.compile_project

    def held_up(project, watch, *decisions):
        while watch("paths", 0.4) or not gate.wait(0.01):
            pass
        return compile_project(project, watch, *decisions)

    def spy(owner, name, work):
        def spied(*arguments):
            misplaced.extend([name] * (threading.current_thread() is threading.main_thread()))
            return work(*arguments)

        monkeypatch.setattr(owner, name, spied)

    monkeypatch.setattr(diagnosis, "_problems", recall.Recall())
    spy(diagnosis, "compile_project", held_up)
    spy(reach.real_reach, "_work", reach.real_reach._work)
    spy(estimates._estimated, "_work", estimates._estimated._work)
    spy(replay, "_replayed", replay._replayed)
    spy(mover, "moved", mover.moved)
    gate.set()
    yield gate
    assert not misplaced


def change_station(project, id, **fields):
    return with_stations(project, project.cell.by_id[id].changed(**fields))


def solved(she):
    she.window.files.show(Work(SMALL), None)
    she.window.solve()
    she.until(lambda: not she.window.session.is_running and she.document.playback)
    return she.document.work.plan


def test_problems_says_that_it_is_being_worked_out_and_ends_on_the_newest_edit(she):
    she.window.files.show(Work(SMALL), None)
    she.document.edit("Delete", lambda project: delete_stations(project, ["output"]))
    assert she.document.reach is None and "Checking" in she.window.problems.item(0).text()
    she.until(lambda: she.document.reach)
    assert "no output" in she.window.problems.item(0).text() and not she.document.can_be_planned


def test_the_problem_is_prepared_unasked(she):
    she.window.files.show(Work(SMALL), None)
    she.until(she.document.precomputation.cached_problem)
    assert she.document.problem().fingerprint == she.document.fingerprint


def test_a_solve_waits_for_the_preparation_and_outlasts_a_renaming(she, gate):
    gate.clear()
    she.window.files.show(Work(SMALL), None)
    she.keys("F5")
    she.until(lambda: "40 %" in she.window.progress.status.text())
    she.document.edit("Rename", lambda project: change_station(project, "tray1", name="Bases"))
    gate.set()
    she.until(lambda: not she.window.session.is_running)
    assert not she.document.current.faults


@pytest.mark.parametrize("in_status_bar", [False, True])
def test_a_solve_that_waits_can_be_stopped(she, gate, in_status_bar):
    gate.clear()
    she.window.files.show(Work(SMALL), None)
    she.keys("F5")
    she.until(lambda: "40 %" in she.window.progress.status.text())
    she.window.preparation.stop.click() if in_status_bar else she.keys("Shift+F5")
    assert not she.window.session.is_running and she.document.work.plan is None


def test_an_outdated_plan_is_not_played_back_until_the_edit_is_undone(she):
    plan = solved(she)
    she.document.edit("Move", lambda project: change_station(project, "tray1", x=340))
    she.until(lambda: she.document.reach)
    assert she.document.playback is None and she.document.analysis.plan is plan
    she.document.undo_stack.undo()
    she.until(lambda: she.document.playback)
    assert she.document.playback.project == SMALL


def test_a_stored_plan_and_reference_come_up_from_nothing_and_can_be_exported(she, tmp_path):
    plan = solved(she)
    forget_all()
    write_work(tmp_path / "stored.frida", Work(SMALL, plan, Reference("Earlier", plan)))
    she.document.undo_stack.setClean()
    she.window.files.open([tmp_path / "stored.frida"])
    assert she.document.analysis is None and "once its motion has been checked" in she.window.chart.placeholder.text()
    she.until(lambda: she.document.playback and she.document.reference)
    with she.answering(tmp_path / "report.html"):
        she.window.commands.report.trigger()
    she.until((tmp_path / "report.html").exists)
    assert she.document.reference.plan.period_ms <= plan.period_ms


@pytest.mark.parametrize("is_imported", [False, True])
def test_a_plan_without_a_motion_opens_as_its_sequence_and_that_is_said(she, tmp_path, is_imported):
    old = replace(solved(she), motion=None)
    if is_imported:
        write_plan(tmp_path / "old.json", old)
        with she.answering(tmp_path / "old.json"):
            she.window.commands.exchange.import_plan()
    else:
        she.window.files.show(Work(SMALL, old), None)
    she.until(lambda: she.document.playback and "planned and timed anew" in she.window.chart.banner.text())
    plan = she.document.work.plan
    assert plan.motion and plan.sequence() == old.sequence() and not she.document.current.faults
    assert she.document.undo_stack.isClean() != is_imported
    she.document.edit("Rename", lambda project: change_station(project, "tray1", name="Bases"))
    she.until(lambda: she.document.playback and she.document.precomputation.cached_problem())
    assert she.document.work.plan is plan


@pytest.mark.parametrize("reaches_all", [False, True])
def test_a_stored_plan_is_shown_and_exported_whatever_the_arms_now_reach(she, tmp_path, monkeypatch, reaches_all):
    monkeypatch.setattr(reach.ArmReach, "stations", lambda own, task=None: frozenset(own.empty if reaches_all else ()))
    monkeypatch.setattr(diagnosis, "_problems_of_plans", recall.Recall())
    work = read_work(FOLDER / "version3-handed-over.frida")
    she.window.files.show(work, None)
    she.until(lambda: she.document.playback)
    assert she.document.can_be_planned == reaches_all
    assert she.document.current.plan == work.plan and not she.document.current.faults
    with she.answering(tmp_path / "report.html"):
        she.window.commands.report.trigger()
    she.until((tmp_path / "report.html").exists)


def test_a_solve_goes_on_while_the_stored_plan_is_given_its_motion(she, monkeypatch):
    she.window.files.show(Work(SMALL, replace(solved(she), motion=None)), None)
    monkeypatch.setattr(session, "run_in_worker_process", lambda _job, stop, _report: stop.wait())
    she.window.solve()
    she.until(lambda: she.document.work.plan.motion)
    assert she.window.session.is_running
    she.stop()


def test_the_bound_is_said_to_be_about_the_estimates(she):
    assert solved(she).lower_bound_ms
    assert "rests on estimates" in she.window.progress.status.text()
    assert she.window.progress.plot.bound_name == "estimated bound"


def test_the_travel_times_are_estimated_once_they_are_shown(she):
    she.window.files.show(Work(SMALL), None)
    she.window.bring_up("Times")
    she.window.times.which.setCurrentIndex(1)
    table = she.window.times.model
    she.until(lambda: any(table.entry(table.index(0, column)).estimate_ms for column in range(table.columnCount())))


def test_a_task_can_be_dragged_to_the_other_arm(she):
    plan = solved(she)
    arm, visit = next((arm, visit) for arm in Arm for visit in plan.arms[arm] if visit.task == "press")
    she.window.chart.retimer.move_task("press", arm.other, visit.start_ms)
    she.until(lambda: she.document.work.plan is not plan and she.document.playback)
    assert "press" in [visit.task for visit in she.document.work.plan.arms[arm.other]]
    assert not she.document.current.faults


def test_an_exported_sequence_is_timed_again(she, tmp_path):
    plan, path = solved(she), tmp_path / "order.csv"
    with she.answering(path):
        she.window.commands.exchange.export_sequence()
    with she.answering(path, "Time it"):
        she.window.commands.own_sequence.trigger()
    she.until(lambda: she.window.statusBar().currentMessage().startswith("Retimed"))
    assert she.document.work.plan.period_ms <= plan.period_ms and not she.document.current.faults


def test_where_an_arm_steps_aside_to_is_nothing_to_select(she):
    she.window.files.show(Work(SMALL), None)
    she.document.select([Arm.LEFT.aside, "tray1"])
    assert she.document.selection == ("tray1",)
