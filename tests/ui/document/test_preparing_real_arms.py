import threading

import pytest

from frida_studio.formats.project_file import Reference, Work
from frida_studio.model import Arm
from frida_studio.model.edits.cell import delete_stations, with_stations
from frida_studio.motion import reach, roadmap
from frida_studio.planning.explaining import diagnosis, recall
from tests.builders import on_real_arms, two_sided

SMALL = on_real_arms(two_sided())
SMALL = SMALL.changed(settings=SMALL.settings.changed(workers=1, work_limit=0.05))


@pytest.fixture(autouse=True)
def gate(monkeypatch):
    """Compiling waits while this is clear. The test fails if the window's thread does any of the slow work."""
    gate, misplaced, compile_project = threading.Event(), [], diagnosis.compile_project

    def held_up(project, watch):
        while watch("paths", 0.4) or not gate.wait(0.01):
            pass
        return compile_project(project, watch)

    def spy(owner, name, work):
        def spied(*arguments):
            misplaced.extend([name] * (threading.current_thread() is threading.main_thread()))
            return work(*arguments)

        monkeypatch.setattr(owner, name, spied)

    monkeypatch.setattr(diagnosis, "_problems", recall.Recall())
    spy(diagnosis, "compile_project", held_up)
    spy(reach.real_reach, "_work", reach.real_reach._work)
    spy(roadmap.roadmap, "_work", roadmap.roadmap._work)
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
    she.until(she.document.precomputation.at_hand)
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
    reach.real_reach.forget()
    roadmap.roadmap.forget()
    she.window.files.show(Work(SMALL, plan, Reference("Earlier", plan)), None)
    she.until(lambda: she.document.playback and she.document.reference)
    with she.answering(tmp_path / "report.html"):
        she.window.commands.report.trigger()
    she.until((tmp_path / "report.html").exists)
    assert she.document.reference.plan.period_ms <= plan.period_ms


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
