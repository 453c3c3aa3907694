import shutil

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from frida_studio.formats.plan_file import read_plan
from frida_studio.formats.project_file import read_work
from frida_studio.formats.rapid import prepare_export
from frida_studio.model import Arm
from frida_studio.planning.keeping import setup_of
from frida_studio.ui.imports.teaching import TeachingDialog
from tests.released.frozen import SAMPLES
from tests.teaching import set_value, site, teach_target, with_product_by
from tests.ui.engineer import LEFT


@pytest.fixture
def rapid(she, tmp_path):
    """The export of the open project, which has no file yet."""
    work = read_work(SAMPLES / "swept.frida")
    project = work.project.changed(settings=work.project.settings.changed(workers=1, work_limit=0.1))
    she.window.files.show(type(work)(project, work.plan), None)
    prepare_export(project, work.plan, tmp_path / "rapid").write()
    return tmp_path / "rapid"


def read(she, folder):
    with she.answering(folder):
        she.window.commands.teach.trigger()
    dialog = QApplication.activeModalWidget()
    assert isinstance(dialog, TeachingDialog)
    she.until(lambda: dialog.take.isEnabled() or dialog.leave.text() == "Close")
    return dialog


def solve(she):
    she.keys("F5")
    she.until(lambda: she.window.session.best and not she.window.session.is_running)


def test_taught_values_are_shown_and_taken_as_one_step_that_turns_keeping_on(she, rapid):
    before = she.document.work
    teach_target(rapid, Arm.LEFT, "pAt_PickM3_Tray1", 330, 352, 0)
    dialog = read(she, rapid)
    assert [dialog.shifts.topLevelItem(0).text(column) for column in range(3)] == ["Tray 1", "left", "8.00"]
    assert "checked anew" in dialog.verdict.text() and she.document.work is before
    QTest.mouseClick(dialog.take, LEFT)
    assert (330, 352) in she.project.positions.values() and she.document.current.faults == []
    assert she.window.commands.controls.keep.isChecked()
    she.keys("Ctrl+Z")
    assert she.document.work is before and not she.window.commands.controls.keep.isChecked()


def test_a_refusal_is_shown_and_offers_nothing_to_take(she, rapid):
    set_value(site(rapid, Arm.LEFT), "pAt_PickM3_Tray1", "<b>")
    dialog = read(she, rapid)
    assert "FridaSite.mod, line" in dialog.notes.toPlainText() and not dialog.take.isVisible()


def test_cancelling_while_it_reads_changes_nothing(she, rapid):
    before = she.document.work
    TeachingDialog(she.window, she.document, SAMPLES / "taught").reject()
    she.qtbot.wait(200)
    assert she.document.work is before


def test_keeping_holds_the_trays_and_the_changes_since_the_export_are_listed(she, rapid, tmp_path):
    shutil.rmtree(rapid)
    exported = she.document.work.plan
    she.keys("Ctrl+E")
    she.until(she.window.rapid_dialog.isVisible)
    she.type_into(she.window.rapid_dialog.folder, str(rapid))
    QTest.mouseClick(she.window.rapid_dialog.export, LEFT)
    she.message()
    QTest.mouseClick(she.window.commands.controls.keep, LEFT)
    solve(she)
    problem, progress = she.document.problem(), she.window.progress
    assert setup_of(problem, she.document.work.plan) == setup_of(problem, exported)
    assert "as in the last export" in progress.status.text()
    she.document.edit("Pin", lambda project: with_product_by(project, Arm.RIGHT))
    solve(she)
    assert "Not kept: Box" in progress.status.text()
    assert progress.changes.isVisible() and "since the last export:\n- " in progress.changes.toPlainText()
    with she.answering(tmp_path / "cell.frida"):
        she.keys("Ctrl+S")
    assert read_plan(tmp_path / "cell.exported.json") == exported
