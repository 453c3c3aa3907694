"""The ways that real arms take, and their times."""

from dataclasses import replace

import numpy as np
import pytest

from frida_studio import NoPlanError, check, load
from frida_studio.model import Arm, Built, Obstacle, Room
from frida_studio.model.edits.times import with_travel_times
from frida_studio.planning import compile_project
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.moving.mover import attempt
from frida_studio.planning.timeline import Activity
from frida_studio.planning.trajectory import Trajectory
from frida_studio.robot.irb14000 import STANDARD_TCPS, Tcp
from frida_studio.robot.kinematics import tcp_points
from tests import judge, outside
from tests.builders import on_real_arms, part, project_of, station, sub
from tests.judged import least_gap_mm, rows_of, solved, verdict
from tests.small_cells import WALL, edited, one_carry, planned, with_obstacles
from tests.tampering import find

pytestmark = pytest.mark.usefixtures("compiled")


def tips(project, plan, arm, begin_ms, end_ms):
    joints = Trajectory(compile_project(project).scene, plan).joints(arm, np.linspace(begin_ms, end_ms, 300))
    return tcp_points(arm, joints, STANDARD_TCPS[Tcp.FINGERS])


def test_the_product_goes_straight_to_the_output():
    project = on_real_arms(load(outside.path("cases/detour.frida")))
    plan = solved(project, "makespan", 0.05)
    ((arm, pick, place),) = [(arm, *leg[:2]) for arm in Arm for leg in plan.legs(arm) if leg[0].task == "sub1.pick"]
    way = np.linalg.norm(np.diff(tips(project, plan, arm, pick.end_ms, place.start_ms), axis=0), axis=1).sum()
    assert place.task == "sub1.place" and way < 1.1 * (60 + 120 + 60)


def test_a_wall_is_crossed_above_its_top():
    project, plan = planned("walled")
    points = tips(project, plan, Arm.LEFT, 0, plan.period_ms)
    crossing = points[(np.abs(points[:, 1] - WALL.y) < 25) & (points[:, 0] > 230)]
    assert len(crossing) and crossing[:, 2].min() > 90 + 22


def test_a_drawer_is_entered_level_from_its_distance():
    project, plan = planned("drawer")
    arm, number = find(plan, "approach", "brick.place")
    approach = plan.motion.paths[arm][number]
    points = tips(project, plan, arm, (approach.begin_ms + approach.end_ms) / 2, approach.end_ms)
    assert (
        np.abs(points[:, 1:] - (40, 0)).max() < 0.05
        and points[0, 0] < 360
        and points[-1, 0] == pytest.approx(380, abs=0.05)
    )


def test_an_arm_that_is_alone_stops_only_to_work_and_gains_by_it():
    project, plan = planned("walled")
    path = plan.motion.paths[Arm.LEFT]
    assert all(each.blend for each in path if each.kind in ("travel", "retract"))
    stopping = attempt(compile_project(project), plan, flies_by=False).plan
    assert not any(each.blend for each in stopping.motion.paths[Arm.LEFT]) and plan.period_ms < stopping.period_ms - 500


def test_reserved_room_is_kept_free():
    post = Obstacle(id="post", name="Post", x=500, y=40, size_x=20, size_y=300, height=260)
    project = with_obstacles(one_carry(), post)
    assert solved(project)
    place = project.assembly.nodes["brick"].place.changed(room=Room(greatest=(90, 0, 0)))
    with pytest.raises(NoPlanError, match="Post"):
        solved(edited(project, brick={"place": place}))


def beside_a_tower():
    """A tall part stands on the output when a flat one is put down beside it."""
    stations = [station("tray1", 330, 300), station("tray2", 430, 200), station("output", 380, 40, size_x=120)]
    tower = part("tower", size=(20, 20, 80), positions=[(0, 0, 60)], arm=Arm.LEFT)
    tile = part("tile", size=(10, 10, 2), positions=[(28, 0, 0)], arm=Arm.LEFT)
    return on_real_arms(project_of(stations, tower, tile, sub("box", "tower", "tile", built=Built.AT_OUTPUT)))


def test_what_is_built_is_in_the_way_of_the_hand(irb14000):
    project = beside_a_tower()
    with pytest.raises(NoPlanError, match="Output"):
        solved(project)
    project = edited(project, tile={"positions": [(58, 0, 0)]})
    assert verdict(project, solved(project)).faults == []


@pytest.mark.parametrize("measured_ms", [4_137, 1_503, 1])
def test_a_measured_time_replaces_the_estimate_as_far_as_the_joints_can_follow(measured_ms):
    project = with_travel_times(one_carry(), {(Arm.LEFT, "tray1", "output"): measured_ms})
    plan = solved(project)
    (taken_ms,) = [arrival - visit.end_ms for visit, _, arrival in plan.legs(Arm.LEFT) if visit.station == "tray1"]
    assert taken_ms == measured_ms if measured_ms > 1 else 100 < taken_ms < 1_503
    assert judge.joint_faults(*rows_of(project, plan)) == []


def test_a_maximum_delay_keeps_a_reserve():
    visits = {visit.task: visit for own in planned("glued")[1].arms.values() for visit in own}
    assert 0 < visits["lid.place"].start_ms - visits["bead"].end_ms <= 6_000 - 1_100


def test_the_chart_and_the_motion_agree_on_when_an_arm_stands():
    project, plan = planned("shared")
    analysis = Analysis(compile_project(project), plan)
    standing = [phase for arm in Arm for phase in analysis.phases[arm] if phase.activity is not Activity.TRAVELLING]
    assert any(phase.activity is Activity.WAITING for phase in standing)
    for phase in standing:
        joints = analysis.trajectory.joints(phase.arm, np.linspace(phase.begin_ms, phase.end_ms, 5))
        assert np.ptp(joints, axis=0).max() < 1e-6


def test_the_critical_chain_is_one_period_long_and_each_wait_is_filled_by_its_causes():
    project, plan = planned("shared")
    analysis = Analysis(compile_project(project), plan)
    assert sum(phase.end_ms - phase.begin_ms for phase in analysis.critical) == pytest.approx(plan.period_ms, rel=0.02)
    caused = [wait for wait in analysis.waits if wait.causes]
    assert caused and all(sum(cause.time_ms for cause in wait.causes) == wait.end_ms - wait.begin_ms for wait in caused)


def test_the_least_distance_that_is_shown_lies_a_little_under_the_meshes(irb14000):
    project, plan = planned("shared")
    held_mm = np.hypot(40, 30) / 2  # What is shown counts the parts in the hands too.
    shown = Trajectory(compile_project(project).scene, plan).least_gap.distance_mm
    assert project.robot.clearance <= shown <= least_gap_mm(project, plan) <= shown + 30 + held_mm


def test_an_arm_starts_only_from_its_home():
    project = one_carry()
    plan = solved(project, "makespan")
    first, *others = plan.arms[Arm.LEFT]
    plan = replace(plan, arms=plan.arms | {Arm.LEFT: (replace(first, station="tray1"), *others)})
    assert any("not at its home" in fault for fault in check(project, plan))
