"""The preview of the RAPID export never takes a click or a key from her."""

import threading

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from frida_studio.model import Arm
from frida_studio.ui.export import rapid
from tests.ui.engineer import LEFT


@pytest.fixture
def dialog(frida):
    frida.keys("Ctrl+E")
    dialog = frida.window.rapid_dialog
    dialog.activateWindow()
    frida.until(lambda: dialog.isActiveWindow() and not dialog.is_busy)
    return dialog


@pytest.fixture
def gate(dialog, monkeypatch):
    """No program is ready until this is set."""
    gate, prepare = threading.Event(), rapid.prepare_export
    monkeypatch.setattr(rapid, "prepare_export", lambda *given: gate.wait(10) and prepare(*given))
    yield gate
    gate.set()


@pytest.mark.parametrize("last", ["Folder", "Entry routine"])
def test_the_click_that_ends_her_typing_exports(frida, dialog, gate, tmp_path, last):
    fields = {"Folder": (dialog.folder, str(tmp_path / "robot"))}
    fields["Entry routine"] = frida.field("Entry routine", dialog.form), "Assemble"
    for name in sorted(fields, key=lambda name: name == last):
        frida.type_into(*fields[name], enter=False)
    QTest.mousePress(dialog.export, LEFT)
    assert dialog.is_busy and dialog.export.isDown() and QApplication.activeModalWidget() is dialog
    gate.set()
    QTest.mouseRelease(dialog.export, LEFT)
    assert "SETUP.txt" in frida.message()
    assert b"PROC Assemble()" in (tmp_path / "robot/T_ROB_R/FridaCycle.mod").read_bytes()


def test_the_preview_ends_on_her_last_change(frida, dialog, gate):
    for name in ("First", "Second"):
        frida.type_into(frida.field("Entry routine", dialog.form), name, enter=False)
        dialog.folder.setFocus()
    gate.set()
    frida.until(lambda: not dialog.is_busy)
    assert "PROC Second()" in dialog.code["FridaCycle", Arm.LEFT].toPlainText()


def test_a_fault_in_the_preview_stops_the_export_but_not_the_click_that_mends_it(frida, dialog, tmp_path):
    templates = frida.field("Templates", dialog.form)
    frida.type_into(dialog.folder, str(tmp_path / "robot"))
    frida.type_into(templates, str(tmp_path / "own"))
    QTest.mouseClick(dialog.export, LEFT)
    assert str(tmp_path / "own") in frida.message() and not (tmp_path / "robot").exists()
    dialog.activateWindow()
    frida.until(dialog.isActiveWindow)
    frida.type_into(templates, " ", enter=False)
    QTest.mouseClick(dialog.export, LEFT)
    assert "SETUP.txt" in frida.message()
