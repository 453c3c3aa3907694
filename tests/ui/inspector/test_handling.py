from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from frida_studio.formats.project_file import Work
from frida_studio.model import Grip, Room, Side, Symmetry, ToolData, ToolShape
from tests.builders import on_real_arms, two_sided
from tests.ui.engineer import LEFT

RARE = {"Gripped", "grip turn", "Symmetry", "Mass", "room", "from", "Tilt x, y", "Approach", "Surface below", "Opening"}
RARE |= {"Cup stems", "TCP, mm"}


def in_sight(she):
    she.qtbot.wait(1)
    return {
        each.accessibleName().strip() for each in she.window.inspector.form.findChildren(QWidget) if each.isVisible()
    }


def opened(she, selection, project=None, more=True):
    she.window.files.show(Work(project or on_real_arms(two_sided())), None)
    she.document.select(selection)
    if more and not she.window.inspector.form.shows_more:
        QTest.mouseClick(she.field("More"), LEFT)


def press(she, text):
    in_sight(she)
    she.press(text)
    in_sight(she)


def test_the_rare_rows_are_folded_away_and_the_top_view_has_only_those_that_count_there(she):
    for selection in ([], ["lid"], ["tray1"]):
        opened(she, selection, more=False)
        assert not RARE & in_sight(she)
    for selection, shown in (([], {"Opening"}), (["lid"], {"Mass"}), (["tray1"], set())):
        opened(she, selection, two_sided())
        assert RARE & in_sight(she) == shown


def test_she_sets_how_a_part_is_handled_and_it_stays_in_sight(she):
    opened(she, ["lid"])
    she.pick(she.field("Gripped"), "From its -x side")
    she.type_into(she.field("offset, mm", number=2), "12,5")
    assert not she.field("grip turn", number=1).isVisible()
    she.pick(she.field("grip turn"), "Fixed")
    she.type_into(she.shown("grip turn", 1), "90")
    she.pick(she.field("Symmetry"), "Round")
    she.pick(she.field("Mass"), "Given")
    she.type_into(she.shown("Mass", 1), "35")
    she.tick("room", 1)
    she.type_into(she.shown("to"), "40")
    table = she.field("Positions").model()
    assert table.setData(table.index(0, 3), "90°") and not table.setData(table.index(0, 3), "400")
    lid = she.project.assembly.nodes["lid"]
    assert (lid.grip, lid.symmetry) == (Grip(side=Side.MINUS_X, offset=(0, 0, 12.5), turn=90), Symmetry.ROUND)
    assert (lid.grams, lid.turns) == (35, (90,))
    assert [each.room for each in lid.actions if each.room] == [Room(least=(-10, -10, 0), greatest=(40, 10, 10))]
    QTest.mouseClick(she.field("More"), LEFT)
    assert {"Gripped", "Symmetry", "Mass", "from", "Positions"} <= in_sight(she)
    she.until(she.cell.selected_rooms)
    she.document.select(["base"])
    assert not she.cell.selected_rooms()


def test_she_tilts_a_station_and_has_it_served_from_a_side(she):
    opened(she, ["tray1"])
    she.type_into(she.field("Tilt x, y", number=1), "-20")
    she.pick(she.field("Approach"), "From its +y side")
    she.pick(she.field("distance"), "Given")
    she.type_into(she.shown("distance", 1), "120")
    she.type_into(she.field("Surface below"), "30")
    tray = she.project.cell.by_id["tray1"]
    assert (tray.tilt_y, tray.approach, tray.approach_distance, tray.surface_below) == (-20, Side.PLUS_Y, 120, 30)


def test_she_describes_her_fingers_and_a_tool_which_a_part_then_needs(she):
    opened(she, [])
    she.type_into(she.field("Cup stems", number=1), "25")
    she.type_into(she.field("TCP, mm", number=2), "160")
    press(she, "Add shape")
    she.type_into(she.field("size"), "44")
    press(she, "Copy to right")
    fingers = ToolData(tcp=(0, 0, 160), shapes=[ToolShape(z=130, size_x=44)])
    assert she.project.robot.left.fingers == she.project.robot.right.fingers == fingers
    press(she, "Add tool")
    she.type_into(she.field("Tool name"), "Tongs")
    she.type_into(she.field("Opening", number=2), "80")
    assert she.project.robot.tools == (fingers.changed(name="Tongs", opening=80),)
    assert she.project.robot.right.cup_stem == 25
    she.document.select(["lid"])
    assert she.field("Needs tool").itemText(1) == "Tongs"
    she.document.select([])
    while she.document.undo_stack.canUndo():
        she.document.undo_stack.undo()
    assert "Tool name" not in in_sight(she)


def test_she_sets_what_the_fingers_do(she):
    opened(she, ["base"])
    she.pick(she.field("fingers"), "Grip outward")
    for row, value in (("force", "8"), ("opening", "12")):
        she.pick(she.field(row), "Given")
        she.type_into(she.shown(row, 1), value)
    assert she.document.project.assembly.nodes["base"].grip == Grip(outward=True, force=8, opening=12)
