"""Changes to a plan's stored motion, which the checker and the mesh judge must find."""

from dataclasses import replace

import numpy as np

from frida_studio.model import Arm, Obstacle
from tests.judge.arms import Moving, moved_by


def with_motion(plan, **fields):
    return replace(plan, motion=replace(plan.motion, **fields))


def find(plan, kind, task):
    """The arm, and the number of its first such segment."""
    paths = plan.motion.paths
    return next((arm, n) for arm in Arm for n, each in enumerate(paths[arm]) if (each.kind, each.task) == (kind, task))


def with_segments(plan, arm, changes):
    """`changes` has the new fields by a segment's number."""
    path = tuple(replace(each, **changes.get(number, {})) for number, each in enumerate(plan.motion.paths[arm]))
    return with_motion(plan, paths=plan.motion.paths | {arm: path})


def shifted(plan, arm, numbers, shift):
    """These waypoints, moved along the robot's axes."""
    axes = {n: moved_by(arm, [plan.motion.paths[arm][n].axes], [shift])[0] for n in numbers}
    return with_segments(plan, arm, {n: {"axes": tuple(own.tolist())} for n, own in axes.items()})


def turned_at(plan, task, degrees):
    """The whole visit, with the hand turned about the flange."""
    arm, work = find(plan, "work", task)
    path = plan.motion.paths[arm]
    turn = np.array([0, 0, 0, 0, 0, degrees, 0])
    return with_segments(
        plan, arm, {n: {"axes": tuple((path[n].axes + turn).tolist())} for n in range(work - 2, work + 2)}
    )


def unhurried(project, plan):
    """With speeds so high that the stored times suit any path."""
    fast = {arm.value: project.robot[arm].changed(speed=1_500, lift_speed=1_500, acceleration=50_000) for arm in Arm}
    for arm, path in plan.motion.paths.items():
        plan = with_segments(plan, arm, {number: {"speed": 1_500} for number in range(len(path))})
    return project.changed(robot=project.robot.changed(**fast)), replace(plan, fingerprint=None)


def through_the_output(plan):
    """The last waypoint before the put-down's approach point lies beside the target, and lower."""
    arm, work = find(plan, "work", "brick.place")
    low = with_segments(plan, arm, {work - 3: {"axes": plan.motion.paths[arm][work].axes}})
    return shifted(low, arm, [work - 3], (0, 25, -10))


def around_a_post(project, plan, blend):
    """The walled cell's two ways go around a post in place of the wall, with a sharp corner."""
    path = plan.motion.paths[Arm.LEFT]
    peaks = [number for number, each in enumerate(path[:-1]) if each.kind == path[number + 1].kind == "travel"]
    for number in peaks:
        tip = Moving("left", np.array([path[number].axes])).tool("fingers")[0][0]
        plan = shifted(plan, Arm.LEFT, [number], (540, 170, 60) - tip)
    plan = with_segments(plan, Arm.LEFT, {number: {"blend": blend} for number in peaks})
    post = Obstacle(id="post", name="Post", x=435, y=170, size_x=14, size_y=14, height=155)
    return project.changed(cell=project.cell.changed(obstacles=[post])), plan


def weakened(plan, by):
    """Each interlock opens when the other arm is so many segments short of its place."""
    interlocks = (replace(each, passed=max(0.01, each.passed - by)) for each in plan.motion.interlocks)
    return with_motion(plan, interlocks=tuple(interlocks))
