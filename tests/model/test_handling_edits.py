import pytest

from frida_studio.model import Arm, Grip, Project, Room, Side, Symmetry, ToolData
from frida_studio.model.edits.assembly import duplicate_part, with_action, with_nodes
from frida_studio.model.edits.cell import duplicate_stations, rotate_stations, with_stations
from frida_studio.model.edits.positions import with_turn, without_positions
from frida_studio.model.edits.tools import add_tool, offered_tools, remove_tool, with_tool
from frida_studio.model.project import new_project
from frida_studio.planning.compiling.scene import station_frame
from frida_studio.robot.frames import Frame
from tests.builders import part, two_sided

PROJECT = two_sided()


def test_only_a_new_project_has_the_speeds_of_real_programs():
    for arm in Arm:
        new, stored = (
            (each.speed, each.lift_speed, each.acceleration)
            for each in (new_project().robot[arm], Project().robot[arm])
        )
        assert (new, stored) == ((800, 200, 2_000), (200, 150, 500))


def test_a_copy_of_a_part_is_handled_like_it():
    fields = {"grip": Grip(side=Side.PLUS_Y, turn=90), "symmetry": Symmetry.ROUND, "grams": 12, "turns": (45,)}
    lid, room = part("lid", **fields), Room(greatest=(30, 0, 5))
    project, id = duplicate_part(with_action(with_nodes(PROJECT, lid), "lid", lid.place.changed(room=room)), "lid")
    copy = project.assembly.nodes[id]
    assert {name: getattr(copy, name) for name in fields} == fields and copy.place.room == room


def test_a_station_keeps_its_tilt_and_approach_when_it_is_copied_and_turns_them_with_it():
    fields = {"tilt_x": 10, "tilt_y": -25, "approach": Side.MINUS_X, "approach_distance": 90, "surface_below": 7}
    tray = PROJECT.cell.by_id["tray1"].changed(**fields)
    project, (id, *_) = duplicate_stations(with_stations(PROJECT, tray), ["tray1"])
    turned = rotate_stations(project, [id], 90).cell.by_id[id]
    assert {name: getattr(turned, name) for name in fields} == fields
    assert station_frame(turned).turn == pytest.approx(Frame.at(z=90).turn @ station_frame(tray).turn)


def test_a_turn_is_one_copys_and_is_cleared_with_the_positions():
    project = with_turn(with_nodes(PROJECT, part("lid", quantity=3)), "lid", 1, 90)
    assert project.assembly.nodes["lid"].turn_of_each == [0, 90, 0]
    for cleared in (without_positions(project, "lid"), with_turn(project, "lid", 1, 0)):
        assert cleared.assembly.nodes["lid"].turns == ()


def test_a_needed_tool_is_described_first_and_its_tasks_follow_its_name():
    project = add_tool(add_tool(with_nodes(PROJECT, part("lid", needs_tool="Tongs"))))
    assert [tool.name for tool in project.robot.tools] == ["Tongs", "Tool 1"] == offered_tools(project)
    project = with_tool(project, 0, ToolData(name="Pliers"))
    assert [node.needs_tool for node in project.assembly.nodes.values() if node.needs_tool] == ["Pliers"]
    with pytest.raises(ValueError, match="used 2 times"):
        with_tool(project, 1, ToolData(name="pliers"))
    assert offered_tools(remove_tool(remove_tool(project, 0), 0)) == ["Pliers"]
