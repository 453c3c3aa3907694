"""The spheres, the hulls and the joints' ranges, against the real meshes."""

from itertools import product

import fcl
import numpy as np
import pytest

from benchmarks.spheres import hull, named_meshes
from frida_studio.model import Arm, ToolData
from frida_studio.planning.compiling.scene import gripper_of
from frida_studio.robot.frames import Box, Frame
from frida_studio.robot.irb14000 import BODY, CLEAR_FROM, CLEAR_TO, HULLS, MIRROR, SPHERES, Tcp
from frida_studio.robot.kinematics import abb_degrees
from frida_studio.robot.solids import Hand, Load
from tests import judge
from tests.judge.bodies import tool_bodies
from tests.meshes import surface_points, triangles

pytestmark = pytest.mark.usefixtures("irb14000")


def outside_mm(points, spheres):
    return np.min([np.linalg.norm(points - sphere[:3], axis=1) - sphere[3] for sphere in spheres], axis=0).max()


def is_within(points, boxes, spare_mm=0):
    inside = [np.abs((points - box.frame.shift) @ box.frame.turn) <= np.add(box.half, spare_mm) for box in boxes]
    return np.all(inside, axis=2).any(axis=0).all()


@pytest.mark.parametrize("name", SPHERES)
def test_the_spheres_and_the_hull_each_hold_the_real_surface(name):
    mesh = named_meshes()[name]
    assert outside_mm(surface_points(mesh, 3.3), SPHERES[name]) <= 0
    assert is_within(mesh.reshape(-1, 3), [HULLS[name]])
    assert np.ptp(hull(mesh), axis=1) == pytest.approx(2 * np.array(HULLS[name].half), abs=0.5)


def test_the_boxes_hold_the_real_body():
    assert is_within(surface_points(triangles("body"), 15), BODY, 1)


@pytest.mark.parametrize(
    "tool", [ToolData(), ToolData(tcp=(0, 0, 156)), ToolData(tcp=(20, 0, 140)), ToolData(opening=80)]
)
def test_fingers_without_shapes_are_held_by_their_boxes_however_far_they_open(tool):
    (mesh,) = tool_bodies(tool)
    around = Box.around(gripper_of(tool).boxes)
    assert is_within(np.array([mesh.centre - mesh.half, mesh.centre + mesh.half]), [around])


@pytest.mark.parametrize("half", [(14, 14, 5), (75, 50, 1.5), (10, 20, 60)])
def test_the_spheres_hold_a_part(half):
    box = Box(Frame.at((5, -10, 120), 35, 10), half)
    points = np.clip(np.random.default_rng(0).uniform(-1.5, 1.5, (2_000, 3)), -1, 1) * half
    spheres = Hand(Arm.LEFT, loads=(Load(Tcp.FINGERS, box),)).solids.each[-1].spheres
    assert outside_mm(box.frame.shift + points @ box.frame.turn.T, spheres) < 1e-6


def test_within_the_joints_ranges_the_links_that_no_sphere_guards_stay_apart():
    random = np.random.default_rng(0)
    at_the_ends = np.clip(random.uniform(-0.3, 1.3, (2, 150, 7)), 0, 1)
    joints = CLEAR_FROM + at_the_ends * (CLEAR_TO - CLEAR_FROM)
    left, right = judge.Moving("left", abb_degrees(joints[0])), judge.Moving("right", abb_degrees(joints[1] * MIRROR))
    for pose in range(150):
        assert not any(
            fcl.collide(left.at(pose, one), right.at(pose, other)) for one, other in product((0, 1), repeat=2)
        )
        for arm in (left, right):
            assert not fcl.collide(arm.at(pose, 1), judge.body())
            assert not any(fcl.collide(arm.at(pose, 4), arm.at(pose, hand)) for hand in (6, 7))


@pytest.mark.parametrize("arm", Arm)
def test_no_point_of_an_arm_moves_further_than_its_steps_say(arm):
    solids = Hand(arm, loads=(Load(Tcp.CUP_1, Box(Frame.at((70, 18, 37)), (2, 60, 40))),)).solids
    random = np.random.default_rng(1)
    joints = random.uniform(CLEAR_FROM, CLEAR_TO) + np.cumsum(random.normal(0, 0.02, (200, 7)), axis=0)
    moved = np.linalg.norm(np.diff(solids.spheres(joints), axis=-1), axis=2).max(axis=(0, 1))
    assert (moved <= solids.steps_mm(joints)).all() and (solids.steps_mm(joints) < 3 * moved).all()
