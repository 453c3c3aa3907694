"""What fits into a window of 1366 × 768."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QApplication

from frida_studio.formats.inputs import open_work
from frida_studio.studies import TOOLS
from frida_studio.ui.cell.drawing import CellArtist


def chart_share(she):
    she.qtbot.wait(1)
    return she.window.docks["Chart"].height() / she.window.height()


def test_the_chart_is_a_strip_without_a_plan_and_gets_her_height_back_with_one(frida, new_window):
    assert 0.4 < chart_share(frida) < 0.5
    frida.window.resizeDocks([frida.window.docks["Chart"]], [400], Qt.Orientation.Vertical)
    hers = chart_share(frida)
    frida.document.change("Drop", replace(frida.document.work, plan=None))
    assert chart_share(frida) < 0.15
    frida.keys("Ctrl+Z")
    assert chart_share(frida) == hers
    assert chart_share(new_window()) < 0.15


def test_no_form_of_a_three_part_product_scrolls(she):
    for name in ("Base", "Board", "Lid"):
        she.press("Part")
        she.type_into(she.field("Name"), name)
    she.choose("Step", "Fixture step")
    she.document.select(["part2"])
    she.pick(she.field("Tool"), "Suction")
    she.draw("Tray", 350, 300)
    she.problems()
    for selection in ([], ["part1"], ["part2"], ["part3"], ["sub1"], ["tray1"]):
        she.document.select(selection)
        she.qtbot.wait(1)
        assert she.window.inspector.verticalScrollBar().maximum() == 0, selection


def test_small_stations_keep_their_whole_names(she):
    she.window.files.show(open_work(["example:estop"]), None)
    she.window.resizeDocks([she.window.docks["Chart"]], [345], Qt.Orientation.Vertical)
    she.qtbot.wait(1)
    written = []

    class Noting(QPainter):
        def drawText(self, *given):
            written.append(given[-1])

    picture, stations = she.cell.grab(), list(she.project.cell.stations)
    with Noting(picture) as painter:
        CellArtist(painter, QApplication.palette(), she.cell.view, she.project).labels(stations, {}, None)
    assert " ".join(written) == " ".join(station.name for station in stations)


def test_a_study_names_its_axis_after_the_objective(frida):
    frida.window.open_study(TOOLS)
    axis = frida.window.study_dialogs[TOOLS].plot.getPlotItem().getAxis("left")
    assert axis.labelText == "Makespan (s)"
    cyclic = frida.project.changed(settings=frida.project.settings.changed(objective="cycle"))
    frida.document.change("Objective", replace(frida.document.work, project=cyclic, plan=None))
    assert axis.labelText == "Cycle time (s)"
