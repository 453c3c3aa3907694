import errno
import os
import signal
import subprocess
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from frida_studio.formats.project_file import read_work
from frida_studio.ui.application import report_unexpected
from frida_studio.ui.document.recovery import orphans
from frida_studio.ui.system.storage import home_folder
from frida_studio.ui.widgets.theme import Theme, chosen_theme
from tests.yumi import files_of, records

KILLED_IN_MID_SOLVE = """
import os, signal
from PySide6.QtTest import QTest
from frida_studio.formats.inputs import open_work
from frida_studio.ui.application import start

window = start(open_work(["example:gearmotor"]), None, False)
window.document.edit("Rename", lambda p: p.changed(name="Unsaved", settings=p.settings.changed(work_limit=10_000)))
window.solve()
while not window.document.work.plan or not window.files.recovery.copy.path.exists():
    QTest.qWait(20)
    os.sched_yield()
os.kill(os.getpid(), signal.SIGKILL)
"""


def drop(she, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    action, nothing = Qt.DropAction.CopyAction, (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    she.window.dropEvent(QDropEvent(QPointF(50, 50), action, data, *nothing))


def test_closing_asks_about_unsaved_work(she, tmp_path):
    she.draw("Tray", 300, 300)
    with she.answering("Cancel"):
        she.keys("Ctrl+Q")
    assert she.window.isVisible()
    with she.answering("Save", tmp_path / "kept.frida"):
        she.keys("Ctrl+Q")
    assert not she.window.isVisible() and len(read_work(tmp_path / "kept.frida").project.cell.stations) == 1
    assert list(orphans()) == []


def test_a_bad_file_leaves_the_open_project_untouched(frida, tmp_path):
    before, path = frida.document.work, tmp_path / "cut off.frida"
    path.write_text('{"format": "frida-project", "version": 1, "project": {')
    drop(frida, path)
    assert f"{path}, line 1" in frida.message()
    assert frida.document.work is before


def test_a_project_that_is_not_utf_8_says_how_it_was_read(she, tmp_path):
    path = tmp_path / "cell.frida"
    path.write_text('{"format": "frida-project", "version": 1, "project": {"name": "Gehäuse"}}', "cp1252")
    drop(she, path)
    assert "1252" in she.message() and she.project.name == "Gehäuse"


def test_dropped_data_files_open_and_missing_ones_are_asked_for(she, yumi):
    assembly, cell = files_of(records()[0])
    with she.answering("Add files…", cell):
        drop(she, assembly)
    she.until(lambda: she.project.name == assembly.stem)
    assert she.document.path is None and she.document.can_be_planned
    she.keys("Ctrl+N")
    she.window.commands.recent.aboutToShow.emit()
    she.window.commands.recent.actions()[0].trigger()
    assert she.project.name == assembly.stem


def test_a_full_disk_leaves_the_old_file_and_the_work(frida, tmp_path, monkeypatch):
    path = tmp_path / "cell.frida"
    with frida.answering(path):
        frida.keys("Ctrl+S")
    saved = path.read_bytes()
    frida.draw("Tray", 100, 500)

    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    frida.keys("Ctrl+S")
    assert "No space left" in frida.message()
    assert path.read_bytes() == saved and frida.window.isWindowModified()
    frida.until(lambda: "No recovery copy" in frida.window.statusBar().currentMessage())


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs SIGKILL")
def test_work_is_offered_back_after_a_kill_in_mid_solve(she):
    assert subprocess.run([sys.executable, "-c", KILLED_IN_MID_SOLVE], timeout=120).returncode == -signal.SIGKILL
    with she.answering("Ask next time"):
        assert not she.window.files.offer_recovery()
    with she.answering("Recover"):
        assert she.window.files.offer_recovery()
    assert she.project.name == "Unsaved" and she.window.isWindowModified()


def test_two_windows_do_not_share_a_recovery_file(new_window):
    first = new_window()
    first.draw("Tray", 300, 300)
    second = new_window()
    second.draw("Output", 300, 0)
    copies = [each.window.files.recovery.copy.path for each in (first, second)]
    first.until(lambda: all(path.exists() for path in copies))
    assert [read_work(path).project for path in copies] == [first.project, second.project]
    assert list(orphans()) == []


def test_an_unexpected_error_saves_the_work_and_names_the_log(she):
    she.draw("Tray", 300, 300)
    report_unexpected(she.window, KeyError("oops"))
    text, copy = she.message(), she.window.files.recovery.copy.path
    assert str(home_folder() / "frida-studio.log") in text and str(copy) in text
    assert read_work(copy).project == she.project


def test_layout_and_theme_are_remembered(new_window):
    first = new_window()
    first.window.docks["Inspector"].close()
    next(
        item for item in first.window.findChildren(type(first.window.commands.save)) if "Dark" in item.text()
    ).trigger()
    first.until(lambda: first.chart.grab().toImage().pixelColor(1, 1).lightness() < 60)
    first.keys("Ctrl+Q")
    assert chosen_theme() is Theme.DARK
    second = type(first.window)()
    assert second.docks["Inspector"].isHidden() and not second.docks["Chart"].isHidden()
    second.close()
    second.deleteLater()


def test_a_new_project_brings_its_problems_to_the_front(frida):
    frida.window.bring_up("Solve")
    frida.window.document.undo_stack.setClean()
    frida.keys("Ctrl+N")
    frida.until(lambda: frida.window.progress.status.visibleRegion().isEmpty())
    assert not frida.window.problems.viewport().visibleRegion().isEmpty()


def test_an_untitled_project_is_named_by_its_first_file(she, tmp_path):
    for name in ("Lamp.frida", "Copy.frida"):
        with she.answering(tmp_path / name):
            she.window.files.save_as()
        assert read_work(tmp_path / name).project.name == "Lamp"
        assert she.document.undo_stack.isClean()
