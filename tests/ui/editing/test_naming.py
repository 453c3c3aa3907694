import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.ui.engineer import LEFT, PLAIN

SHORTCUTS = "crisp fox top"
"""Each letter that is a shortcut in the cell or the graph."""


def names(project):
    steps = [step for node in project.assembly.nodes.values() for step in node.steps]
    return [each.name for each in (*project.cell.stations, *project.assembly.nodes.values(), *steps)]


def add_by_key(she, view, id, key):
    she.document.select([id])
    view.setFocus()
    she.keys(key)


def add_step(she):
    she.document.select(["frame"])
    she.qtbot.wait(1)
    she.tick("More")
    she.press("Add process")


@pytest.mark.parametrize(
    "add",
    [
        lambda she: she.press("Part"),
        lambda she: she.press("Sub-assembly"),
        lambda she: she.draw("Fixture", 100, 500),
        lambda she: add_by_key(she, she.graph, "frame", "P"),
        lambda she: add_by_key(she, she.graph, "frame", "Ctrl+D"),
        lambda she: add_by_key(she, she.cell, "output", "Ctrl+D"),
        add_step,
    ],
)
def test_typing_after_adding_something_names_it_and_does_nothing_else(frida, add):
    before = names(frida.project)
    frida.cell.setFocus()
    add(frida)
    frida.type(SHORTCUTS)
    frida.keys("Return")
    assert sorted(names(frida.project)) == sorted([*before, SHORTCUTS])
    assert frida.document.undo_stack.count() == 2 and frida.cell.drawing_mode is None


def test_parts_are_added_and_named_with_the_keyboard_alone(she):
    she.window.docks["Inspector"].close()
    she.graph.setFocus()
    for name, ending in (("Base", "Return"), ("Oops", "Escape"), ("Lid", "Return")):
        she.keys("P")
        she.type(name)
        she.keys(ending)
    assert [part.name for part in she.project.assembly.parts] == ["Base", "Part 1", "Lid"]


def test_undo_from_a_new_name_takes_the_thing_back_and_returns_to_its_view(she):
    she.draw("Tray", 300, 300)
    she.keys("Ctrl+Z")
    assert she.project.cell.stations == () and QApplication.focusWidget() is she.cell


@pytest.mark.parametrize("by_key", [True, False])
def test_f2_and_a_double_click_rename(frida, by_key):
    for view, pixel, name in (
        (frida.cell, frida.at_station("output"), "Belt"),
        (frida.graph, frida.at_node("frame"), "Rim"),
    ):
        frida.click(view, pixel)
        frida.keys("F2") if by_key else QTest.mouseDClick(view, LEFT, PLAIN, pixel.toPoint())
        frida.type(name)
        frida.keys("Return")
        assert QApplication.focusWidget() is view
    assert (frida.project.station_name("output"), frida.project.assembly.nodes["frame"].name) == ("Belt", "Rim")
