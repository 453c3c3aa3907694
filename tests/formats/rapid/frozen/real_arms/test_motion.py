"""The exported text is run on the real joints, and the meshes decide."""

import numpy as np
import pytest

from frida_studio import api
from frida_studio.formats.sheets.times.reader import read_times
from frida_studio.model import Arm
from frida_studio.planning.words import seconds
from tests.builders import on_real_arms, part, project_of, station, sub
from tests.formats.rapid import joints, trials
from tests.formats.rapid.cell import good_plan
from tests.formats.rapid.real_cell import RealCell

pytestmark = pytest.mark.usefixtures("irb14000", "compiled")


def assert_safe_and_on_time(cell, products=3):
    assert abs(trials.period_error(cell)) < 0.03
    assert trials.whole_run(cell, 0, products) == []
    for seed in range(2):
        assert trials.way_home(cell, seed) == []


def test_the_case_study_runs_safely(thesis):
    assert_safe_and_on_time(thesis)


def test_a_small_cell_runs_safely_one_product_at_a_time():
    project = on_real_arms(api.load("example:starter"))
    assert_safe_and_on_time(RealCell(project, good_plan(project, "makespan")))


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


def test_no_move_rests_on_our_arm_angle_or_configuration(thesis):
    modules = thesis.edited(r"(CONST robtarget .*\]),\[[-\d,]+\],\[[-\d.]+,", r"\1,[3,3,3,1],[7,")
    assert modules != thesis.modules
    assert thesis.load(0, 2, modules, references=joints.OLDER_REFERENCES).run().faults() == []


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


def test_the_program_is_the_checked_motion_with_a_stop_at_each_waypoint(thesis):
    thesis.load(products=3, is_real=False).run()
    for arm, path in thesis.plan.motion.paths.items():
        moves = [each for number, each in enumerate(path) if each.axes != path[number - 1].axes]
        made = thesis.arms[arm].motions
        first = next(n for n, each in enumerate(made) if np.allclose(each.path.axes[0], path[0].axes, atol=0.01))
        for segment, motion in zip(2 * moves, made[first : first + 2 * len(moves)], strict=True):
            assert (segment.blend, motion.is_straight) == (0, segment.kind.is_linear)
            assert motion.path.axes[-1] == pytest.approx(segment.axes, abs=0.01)


def test_the_export_gives_the_cycle_time_with_stops_beside_the_plan_s(thesis):
    assert thesis.plan.period_ms > thesis.given_plan.period_ms
    said = f"about {seconds(thesis.plan.period_ms)}, where the plan's is {seconds(thesis.given_plan.period_ms)}"
    assert "stops at each waypoint" in thesis.export.notes[0] and said in thesis.export.notes[0]
    assert "take any parts off the cups" in thesis.export.notes[1]


def test_the_log_imports_as_the_times_that_the_plan_had(thesis, tmp_path):
    cell = RealCell(thesis.project, thesis.given_plan, log_times=True).load(products=2).run()
    ((name, text),) = cell.files.items()
    (tmp_path / name).write_bytes(text.encode("ascii"))
    times = read_times(tmp_path / name, cell.project)
    legs = [(arm, *leg) for arm in Arm for leg in cell.plan.legs(arm)]
    durations = {(arm, visit.task): visit.end_ms - visit.start_ms for arm, visit, _, _ in legs}
    assert times.durations == pytest.approx(durations, abs=5)
    assert times.travel.keys() == {(arm, visit.station, following.station) for arm, visit, following, _ in legs}
