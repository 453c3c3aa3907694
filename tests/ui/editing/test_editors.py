from itertools import combinations
from random import Random

import pytest
from PySide6.QtCore import QPointF, Qt

from frida_studio.model import Arm
from frida_studio.ui.graph.layout import lay_out
from tests.builders import random_assembly


def test_reach_follows_a_drag_which_is_one_undo_step(frida):
    before = frida.project
    with frida.dragging(frida.cell, frida.at_station("tray1"), frida.cell.pixel((200, -480))):
        assert [arm for arm in Arm if "tray1" in frida.cell.reached[arm]] == [Arm.RIGHT]
        assert frida.project is before
    stations = frida.project.cell.by_id
    assert stations["tray1"].position == stations["camera1"].position == (200, -480)
    assert frida.document.undo_stack.count() == 1
    frida.keys("Ctrl+Z")
    assert frida.project == before
    frida.keys("Ctrl+Y")
    assert frida.project.cell.by_id == stations


def test_escape_gives_up_a_drag(frida):
    with frida.dragging(frida.cell, frida.at_station("tray1"), frida.cell.pixel((200, 0))):
        frida.keys("Escape")
    assert frida.document.undo_stack.count() == 0


def test_handles_resize_and_rotate(frida):
    frida.click(frida.cell, frida.at_station("output"))
    frida.drag(frida.cell, frida.cell.pixel((335, -190)), frida.cell.pixel((365, -180)))
    output = frida.project.cell.by_id["output"]
    assert (output.size_x, output.size_y, output.position) == (160, 120, (285, -240))
    frida.drag(frida.cell, frida.cell.pixel((365, -240)) - QPointF(0, 16), frida.cell.pixel((385, -140)))
    assert frida.project.cell.by_id["output"].rotation == 45


def test_several_stations_are_selected_aligned_duplicated_and_deleted(frida):
    frida.drag(frida.cell, frida.cell.pixel((380, 120)), frida.cell.pixel((240, -120)))
    assert frida.document.selection == ("fixture1", "fixture2")
    frida.click(frida.cell, frida.at_station("tool"), Qt.KeyboardModifier.ShiftModifier)
    frida.window.cell.alignments[0].trigger()
    assert {frida.project.positions[station][0] for station in frida.document.selection} == {295}
    before = frida.project
    frida.keys("Ctrl+D")
    assert [frida.project.station_name(id) for id in frida.document.selection] == [
        "Fixture 3",
        "Fixture 4",
        "Air gun 1",
    ]
    frida.keys("Delete")
    assert frida.project == before


def test_typed_values_are_exact_and_a_refused_one_says_why(frida):
    frida.click(frida.cell, frida.at_station("tray2"))
    frida.type_into(frida.field("x, y", number=1), "212,5")
    assert frida.project.positions["tray2"] == (450, 212.5)
    frida.type_into(frida.field("Name"), " ")
    assert frida.field("Name").text() == "Tray 2"
    assert frida.window.statusBar().currentMessage() == "The name cannot be empty."


def test_a_name_still_being_typed_is_saved_and_keeps_the_plan_current(frida, tmp_path):
    frida.click(frida.graph, frida.at_node("frame"))
    frida.type_into(frida.field("Name"), "<b>Rim & co", enter=False)
    with frida.answering(tmp_path / "named"):
        frida.keys("Ctrl+S")
    assert "<b>Rim & co" in (tmp_path / "named.frida").read_text()
    assert frida.document.current.contents["tray1"] == ["<b>Rim & co"]


def test_robot_and_collision_mode_are_edited_without_a_selection(frida):
    frida.type_into(frida.field("Cups", number=1), "1")
    frida.pick(frida.field("Collisions"), "Stations only")
    frida.field("Fixtures").click()
    project = frida.project
    assert (project.robot.right.cups, project.cell.collisions, project.cell.fixtures_as_one) == (1, "stations", False)


def test_a_node_takes_durations_pins_and_steps(frida):
    frida.click(frida.graph, frida.at_node("frame"))
    frida.type_into(frida.field("Pick", number=1), "3.25")
    frida.type_into(frida.field("Quantity"), "2")
    frida.pick(frida.field("Tray"), "Tray 2")
    frida.pick(frida.field("Arm"), "Left arm")
    frida.qtbot.wait(1)
    frida.tick("More")
    frida.press("Add fixture step")
    frame = frida.project.assembly.nodes["frame"]
    assert (frame.pick.estimate_ms.right, frame.quantity, frame.station, frame.arm) == (3250, 2, "tray2", "left")
    assert [step.name for step in frame.fixture_steps] == ["Press"]


def test_a_link_that_makes_a_cycle_is_refused_with_the_reason(frida):
    frida.drag(frida.graph, frida.at_node("product"), frida.at_node("cover"))
    assert frida.window.statusBar().currentMessage() == "That would make a cycle: Cover is already a part of Product."
    assert frida.document.undo_stack.count() == 0


def test_children_are_reordered_by_dragging(frida):
    frida.drag(frida.graph, frida.at_node("shield"), frida.at_node("housing", height=0.1))
    assert frida.project.assembly.nodes["product"].children == ("shield", "housing", "board", "cover")


@pytest.mark.parametrize("seed", range(20))
def test_laid_out_nodes_never_overlap_and_keep_their_order(seed):
    assembly = random_assembly(Random(seed), parts=15, subs=6)
    boxes = lay_out(assembly)
    assert not any(one.intersects(other) for one, other in combinations(boxes.values(), 2))
    for sub in assembly.sub_assemblies:
        assert sorted(sub.children, key=lambda child: boxes[child].top()) == list(sub.children)
