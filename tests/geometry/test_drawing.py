from itertools import product

import pytest
from shapely import Point, Polygon

from frida_studio.geometry.envelope import reach_outline
from frida_studio.geometry.footprints import footprint, waiting_points
from frida_studio.geometry.reach import reached_stations
from frida_studio.geometry.travel import estimated_ms, profile_seconds
from frida_studio.geometry.zones import zone_map
from frida_studio.model import Arm, CollisionMode
from tests.builders import project_of, random_project, station, two_sided


def test_a_move_is_lift_traverse_and_descent():
    assert profile_seconds(20, speed=200, acceleration=500) == pytest.approx(0.4)
    assert estimated_ms(two_sided(), Arm.LEFT, "fixture1", "output") == 700 + (800 + 400) + 700


def test_the_shaded_reach_is_the_reach():
    project = project_of([station(f"tray{x}{y + 700}", x, y) for x in range(0, 700, 97) for y in range(-700, 700, 83)])
    for arm, reached in reached_stations(project).items():
        shaded = Polygon(reach_outline(project.robot, arm, True))
        clear = [each for each in project.cell.stations if shaded.exterior.distance(Point(each.position)) > 12]
        assert {each.id for each in clear if shaded.contains(Point(each.position))} == reached & {
            each.id for each in clear
        }


def test_an_arm_waits_clear_of_the_other_at_a_shared_station():
    project = two_sided()
    waits = waiting_points(project, reached_stations(project))
    assert waits[Arm.LEFT]["tray1"] == project.positions["tray1"]
    waiting = footprint(project.robot, Arm.LEFT, waits[Arm.LEFT]["fixture1"])
    assert waiting.disjoint(footprint(project.robot, Arm.RIGHT, project.positions["fixture1"]))


@pytest.mark.parametrize("seed", range(6))
def test_moves_that_touch_always_share_a_zone(seed):
    project = random_project(seed, CollisionMode.SWEPT, most_parts=2)
    reached = reached_stations(project)
    zones, waits = zone_map(project, reached), waiting_points(project, reached)
    left, right = (
        [
            (footprint(project.robot, arm, project.positions[here], waits[arm][there]), mask)
            for (here, there), mask in zones.arms[arm].moving.items()
        ]
        for arm in Arm
    )
    touching = [one[1] & other[1] for one, other in product(left, right) if one[0].intersects(other[0])]
    assert touching and all(touching)


@pytest.mark.parametrize(("as_one", "fixtures_clash"), [(True, True), (False, False)])
def test_stations_mode_joins_a_camera_to_its_tray_and_the_fixtures_as_set(as_one, fixtures_clash):
    stations = [
        station("tray1", 450, 0),
        station("camera1", 0, 0, over="tray1"),
        station("fixture1", 300, 60),
        station("fixture2", 300, -60),
    ]
    project = project_of(stations, collisions="stations", fixtures_as_one=as_one)
    working = zone_map(project, reached_stations(project)).arms[Arm.LEFT].working
    assert working["tray1"] == working["camera1"] != working["fixture1"]
    assert (working["fixture1"] == working["fixture2"]) == fixtures_clash
