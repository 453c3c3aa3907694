"""Pockets and positions on real arms, judged by the real meshes."""

import numpy as np
import pytest

from frida_studio.geometry.reach import reached_stations
from frida_studio.geometry.zones import zone_map
from frida_studio.model import Arm, Built, Obstacle
from frida_studio.model.edits.assembly import with_nodes
from frida_studio.planning import compile_project
from frida_studio.planning.explaining.diagnosis import project_faults
from frida_studio.planning.trajectory import Trajectory
from frida_studio.robot.kinematics import abb_degrees
from tests import judge
from tests.builders import on_real_arms, park, station, two_sided, with_stations
from tests.judged import solved, verdict
from tests.small_cells import PLAIN, edited, planned

pytestmark = pytest.mark.usefixtures("compiled")


def test_pockets_divide_a_station_evenly_row_by_row():
    tray = station("tray1", 300, 0, size_x=100, size_y=90, rows=2, columns=3)
    assert tray.pockets == ((-25, -30), (-25, 0), (-25, 30), (25, -30), (25, 0), (25, 30))


def test_product_after_product_every_pocket_is_served(irb14000):
    project, plan = planned("shared")
    scene, served = compile_project(project).scene, {"tray1": [], "output": []}
    visits = [(arm, visit) for arm in Arm for visit in plan.arms[arm] if visit.station in served]
    for number in range(3):
        trajectory = Trajectory(scene, plan, number)
        for arm, visit in visits:
            at_work = abb_degrees(trajectory.joints(arm, np.array([visit.start_ms + 1.0])))
            served[visit.station].append(judge.Moving(arm, at_work).tool("fingers")[0][0])
    for id, points in served.items():
        np.testing.assert_allclose(points, judge.places(project.cell.by_id[id]), atol=0.05)


def test_a_tray_begins_anew_when_it_has_too_few_left_for_a_product():
    plan = solved(
        edited(PLAIN, tray1={"rows": 5, "size_x": 150}, base={"quantity": 2, "station": "tray1", "steps": []})
    )
    assert sorted(plan.motion.pockets[task] for task in ("base.pick", "base.pick#2")) == [(0, 2), (1, 3)]


def test_a_product_is_built_in_a_pocket_of_the_output_and_parked_at_a_trays_own_point(irb14000):
    project = edited(
        PLAIN,
        tray1={"columns": 2},
        tray2={"x": 450, "y": 220},
        output={"x": 430, "columns": 3, "size_y": 150},
        base={"quantity": 2, "station": "tray1", "steps": []},
        lid={"steps": [park("park", "again", "tray1")]},
        box={"built": Built.AT_OUTPUT},
    )
    found = verdict(project, solved(project))
    assert found.faults == [] and found.put_down["park"][:3, 3] == pytest.approx([330, 360, 0], abs=0.05)


def test_problems_names_the_pocket_or_position_that_is_not_reached():
    post = Obstacle(id="post", name="Post", x=480, y=190, size_x=10, size_y=10, height=250)
    project = on_real_arms(two_sided(obstacles=[post]))
    assert project_faults(project) == []
    wide = edited(project, output={"columns": 2, "size_y": 640})
    assert "Post is in the way for the pocket in row 1, column 2" in " ".join(project_faults(wide))
    far = with_nodes(project, project.assembly.nodes["lid"].changed(positions=[(500, 0, 0)]))
    assert "too far away for the position (500, 0, 0)" in " ".join(project_faults(far))


def test_from_above_the_zones_and_the_reach_cover_every_pocket():
    stations = station("tray1", 400, 230, size_y=400), station("tray2", 400, -230, size_y=400)
    plain = with_stations(two_sided(), *stations)
    project = edited(plain, tray1={"columns": 10}, tray2={"columns": 10})

    def shared(project):
        zones = zone_map(project, reached_stations(project)).arms
        return zones[Arm.LEFT].working["tray1"] & zones[Arm.RIGHT].working["tray2"]

    assert shared(project) and not shared(plain)
    assert "tray1" not in reached_stations(edited(project, tray1={"rows": 10, "size_x": 700}))[Arm.LEFT]
