import threading

import pytest

from frida_studio import NoPlanError, check, load, solve
from frida_studio.formats.project_file import Work
from frida_studio.geometry.outlines import outline
from frida_studio.model import Arm, Obstacle, Settings
from frida_studio.model.edits.assembly import with_nodes
from frida_studio.model.edits.cell import delete_stations, with_stations
from frida_studio.model.edits.obstacles import with_obstacles
from frida_studio.motion.contact.collisions import Blocker, Contact
from frida_studio.motion.refusals import Lack, Refusal
from frida_studio.planning import compile_project
from frida_studio.planning.analysis.cell.task_maps import TaskMaps
from frida_studio.planning.explaining.diagnosis import diagnose
from frida_studio.studies import LAYOUT, TOOLS
from frida_studio.studies.effort import Effort, adopted
from frida_studio.studies.free_space import FreeSpace, Misses, Pose
from frida_studio.studies.pace import PacedStop
from frida_studio.studies.proposing import SequencedLayout
from frida_studio.studies.refining import with_unchecked_motion
from frida_studio.studies.sketch import sketch_problem, with_real_moves
from frida_studio.watch import unwatched
from tests.builders import on_real_arms, part, project_of, station, sub, two_sided
from tests.passing import across, meeting

pytestmark = pytest.mark.usefixtures("compiled")

KERB = Obstacle(id="kerb", name="Kerb", x=320, y=130, size_x=200, size_y=120, height=20)
PROJECT = with_obstacles(on_real_arms(two_sided()), KERB).changed(settings=Settings(workers=1))


def studied(study, project, work_limit, stop=None):
    effort = Effort(Work(project), work_limit, stop or threading.Event(), counts_work=True)
    return study.run(Work(project), effort)


def first_layout(project):
    return next(outcome.best for outcome in studied(LAYOUT, project, 5) if outcome.best)


def test_the_layout_study_gains_by_checked_motion_against_checked_motion():
    *_, outcome = studied(LAYOUT, PROJECT, 0.4)
    assert outcome.best.plan.period_ms < outcome.trials[0].plan.period_ms
    assert all(trial.plan.motion and check(trial.project, trial.plan) == [] for trial in outcome.trials)
    assert not any(outline(each).intersects(outline(KERB)) for each in outcome.best.project.cell.stations)


def test_a_sketch_knows_that_the_hand_turns_between_gripper_and_cup():
    project = load("example:thesis")
    plain = sketch_problem(project, (), fixtures_as_one=False)
    sketch, real = with_real_moves(plain, TaskMaps(project)), compile_project(project)

    def travel_ms(problem, first, second):
        at = problem.station_index["fixture1"]
        spots = [problem.spot(problem.tasks[problem.task_index[id]].spot_group, at) for id in (first, second)]
        return problem.travel_ms[Arm.LEFT][spots[0]][spots[1]]

    for move in (("shield.place", "shield.press"), ("board.place", "board.press")):
        assert travel_ms(sketch, *move) == pytest.approx(travel_ms(real, *move), rel=0.2)
    assert travel_ms(plain, "board.place", "board.press") < 0.6 * travel_ms(real, "board.place", "board.press")


def test_a_sequence_is_moved_in_another_layout_without_compiling_that():
    plan = solve(PROJECT.changed(settings=Settings(workers=1, work_limit=0.01)))
    problem, tray = compile_project(PROJECT), PROJECT.cell.by_id["tray1"]

    def moved_with(**fields):
        return with_unchecked_motion(
            SequencedLayout(with_stations(PROJECT, tray.changed(**fields)), problem, plan), unwatched
        )

    project, _, found = moved_with(y=tray.y + 60)
    assert found.period_ms != plan.period_ms and adopted(compile_project(project), found, plan.objective)
    assert moved_with(x=900) is None
    assert moved_with(x=PROJECT.robot.left.home[0], y=PROJECT.robot.left.home[1], z=200) is None


def test_a_station_out_of_reach_is_fetched_and_lowered_within_its_limits():
    tray = PROJECT.cell.by_id["tray1"].changed(x=900, y=600, z=700, z_limits=(20, 700))
    best = first_layout(with_stations(PROJECT, tray, station("parking", -900, 0)))
    assert best.project.cell.by_id["tray1"].z == 20 and diagnose(best.project) == []
    assert check(best.project, best.plan) == []


def test_a_product_alone_gets_stations_and_a_checked_plan():
    best = first_layout(delete_stations(PROJECT, PROJECT.cell.by_id))
    assert best.note == "4 stations drawn" and diagnose(best.project) == [] and check(best.project, best.plan) == []


def test_a_stopped_study_warns_of_what_the_fingers_would_brush():
    tight = PROJECT.cell.by_id["tray1"].changed(x=900, rows=4, columns=4, size_x=100, size_y=100)
    base = PROJECT.assembly.nodes["base"].changed(station="tray1")
    stop = threading.Event()
    running = studied(LAYOUT, with_nodes(with_stations(PROJECT, tight), base), 5, stop)
    next(outcome for outcome in running if outcome.best)
    stop.set()
    (last,) = running
    assert "In 'Pick Base', the fingers or the part would brush" in " ".join(last.remarks)


def test_a_cell_that_works_by_a_hand_over_between_locked_stations_is_studied():
    project = across(meeting())
    project = with_stations(project, *(project.cell.by_id[id].changed(locked=True) for id in ("tray", "output")))
    *_, outcome = studied(LAYOUT, project, 0.15)
    assert outcome.trials[0].plan and check(outcome.best.project, outcome.best.plan) == []


def test_a_home_that_no_layout_frees_is_refused_at_once():
    post = Obstacle(id="post", name="Post", x=170, y=380)
    with pytest.raises(NoPlanError, match="left arm cannot rest at its home"):
        next(studied(LAYOUT, with_obstacles(PROJECT, post), 1))


def test_a_miss_widens_the_gap_to_what_was_in_the_way_or_else_is_not_tried_again():
    misses, tray = Misses(PROJECT), PROJECT.cell.by_id["tray1"]
    space = FreeSpace(TaskMaps(PROJECT), misses, [PacedStop(Arm.LEFT, "base.pick", "tray1")])
    gap = space.gap("fixture1", 0, "tray1", 0)
    assert space.gap("fixture1", 60, "tray1", 0) > gap
    misses.note(Arm.LEFT, tray, Refusal(Lack.ROOM, Contact(Blocker.STATION, "fixture1")))
    assert space.gap("fixture1", 0, "tray1", 0) > gap and not misses.shunned(Arm.LEFT, "tray1", Pose.of(tray))
    misses.note(Arm.LEFT, tray, Refusal(Lack.JOINTS))
    assert misses.shunned(Arm.LEFT, "tray1", Pose.of(tray)) and not misses.shunned(Arm.RIGHT, "tray1", Pose.of(tray))


def test_the_tools_study_shows_only_checked_motion_and_two_cups_never_as_worse_than_one():
    stations = [station("tray1", 330, 300), station("camera1", 450, 150, z=150), station("fixture1", 320, 0)]
    project = project_of([*stations, station("output", 480, -50)], part("pin", quantity=2), sub("box", "pin"))
    outcomes = list(studied(TOOLS, on_real_arms(project), 0.05))
    for outcome in outcomes:
        for one, two in zip(outcome.trials[1:3], outcome.trials[3:], strict=True):
            assert one.plan is None or two.plan.period_ms <= one.plan.period_ms
    assert all(check(trial.project, trial.plan) == [] for trial in outcomes[-1].trials)
    shown = [trial for outcome in outcomes for trial in outcome.trials]
    assert all(trial.plan.motion for trial in shown if trial.plan)
    assert any(trial.plan is None and trial.note.startswith("Estimated at") for trial in shown)
