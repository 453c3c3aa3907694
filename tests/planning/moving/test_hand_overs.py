"""A part that one arm passes to the other: from the step to its checked motion."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from frida_studio import check, load
from frida_studio.model import Action, Arm, Built, Grip, Link, Step, StepKind, Tool
from frida_studio.model.edits.assembly import with_action, with_nodes
from frida_studio.model.edits.transfers import Transfer, add_transfer
from frida_studio.planning import compile_project
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.planning.explaining.diagnosis import diagnose
from frida_studio.planning.playback.parts import PartTracks
from frida_studio.planning.trajectory import Trajectory
from frida_studio.robot.motion import SegmentKind
from frida_studio.solver.state.budget import NEGLIGIBLE
from tests import judge, outside, tampering
from tests.builders import station, with_links
from tests.judged import solved, stored, verdict
from tests.passing import across, handed_over, in_top_view, meeting

GIVE, TAKE = "bar.step1", "bar.step1.pick"


def with_step(project, **fields):
    return with_action(project, "bar", project.assembly.actions[GIVE].changed(**fields))


def with_own_grips():
    project = handed_over(across(meeting(), size=(130, 25, 20), grip=Grip(offset=(-55, 0, 0), turn=90)))
    return with_step(project, grip=Grip(offset=(55, 0, 0), turn=90))


def on_cups():
    camera = station("camera", 380, -200, z=150)
    return handed_over(across(meeting(), camera, size=(120, 30, 4), tool=Tool.SUCTION), position=1)


@cache
def planned():
    project = handed_over(across(meeting()))
    return project, solved(project, work=NEGLIGIBLE)


def test_both_arms_stay_for_the_taking_and_the_letting_go():
    project = with_step(handed_over(across(meeting(), arm=Arm.RIGHT)), estimate_ms={"left": 100, "right": 300})
    workload = compile_workload(with_links(project, Link(first=GIVE, second="bar.place", least_ms=700)))
    give, take = (workload.tasks[workload.task_index[id]] for id in (GIVE, TAKE))
    assert take.duration_ms == {Arm.LEFT: 3_000, Arm.RIGHT: 2_800}
    assert give.duration_ms == {Arm.RIGHT: 3_000, Arm.LEFT: 2_800}
    carries = [[workload.tasks[task] for task in carry.tasks] for carry in workload.carries]
    assert [[(task.name, task.pinned_arm) for task in tasks] for tasks in carries] == [
        [("Pick Bar", Arm.RIGHT), ("Hand over Bar", Arm.RIGHT)],
        [("Take over Bar", Arm.LEFT), ("Place Bar", Arm.LEFT)],
    ]
    assert [each.first for each in workload.precedences if each.min_delay_ms] == [workload.task_index[TAKE]]


def test_a_link_from_the_giving_holds_within_each_product_of_a_cycle():
    project = with_links(handed_over(across(meeting())), Link(first=GIVE, second="bar.place", least_ms=700))
    workload = compile_workload(project.changed(settings=project.settings.changed(products_per_cycle=2)))
    links = [(each.first, each.second) for each in workload.precedences if each.min_delay_ms]
    ids = [tuple(workload.tasks[task].id for task in pair) for pair in links]
    assert ids == [(TAKE, "bar.place"), (f"{TAKE}@2", "bar.place@2")]
    assert workload.tasks[workload.task_index[f"{GIVE}@2"]].name == "Hand over Bar (product 2)"


def test_a_hand_over_takes_no_support_and_no_other_step_a_grip():
    with pytest.raises(ValueError, match="no support and no room"):
        with_step(handed_over(across(meeting())), supported=True)
    with pytest.raises(ValueError, match="only a hand-over"):
        Step.taking("a", 1, name="Park", kind=StepKind.PARK, pick_again=Action.taking("b", 1), grip=Grip())


def test_only_an_empty_hand_moves_near_the_other():
    _, plan = planned()
    spans = {(each.task, each.kind): each for path in plan.motion.paths.values() for each in path}
    order = [(GIVE, "approach"), (TAKE, "approach"), (TAKE, "work"), (GIVE, "retract"), (TAKE, "retract")]
    since_ms = spans[GIVE, SegmentKind.APPROACH].begin_ms
    times = [(time - since_ms) % plan.period_ms for key in order for time in (spans[key].begin_ms, spans[key].end_ms)]
    assert times == sorted(times)


def test_the_views_see_the_part_pass_without_a_jump():
    project, plan = planned()
    problem = compile_project(project)
    trajectory = Trajectory(problem.scene, plan)
    tracks, start_ms = PartTracks(problem, trajectory), plan.arms[Arm.LEFT][0].start_ms
    held = [[len(tracks.at(start_ms + later_ms, arm)) for arm in Arm] for later_ms in (-1, 1)]
    assert held == [[0, 1], [1, 0]]
    (put,) = tracks.at(plan.arms[Arm.LEFT][1].end_ms + 1)[-1:]
    assert np.allclose(put.box.frame.shift, (250, 380, 0), atol=0.05)
    assert np.allclose(put.box.frame.turn, np.eye(3), atol=1e-3)


@pytest.mark.parametrize(
    "project",
    [
        lambda: planned()[0],
        lambda: handed_over(across(meeting(rotation=40), size=(20, 60, 10))),
        with_own_grips,
        on_cups,
    ],
    ids=["usual", "shortest, lying crosswise", "own grips", "cups"],
)
def test_the_mesh_judge_finds_no_fault(irb14000, project):
    found = verdict(project(), solved(project(), work=NEGLIGIBLE))
    assert (found.faults, found.doubts) == ([], [])


@pytest.mark.parametrize("kind", ["approach", "retract"])
def test_checker_and_judge_see_a_taker_that_does_not_wait(irb14000, kind):
    project, plan = planned()
    gate = tampering.find(plan, kind, TAKE)
    kept = tuple(each for each in plan.motion.interlocks if (each.arm, each.segment) != gate)
    hasty = tampering.with_motion(plan, interlocks=kept)
    assert "nothing keeps the part still" in " ".join(check(project, hasty))
    assert any("Bar" in fault and "touches" in fault for fault in judge.verdict_on(project, stored(hasty)).faults)


def test_the_checker_sees_hands_that_do_not_agree_on_the_part():
    project, plan = planned()
    grasp = plan.motion.grasps[TAKE]
    turned = tampering.with_motion(plan, grasps=plan.motion.grasps | {TAKE: replace(grasp, turn=grasp.turn + 180)})
    assert "during" not in (said := " ".join(check(project, turned))) and "for 'Take over Bar'" in said


def test_the_conveyor_job_is_planned_as_it_stands():
    project = load(outside.path("cases/jobs/hand-over.frida"))
    (issue,) = diagnose(project)
    assert not issue.blocks and issue.offer == Transfer("block", StepKind.HAND_OVER, 0)
    assert diagnose(add_transfer(project, issue.offer)) == []
    assert solved(project, work=NEGLIGIBLE).period_ms < 10_000


def test_a_short_part_is_parked_or_refused():
    short = {"size": (30, 20, 20)}
    why = "Bar is 30 mm long where it can be gripped, and two hands need 60 mm."
    (refused,), (chosen,) = (diagnose(each(across(meeting(), **short))) for each in (lambda same: same, handed_over))
    assert refused.blocks and why in refused.message and "add a parking place" in refused.message
    assert chosen.blocks and chosen.message.startswith(f"{why} Park it")
    with_parking = across(meeting(), station("parking", 380, 0), **short)
    assert compile_workload(with_parking).transfers == (Transfer("bar", StepKind.PARK, 0),)


def test_problems_says_what_to_add_and_leaves_a_pinned_part_alone():
    assert "for a hand-over, add a meeting place where both reach it" in diagnose(across())[0].message
    assert diagnose(across(meeting(), arm=Arm.RIGHT))[0].blocks


def test_the_top_view_only_offers_it():
    project = in_top_view(across(meeting()))
    (issue,) = diagnose(project)
    assert issue.blocks and diagnose(add_transfer(project, issue.offer)) == []


def test_a_sub_assembly_is_gripped_by_its_first_part():
    project = across(meeting(), station("fixture", 380, -170))
    project = with_nodes(project, project.assembly.nodes["box"].changed(built=Built.ON_FIXTURE, size=(200, 25, 20)))
    workload = compile_workload(handed_over(project, "box"))
    grips = [task.handling.shape.grip.shift for task in workload.scene.tasks if task.handling.is_hand_over]
    assert sorted(grip.tolist() for grip in grips) == [[-36, 0, 7], [36, 0, 7]]
