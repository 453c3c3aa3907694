"""The exported text is run on the real joints, and the meshes decide."""

import numpy as np
import pytest
from frida_studio.planning.playback.trajectory import Trajectory

from frida_studio import api
from frida_studio.formats.sheets.times.reader import read_times
from frida_studio.model import Arm
from frida_studio.model.edits.assembly import with_nodes
from frida_studio.model.edits.times import with_travel_times
from frida_studio.robot.kinematics import abb_degrees
from tests.builders import on_real_arms, part, project_of, station, sub, two_sided
from tests.formats.rapid import joints, trials
from tests.formats.rapid.cell import good_plan
from tests.formats.rapid.real_cell import RealCell, random_cell

pytestmark = pytest.mark.usefixtures("irb14000", "compiled")


def assert_safe_and_on_time(cell, products=5):
    assert abs(trials.period_error(cell)) < 0.03
    assert trials.whole_run(cell, 0, products) == []
    for seed in range(3):
        assert trials.way_home(cell, seed) == []


def test_the_case_study_runs_safely(thesis):
    assert_safe_and_on_time(thesis, products=20)


@pytest.mark.parametrize("objective", ["cycle", "makespan"])
def test_a_small_cell_runs_safely(objective):
    project = on_real_arms(api.load("example:starter"))
    assert_safe_and_on_time(RealCell(project, good_plan(project, objective)), products=20)


@pytest.mark.parametrize("seed", [2, 3])
def test_random_cells_run_safely(seed):
    assert_safe_and_on_time(random_cell(seed, most_parts=3, spare=0))


def test_each_cup_has_its_own_targets_and_an_idle_arm_stays_at_home():
    stations = [station("tray1", 330, 360), station("tray2", 400, 250), station("camera", 400, 300, z=150)]
    stations += [station("fixture1", 320, 60), station("output", 460, 100)]
    nodes = part("a", "suction"), part("b", "suction"), sub("box", "a", "b")
    project = on_real_arms(project_of(stations, *(node.changed(arm=Arm.LEFT) for node in nodes)))
    cell = RealCell(project, good_plan(project, "travel"), hand="hand")
    assert_safe_and_on_time(cell)
    assert {"hand_turnonvacuum1", "hand_turnonvacuum2"} <= set(cell.arms[Arm.LEFT].calls)
    assert {"pAt_Fixture1_Cup1", "pAt_Fixture1_Cup2"} <= {each.name for each in cell.export.programs[Arm.LEFT].targets}
    assert len(cell.arms[Arm.RIGHT].motions) == 1


def test_the_program_is_the_checked_motion_with_no_stop_of_its_own(thesis):
    trajectory = Trajectory(thesis.project, thesis.problem, thesis.plan)
    thesis.load(products=3, is_real=False).run()
    for arm, journeys in trajectory.journeys.items():
        glides = [glide for journey in journeys for part in journey.move.glides(journey.cups) for glide in part]
        made = thesis.arms[arm].motions
        first = next(
            n
            for n, each in enumerate(made)
            if np.allclose(each.path.axes[[0, -1]], abb_degrees(glides[0].poses[[0, -1]]), atol=0.01)
        )
        for glide, motion in zip(2 * glides, made[first : first + 2 * len(glides)], strict=True):
            assert motion.is_straight == glide.is_straight
            assert motion.path.axes[-1] == pytest.approx(abb_degrees(glide.poses[-1]), abs=0.01)
            assert 1000 * motion.seconds == pytest.approx(glide.time_ms, rel=0.03)


def test_no_move_rests_on_our_arm_angle_or_configuration(thesis):
    modules = thesis.edited(r"(CONST robtarget .*\]),\[[-\d,]+\],\[[-\d.]+,", r"\1,[3,3,3,1],[7,")
    assert modules != thesis.modules
    assert thesis.load(0, 2, modules, references=joints.OLDER_REFERENCES).run().faults() == []


def test_a_declared_target_is_what_the_controller_gives_for_its_joints(thesis):
    thesis.load()
    for arm, task in thesis.tasks.items():
        for work in (line.work for line in thesis.export.programs[arm].lines if line.slack):
            tool, wobj = (task.shared[name.lower()] for name in (f"tFrida{work.holder}{arm[0]}", work.work_object))
            found = thesis.arms[arm].calcrobt(task.own[f"j{work.target[1:].lower()}"], tool, wobj)
            declared = task.own[work.target.lower()]
            assert declared[0] == (0, 0, 0) == pytest.approx(found[0], abs=0.01)
            assert declared[3][0] == pytest.approx(found[3][0], abs=0.01)


def test_the_judge_sees_arms_that_do_not_wait(thesis):
    modules = thesis.edited(r"nFridaStep[LR]<(needed|nFridaMade\*)", r"1E15<\1")
    assert any("touches the right" in str(thesis.load(seed, 3, modules).run().touches()) for seed in range(5))


def test_space_is_freed_in_mid_move_and_never_ahead_of_the_arm(thesis):
    passes = {arm: [line for line in program.lines if line.passes] for arm, program in thesis.export.programs.items()}
    arm, line = next((arm, lines[0]) for arm, lines in passes.items() if lines)
    (share, count), real = line.passes[0], thesis.load(1, 1).arms[arm]
    while thesis.shared[f"nfridastep{arm[0]}"] != count:
        assert thesis.run(events=1).tasks[arm].running
    motion = real.motions[-1]
    assert real.is_moving and share <= motion.along(thesis.clock.now) / (len(motion.path.axes) - 1) + 1e-6


def test_speeds_lift_and_acceleration_follow_the_project():
    project = on_real_arms(two_sided())
    faster = {arm.value: project.robot[arm].changed(speed=600, lift_speed=50, acceleration=3_000) for arm in Arm}
    project = project.changed(robot=project.robot.changed(lift=85, **faster))
    cell = RealCell(project, good_plan(project, "cycle"))
    assert abs(trials.period_error(cell)) < 0.03
    straight = [motion for motion in cell.arms[Arm.LEFT].motions if motion.is_straight]
    assert {(round(each.path.length_mm), round(each.seconds, 1)) for each in straight} == {(85, 1.7)}


def test_the_log_imports_as_the_times_that_the_plan_had(thesis, tmp_path):
    cell = RealCell(thesis.project, thesis.plan, log_times=True)
    cell.load(products=2).run().start_anew().run()
    ((name, text),) = cell.files.items()
    (tmp_path / name).write_bytes(text.encode("ascii"))
    times = read_times(tmp_path / name, cell.project)
    durations, travel = {}, {}
    for arm, journeys in Trajectory(cell.project, cell.problem, cell.plan).journeys.items():
        for visit, following, move in ((each.visit, each.following, each.move) for each in journeys):
            if not visit.is_home:
                durations[arm, visit.task] = visit.end_ms - visit.start_ms
            if arm.aside not in (visit.station, following.station):
                travel.setdefault((arm, visit.station, following.station), []).append(move.time_ms)
    assert times.durations == pytest.approx(durations, abs=5)
    assert times.travel.keys() == travel.keys()
    assert all(0.97 * min(own) <= times.travel[move] <= 1.03 * max(own) for move, own in travel.items())
    assert "median of 4" in str(times.receipt)
    assert times.applied_to(cell.project).surveys


def test_a_full_disk_ends_the_log_and_not_the_run(thesis):
    cell = RealCell(thesis.project, thesis.plan, log_times=True).load(products=1)
    cell.is_full = True
    assert cell.run().faults() == ["The times cannot be logged"] * 2


def test_a_measured_time_does_not_change_the_move_that_was_measured():
    """Or each round of logging and exporting would add the controller's delays once more."""
    project = on_real_arms(two_sided())
    project = with_nodes(project, project.assembly.nodes["base"].changed(arm=Arm.LEFT, station="tray1"))
    before = RealCell(project, good_plan(project, "makespan"))
    moves = {
        (Arm.LEFT, visit.station, following.station): arrival_ms - visit.end_ms - 200
        for visit, following, arrival_ms in before.plan.legs(Arm.LEFT)
        if visit.task == "base.pick"
    }
    measured = with_travel_times(project, moves)
    after = RealCell(measured, good_plan(measured, "makespan"))
    speeds = [
        [line.speed for line in cell.export.programs[Arm.LEFT].lines if line.work.action == "base.place"]
        for cell in (before, after)
    ]
    assert speeds[0] == speeds[1] != [] and after.plan.period_ms < before.plan.period_ms
    assert trials.whole_run(after, 0, 3) == []
