import shapely

from frida_studio.model import Arm, Tool
from frida_studio.motion.reaching.envelope import gripper_outline
from frida_studio.planning.explaining.real_reach import cell_reach
from tests.builders import on_real_arms, project_of, station


def test_in_front_of_the_robot_the_outline_parts_what_is_reached_from_what_is_not():
    outline = shapely.Polygon(gripper_outline(Arm.LEFT, 0, 60))
    points = [(x, y) for x in (350, 520, 690) for y in (-380, -130, 120, 370, 620)]
    points = [point for point in points if outline.exterior.distance(shapely.Point(point)) > 15]
    stations = [station(f"tray{number}", *point) for number, point in enumerate(points)]
    inside = {each.id for each in stations if outline.contains(shapely.Point(each.position))}
    assert 3 < len(inside) < len(stations)
    reach = cell_reach(on_real_arms(project_of(stations)))
    assert {each.id for each in stations if Tool.GRIPPER in reach.tools_at(Arm.LEFT, each.id)} == inside


def test_nothing_is_reached_two_metres_up():
    assert gripper_outline(Arm.RIGHT, 2000, 60) == ()
