"""What projects have gained since the templates were released either works through their data, or is refused."""

import pytest

from frida_studio.errors import InputError
from frida_studio.model import Arm
from frida_studio.model.edits.assembly import with_nodes
from frida_studio.model.edits.cell import with_stations
from frida_studio.model.grip import Room
from frida_studio.model.tool_data import ToolData
from tests import builders
from tests.builders import on_real_arms, station, two_sided
from tests.formats.rapid.cell import first_plan
from tests.formats.rapid.real_cell import RealCell

pytestmark = pytest.mark.usefixtures("compiled")


def cell_of(project):
    """The hand's judge knows only ABB's tools pointing down, so these cells run as on a virtual controller."""
    cell = RealCell(project, first_plan(project, "makespan"))
    cell.touches = list
    return cell


def assert_follows_the_plan_and_finds_home(cell):
    """It is stopped in the left arm's first two linear moves."""
    assert cell.load(products=2, is_real=False).run().faults() == []
    for arm, path in cell.plan.motion.paths.items():
        ends = [each.path.axes[-1] for each in cell.arms[arm].motions]
        assert all(any(abs(end - each.axes).max() < 0.02 for end in ends) for each in path)
    for motion in [each for each in cell.arms[Arm.LEFT].motions if each.is_straight][:2]:
        cell.load(products=2, is_real=False).run(until_s=motion.begin_s + 0.7 * motion.seconds)
        assert cell.faults_on_the_way_home() == []


def test_a_tilted_station_is_served_and_said_to_have_no_teaching_routine():
    project = on_real_arms(two_sided())
    tray = project.cell.by_id["tray1"]
    cell = cell_of(with_stations(project, tray.changed(tilt_x=15)))
    assert_follows_the_plan_and_finds_home(cell)
    assert f"no teaching routine for {tray.name}" in str(cell.export.notes)


def test_own_fingers_give_the_tooldata_and_reserved_room_is_pointed_out():
    project = on_real_arms(two_sided())
    left = project.robot.left.changed(fingers=ToolData(tcp=(0, 0, 136), grams=20))
    base = project.assembly.nodes["base"]
    press = base.steps[0].changed(room=Room(least=(-5, 0, 0), greatest=(5, 0, 0)))
    cell = cell_of(with_nodes(project.changed(robot=project.robot.changed(left=left)), base.changed(steps=[press])))
    assert_follows_the_plan_and_finds_home(cell)
    assert cell.export.programs[Arm.LEFT].tools[0].literal.startswith("[TRUE,[[0,0,136],[1,0,0,0]],[0.3,")
    assert "Room is reserved for" in str(cell.export.notes)


def test_a_named_tool_with_its_own_tcp_is_refused():
    project = builders.with_stations(on_real_arms(two_sided()), station("rack", 200, 400))
    project = project.changed(robot=project.robot.changed(tools=[ToolData(name="Tongs", tcp=(0, 0, 130))]))
    project = with_nodes(project, project.assembly.nodes["base"].changed(needs_tool="Tongs", arm=Arm.LEFT))
    with pytest.raises(InputError, match="'Tongs' differs from the left arm's own fingers"):
        cell_of(project)
