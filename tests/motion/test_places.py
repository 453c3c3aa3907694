"""Pockets and positions on real arms, judged by the real meshes."""

from itertools import product

import numpy as np
import pytest
from frida_studio.motion.timing import DESCENT, RETREAT
from frida_studio.planning.playback.trajectory import Trajectory

from benchmarks.real_cells import judged
from frida_studio import solve
from frida_studio.geometry.reach import reached_stations
from frida_studio.geometry.zones import zone_map
from frida_studio.model import Arm, Built, Obstacle, StepKind
from frida_studio.model.edits.assembly import add_step, with_nodes
from frida_studio.planning import compile_project
from frida_studio.planning.analysis.pockets import pocket_numbers
from frida_studio.planning.explaining.diagnosis import project_faults
from frida_studio.robot.kinematics import abb_degrees
from tests import judge
from tests.builders import on_real_arms, station, two_sided, with_stations

pytestmark = pytest.mark.usefixtures("compiled")

HOLES = [(-20, 15, 0), (20, -15, 12)]


def solved(project):
    return solve(project.changed(settings=project.settings.changed(work_limit=0.02)), objective="cycle", workers=1)


def with_changed(project, **stations):
    return with_stations(project, *(project.cell.by_id[id].changed(**fields) for id, fields in stations.items()))


@pytest.fixture(scope="module")
def boxes(compiled):
    project = with_changed(
        on_real_arms(two_sided()),
        tray1={"rows": 3, "columns": 2, "size_x": 120, "rotation": 30},
        fixture1={"rotation": 90},
        output={"rows": 1, "columns": 3, "size_y": 150},
    )
    base, lid = (project.assembly.nodes[id] for id in ("base", "lid"))
    project = with_nodes(project, base.changed(quantity=2, positions=HOLES, station="tray1"), lid)
    return project, compile_project(project), solved(project)


def test_pockets_divide_a_station_evenly_row_by_row():
    tray = station("tray1", 300, 0, size_x=100, size_y=90, rows=2, columns=3)
    assert tray.pockets == ((-25, -30), (-25, 0), (-25, 30), (25, -30), (25, 0), (25, 30))


def test_product_after_product_every_pocket_is_served_and_nothing_touches(irb14000, boxes):
    project, problem, plan = boxes
    times, served = np.append(np.arange(0.0, plan.period_ms, 20), plan.period_ms), {"tray1": [], "output": []}
    visits = [(arm, visit) for arm in Arm for visit in plan.arms[arm] if visit.station in served]
    for number in range(3):
        trajectory = Trajectory(project, problem, plan, number)
        axes = {arm: abb_degrees(trajectory.joints(arm, times)) for arm in Arm}
        assert judge.motion_faults(project, plan, times, axes) == []
        assert judge.least_gap_mm(axes) > project.robot.clearance
        for arm, visit in visits:
            at_work = abb_degrees(trajectory.joints(arm, np.array([visit.start_ms + 1.0])))
            served[visit.station].append(judge.Moving(arm, at_work).tool("fingers")[0][0])
    for id, points in served.items():
        np.testing.assert_allclose(points, judge.places(project.cell.by_id[id]), atol=0.05)


def test_a_tray_begins_anew_when_it_has_too_few_left_for_a_product(boxes):
    project, problem, plan = boxes
    project = with_changed(project, tray1={"rows": 5, "columns": 1})
    numbers = [pocket_numbers(project, problem, plan, product) for product in range(3)]
    assert [(each["base.pick"], each["base.pick#2"]) for each in numbers] == [(0, 1), (2, 3), (0, 1)]


def test_the_arm_shifts_level_and_then_descends_in_the_time_of_its_move(boxes):
    for arm, journeys in Trajectory(*boxes).journeys.items():
        for journey, (end, part) in product(journeys, enumerate((RETREAT, DESCENT))):
            glides = journey.glides[part][:: 1 if end else -1]
            assert sum(glide.time_ms for glide in glides) == pytest.approx(journey.move.part_ms[part])
            if any(journey.offsets[end][:2]):
                shift, descent = (judge.Moving(arm, abb_degrees(each.poses)).tool("fingers")[0] for each in glides)
                assert np.ptp(shift[:, 2]) < 0.01 and np.ptp(descent[:, :2], axis=0).max() < 0.01
                assert np.ptp(descent[:, 2]) >= boxes[0].robot.lift - 0.01


def test_a_product_is_built_in_a_pocket_of_the_output_and_parked_at_a_trays_own_point(irb14000, boxes, tmp_path):
    project = add_step(boxes[0], "lid", StepKind.PARK)
    lid, box = (project.assembly.nodes[id] for id in ("lid", "box"))
    lid = lid.changed(steps=[lid.steps[0].changed(station="tray1")])
    project = with_nodes(project, lid, box.changed(built=Built.AT_OUTPUT))
    project = with_changed(project, output={"x": 430, "size_y": 90}, tray2={"y": 220, "x": 450})
    project = with_changed(project, tray1={"rows": 1})  # Its two pockets are empty once both bases are picked.
    plan = solved(project)
    assert judged(project, plan, tmp_path) > 0
    assert Trajectory(project, compile_project(project), plan).offsets[lid.steps[0].id] == (0, 0, 0)


def test_problems_names_the_pocket_or_position_that_is_not_reached():
    post = Obstacle(id="post", name="Post", x=480, y=190, size_x=10, size_y=10, height=250)
    project = on_real_arms(two_sided(obstacles=[post]))
    assert project_faults(project) == []
    wide = with_changed(project, output={"columns": 2, "size_y": 640})
    assert "Post is in the way for the pocket in row 1, column 2" in " ".join(project_faults(wide))
    far = with_nodes(project, project.assembly.nodes["lid"].changed(positions=[(500, 0, 0)]))
    assert "the joints' limits for the position (500, 0, 0)" in " ".join(project_faults(far))


def test_from_above_the_zones_and_the_reach_cover_every_pocket():
    stations = station("tray1", 400, 230, size_y=400), station("tray2", 400, -230, size_y=400)
    plain = with_stations(two_sided(), *stations)
    project = with_changed(plain, tray1={"columns": 10}, tray2={"columns": 10})

    def shared(project):
        zones = zone_map(project, reached_stations(project)).arms
        return zones[Arm.LEFT].working["tray1"] & zones[Arm.RIGHT].working["tray2"]

    assert shared(project) and not shared(plain)
    assert "tray1" not in reached_stations(with_changed(project, tray1={"rows": 10, "size_x": 700}))[Arm.LEFT]
