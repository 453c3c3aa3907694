import pytest

from frida_studio.formats.project_file import Work
from frida_studio.planning.analysis.quality import standing
from frida_studio.solver.state.incumbent import SolverFaultError
from frida_studio.ui.solve import session
from frida_studio.ui.system.storage import home_folder
from tests.builders import two_sided


@pytest.fixture
def solving(she):
    she.window.files.open(["example:gearmotor"])
    she.solve_for_a_while()
    assert she.window.session.is_running
    return she


def test_closing_in_mid_solve_ends_the_search(solving):
    with solving.answering("Discard"):
        solving.keys("Ctrl+Q")
    assert not solving.window.isVisible() and not solving.window.session.is_running


def test_opening_in_mid_solve_takes_no_plan_along(solving):
    with solving.answering("Discard"):
        solving.window.commands.examples.actions()[0].trigger()
    solving.qtbot.wait(300)
    assert solving.project.name == "Push button"
    assert solving.document.work.plan is None and not solving.window.session.is_running
    assert solving.window.progress.plans.count() == 0


def test_an_edit_in_mid_solve_stops_it_and_outdates_the_plan(solving):
    solving.drag(solving.cell, solving.at_station("tray1"), solving.cell.pixel((150, 480)))
    assert not solving.window.session.is_running and solving.document.is_outdated
    solving.keys("Ctrl+Z")
    assert solving.document.current is not None


def test_a_whole_solve_is_one_undo_step_and_its_plans_can_be_stepped_through(solving):
    plans = solving.window.progress.plans
    solving.until(lambda: plans.count() >= 3)
    solving.stop()
    best = solving.document.work.plan
    solving.pick(plans, plans.itemText(0))
    assert solving.document.work.plan.rank > best.rank
    solving.pick(plans, plans.itemText(plans.count() - 1))
    assert solving.document.work.plan == best
    solving.cell.setFocus()
    solving.keys("Ctrl+Z")
    assert solving.document.work.plan is None


def test_the_next_solve_starts_from_the_last_plan(frida):
    earlier = frida.document.work.plan
    frida.solve_for_a_while()
    assert frida.window.session.plans[0].plan.rank == earlier.rank


def test_stop_straight_after_solve_keeps_a_first_plan(she):
    she.window.files.open(["example:gearmotor"])
    she.allow_endless_work()
    she.press("Solve")
    she.press("Stop")
    she.until(lambda: not she.window.session.is_running)
    assert she.document.current.faults == [] and she.window.commands.solve.isEnabled()


def test_a_solver_error_is_shown_and_logged(frida, monkeypatch):
    def fail(*_, **__):
        raise SolverFaultError("<b>lost a part</b>")

    monkeypatch.setattr(session, "run_in_worker_process", fail)
    frida.keys("F5")
    text = frida.message()
    assert "<b>lost a part</b>" in text and str(home_folder() / "frida-studio.log") in text
    assert "lost a part" in (home_folder() / "frida-studio.log").read_text()
    assert frida.window.commands.solve.isEnabled()


def test_solve_points_at_the_problem_and_a_click_selects_the_culprit(she):
    project = two_sided()
    she.window.files.show(Work(project.changed(cell=project.cell.changed(stations=project.cell.stations[1:]))), None)
    she.keys("F5")
    assert not she.window.session.is_running
    assert "2 part types but 1 tray" in she.window.statusBar().currentMessage()
    problems = she.window.problems
    she.click(problems.viewport(), problems.visualItemRect(problems.item(0)).center().toPointF())
    assert she.document.selection == ("lid",)


def test_advanced_settings_go_into_the_project(she):
    she.press("Advanced settings")
    form = she.window.advanced_dialog.form
    she.pick(she.field("Strategy", form), "Local search")
    she.field("Cross", form).click()
    she.type_into(she.field("Work limit", form), "2,5")
    settings = she.project.settings
    assert (settings.strategy, settings.work_limit) == ("local", 2.5) and "cross" not in settings.moves


def test_the_status_tells_how_the_search_went_and_keeps_the_bound_in_its_tooltip(solving):
    solving.stop()
    status, record = solving.window.progress.status, solving.window.session.record
    assert record and standing(solving.document.work.plan, record) in status.text()
    assert "gap" not in status.text() and "gap" in status.toolTip()
