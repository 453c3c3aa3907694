"""Plans in the collision mode `arms`, judged by the real meshes."""

from dataclasses import replace
from itertools import count, islice

import numpy as np
import pytest
from frida_studio.motion.scene import scene_of
from frida_studio.planning.playback.trajectory import Trajectory

from benchmarks.real_cells import judged, try_cell
from frida_studio import check, load, solve
from frida_studio.formats.motion_file import write_motion
from frida_studio.model import Arm, Obstacle
from frida_studio.model.edits.cell import move_stations
from frida_studio.model.edits.times import with_travel_times
from frida_studio.motion.memory import forget_all
from frida_studio.motion.reach import real_reach
from frida_studio.planning import compile_project
from frida_studio.planning.analysis.summary import Analysis, time_sources
from frida_studio.planning.explaining.diagnosis import project_faults
from frida_studio.planning.timeline import Activity
from frida_studio.robot.irb14000 import Tcp
from frida_studio.robot.kinematics import abb_degrees, tool_points
from frida_studio.solver import solve_problem
from tests import judge, outside
from tests.builders import on_real_arms, random_real_project, two_sided

pytestmark = pytest.mark.usefixtures("compiled")


def solved(project, objective="makespan", work=0.05):
    return solve(project.changed(settings=project.settings.changed(work_limit=work)), objective=objective, workers=1)


def tips(project, plan, arm, begin_ms, end_ms):
    trajectory = Trajectory(project, compile_project(project), plan)
    return tool_points(arm, trajectory.joints(arm, np.linspace(begin_ms, end_ms, 200)), Tcp.FINGERS)


@pytest.fixture(scope="module")
def frida(compiled):
    project = on_real_arms(load("example:frida"))
    return project, Analysis(compile_project(project), solved(project, work=0.3))


@pytest.mark.parametrize("objective", ["makespan", "cycle"])
@pytest.mark.parametrize("name", ["starter", "frida", "gearmotor"])
def test_the_real_joints_follow_an_examples_plan_and_nothing_touches(irb14000, tmp_path, name, objective):
    project = on_real_arms(load(f"example:{name}"))
    assert judged(project, solved(project, objective, 0.02), tmp_path) > project.robot.clearance


@pytest.mark.parametrize("seed", range(8))
def test_a_random_cell_gets_a_sound_motion_or_a_true_reason(irb14000, tmp_path, seed):
    seen, _ = try_cell(seed, tmp_path)
    assert sum(number for what, number in seen.items() if what.startswith(("plans", "no plan"))) == 1


def test_the_judge_finds_arms_that_ignore_the_zones(irb14000, frida):
    project, analysis = frida
    problem = analysis.problem
    careless = replace(problem, work_zones=dict.fromkeys(Arm, (0,) * problem.spot_count))
    for arm, legs in problem.legs.items():
        blind = {
            ends: leg._replace(
                waiting=0,
                **{side: tuple(each._replace(zones=0) for each in getattr(leg, side)) for side in ("before", "after")},
            )
            for ends, leg in legs.items()
        }
        careless = replace(careless, legs=careless.legs | {arm: blind})
    plan = solve_problem(careless, project.settings.changed(work_limit=0.05, workers=1, objective="cycle"))
    times, trajectory = np.arange(0.0, plan.period_ms, 50), Trajectory(project, problem, plan)
    assert any("Collision" in fault for fault in check(project, plan))
    assert judge.touches(project.cell, {arm: abb_degrees(trajectory.joints(arm, times)) for arm in Arm})


def test_the_case_study_is_no_slower_on_real_arms_than_from_above(frida):
    assert frida[1].plan.period_ms <= 90_850


def test_the_chart_and_the_motion_agree_on_when_an_arm_stands(frida):
    project, analysis = frida
    trajectory = Trajectory(project, analysis.problem, analysis.plan)
    for phase in (phase for arm in Arm for phase in analysis.phases[arm]):
        joints = trajectory.joints(phase.arm, np.linspace(phase.begin_ms, phase.end_ms, 5))
        if phase.activity is not Activity.TRAVELLING:
            assert np.ptp(joints, axis=0).max() < 1e-9
        if phase.from_rest:
            around = trajectory.joints(phase.arm, np.array([phase.begin_ms - 1.0, phase.begin_ms + 1.0]))
            assert np.ptp(around, axis=0).max() < 1e-4


def test_an_arm_waits_on_its_way_and_frees_space_before_its_move_ends(frida):
    _, analysis = frida
    runs = analysis.phases.values()
    assert any(
        phase.enters and phase.activity is Activity.WAITING and phase.end_ms > phase.begin_ms
        for run in runs
        for phase in run
    )
    later = [(run[number - 1], phase) for run in runs for number, phase in enumerate(run) if not phase.from_rest]
    assert all(phase.zones & ~earlier.zones == 0 for earlier, phase in later)
    assert any(phase.zones != earlier.zones for earlier, phase in later)


def test_the_critical_chain_is_one_period_long_and_each_wait_is_filled_by_its_causes(frida):
    _, analysis = frida
    assert sum(phase.end_ms - phase.begin_ms for phase in analysis.critical) == pytest.approx(
        analysis.plan.period_ms, rel=0.02
    )
    caused = [wait for wait in analysis.waits if wait.causes]
    assert caused and all(sum(cause.time_ms for cause in wait.causes) == wait.end_ms - wait.begin_ms for wait in caused)


def test_the_least_distance_that_is_shown_lies_a_little_under_the_meshes(irb14000, frida, tmp_path):
    project, analysis = frida
    shown = Trajectory(project, analysis.problem, analysis.plan).least_gap.distance_mm
    assert project.robot.clearance <= shown <= judged(project, analysis.plan, tmp_path) <= shown + 30


def test_the_product_goes_straight_to_the_output():
    project = on_real_arms(load(outside.path("cases/detour.frida")))
    plan = solved(project, work=0.2)
    ((arm, pick, place),) = [(arm, *leg[:2]) for arm in Arm for leg in plan.legs(arm) if leg[0].task == "sub1.pick"]
    way = np.linalg.norm(np.diff(tips(project, plan, arm, pick.end_ms, place.start_ms), axis=0), axis=1).sum()
    assert place.task == "sub1.place" and way < 1.1 * (60 + 120 + 60)


def test_a_wall_is_crossed_above_its_top(irb14000, tmp_path):
    wall = Obstacle(id="wall", name="Wall", x=380, y=-190, size_x=300, size_y=10, height=190)
    project = on_real_arms(two_sided(obstacles=[wall]))
    plan = solved(project)
    points = tips(project, plan, Arm.RIGHT, 0, plan.period_ms)
    crossing = points[(np.abs(points[:, 1] - wall.y) < 25) & (points[:, 0] > 230)]
    assert len(crossing) and crossing[:, 2].min() > 90 + 22
    assert judged(project, plan, tmp_path) > 0


@pytest.mark.parametrize("measured_ms", [4_137, 1_503, 1])
def test_a_measured_time_replaces_the_estimate_as_far_as_the_joints_can_follow(irb14000, tmp_path, measured_ms):
    project = with_travel_times(on_real_arms(two_sided()), {(Arm.LEFT, "tray1", "fixture1"): measured_ms})
    plan = solved(project)
    (taken_ms,) = [arrival - visit.end_ms for visit, _, arrival in plan.legs(Arm.LEFT) if visit.station == "tray1"]
    assert taken_ms == measured_ms if measured_ms > 1 else 100 < taken_ms < 1_503
    assert ("faster than the joints" in time_sources(project, Analysis(compile_project(project), plan))) == (
        measured_ms == 1
    )
    write_motion(tmp_path / "motion.csv", project, plan)
    assert judge.motion_faults(project, plan, *judge.read_motion(tmp_path / "motion.csv")) == []


def test_only_the_place_aside_is_for_stepping_aside_and_only_the_home_for_starting(frida):
    project, analysis = frida
    first, *others = analysis.plan.arms[Arm.LEFT]
    plan = replace(
        analysis.plan, arms=analysis.plan.arms | {Arm.LEFT: (replace(first, station=Arm.LEFT.aside), *others)}
    )
    assert any("rests at Left side, not at its home" in fault for fault in check(project, plan))


def test_a_small_edit_leaves_the_other_postures_as_they_were(frida):
    project, _ = frida
    before, after = (
        real_reach(scene_of(each))[Arm.LEFT].sites for each in (project, move_stations(project, {"tray2": (445, 225)}))
    )
    for key in (key for key in before if isinstance(before[key], tuple)):
        turned = np.degrees(np.abs(before[key][0].at_work - after[key][0].at_work).max())
        assert turned < 5 if key[0] in ("tray2", "camera2") else turned == 0


def test_what_is_remembered_changes_no_result():
    projects = (random_real_project(seed, most_parts=2, spare=1) for seed in count())
    for project in islice((each for each in projects if not project_faults(each)), 1):
        tray = project.cell.stations[0]
        compile_project(move_stations(project, {tray.id: (tray.x + 15, tray.y)}))
        after_an_edit = compile_project(project)
        forget_all()
        assert compile_project(project) == after_an_edit
