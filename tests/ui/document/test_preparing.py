import threading

import pytest

from frida_studio.formats.inputs import open_work
from frida_studio.formats.project_file import Work
from frida_studio.model.edits.cell import delete_stations
from frida_studio.planning.explaining import diagnosis, recall
from frida_studio.ui.document import preparing


@pytest.fixture
def gate(monkeypatch):
    """All preparing counts as slow, and compiling goes on until this is set."""
    gate, compile_project = threading.Event(), diagnosis.compile_project

    def held_up(project, watch):
        while watch("collision zones", 0.4) or not gate.wait(0.01):
            assert threading.current_thread() is not threading.main_thread()
        return compile_project(project, watch)

    monkeypatch.setattr(preparing, "PATIENCE_S", 0)
    monkeypatch.setattr(diagnosis, "_problems", recall.Recall())
    monkeypatch.setattr(diagnosis, "compile_project", held_up)
    return gate


@pytest.fixture
def window(gate, she, qtbot):
    work = open_work(["example:frida"])
    she.window.files.show(Work(work.project, work.reference.plan), None)
    qtbot.waitUntil(lambda: she.window.preparation.isVisible() and she.window.preparation.bar.value() == 40)
    return she.window


def test_a_stored_plan_is_drawn_once_its_slow_preparation_is_done(window, gate, qtbot):
    assert window.document.analysis is None
    gate.set()
    qtbot.waitUntil(lambda: window.document.current is not None)
    assert not window.document.current.faults and not window.preparation.isVisible()


def test_a_slow_preparation_can_be_stopped(window, qtbot):
    window.preparation.stop.click()
    qtbot.waitUntil(lambda: not any(thread.name == "frida-job" for thread in threading.enumerate()))
    assert window.document.analysis is None and not window.preparation.isVisible()


def test_a_slow_diagnosis_catches_up_with_an_edit(window, qtbot):
    window.document.edit("Delete", lambda project: delete_stations(project, ["output"]))
    qtbot.waitUntil(lambda: not window.document.can_be_planned)
    assert "no output" in window.document.issues[0].message and not window.document.precomputation.compiling.is_busy
