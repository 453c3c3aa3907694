"""The spheres and the joints' ranges, against the real meshes."""

from itertools import product

import fcl
import numpy as np
import pytest
from frida_studio.motion.shapes import Hand, Piece, Shape, part_span
from frida_studio.motion.silhouettes import silhouettes

from frida_studio.model import Arm
from frida_studio.motion.paths import Path, _steps
from frida_studio.robot.irb14000 import BODY, CLEAR_FROM, CLEAR_TO, MIRROR, SPHERES, Tcp
from frida_studio.robot.kinematics import abb_degrees
from tests import judge
from tests.meshes import FINGER_TRAVEL_MM, fingers, surface_points, triangles

pytestmark = pytest.mark.usefixtures("irb14000")


def outside_mm(points, spheres):
    return np.min([np.linalg.norm(points - sphere[:3], axis=1) - sphere[3] for sphere in spheres], axis=0).max()


@pytest.mark.parametrize("name", [*(f"link_{number}" for number in range(1, 7)), "hand", "fingers"])
def test_the_spheres_hold_the_real_surface(name):
    if name == "hand":
        mesh = np.concatenate([triangles("base"), triangles("link_7") * [-1, -1, 1] - [0, 0, 7]])
    elif name == "fingers":
        mesh = np.concatenate([fingers(opening) for opening in (0, 7, 18, FINGER_TRAVEL_MM)])
    else:
        mesh = triangles(name)
    assert outside_mm(surface_points(mesh, 3.3), SPHERES[name]) <= 0


def test_the_boxes_hold_the_real_body():
    points = surface_points(triangles("body"), 15)[:, None]
    assert ((points >= BODY[..., 0] - 1) & (points <= BODY[..., 1] + 1)).all(axis=2).any(axis=1).all()


@pytest.mark.parametrize(("holder", "size"), [*product(Tcp, [(28, 10), (150, 3), (45, 120)])])
def test_the_spheres_hold_a_part_however_it_is_turned(holder, size):
    shape = Shape(Arm.LEFT, Hand(cups=2, cups_in_use=2, gripped=size, on_cups=size))
    piece = {Tcp.FINGERS: Piece.IN_FINGERS, Tcp.CUP_1: Piece.ON_CUP_1, Tcp.CUP_2: Piece.ON_CUP_2}[holder]
    spheres = np.column_stack([shape.centres(np.zeros((1, 7)))[..., 0].T, shape.radii])[shape.of(piece)]
    points, directions = (each[0] for each in judge.Moving("left", np.zeros((1, 7))).tool(holder))
    sideways = np.cross(directions, np.random.default_rng(0).normal(size=(500, 3)))
    sideways *= (size[0] / 2 * np.linspace(0.01, 1, 500) ** 0.2 / np.linalg.norm(sideways, axis=1))[:, None]
    for depth in np.linspace(*part_span(holder, size[1]), 4):
        assert outside_mm(points + depth * directions + sideways, spheres) < 0.01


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
def test_the_poses_that_are_tested_cover_all_between_them(arm):
    shape, random = Shape(arm, Hand(cups_in_use=2, gripped=(28, 10), on_cups=(70, 5))), np.random.default_rng(1)
    all_corners = random.uniform(CLEAR_FROM, CLEAR_TO, (6, 2, 7))
    all_corners[:3, 1, :4] = all_corners[:3, 0, :4]  # The wrist alone turns on the tightest curves.
    for corners, steps in zip(all_corners, _steps(shape, all_corners), strict=True):
        tested, between = (shape.centres(Path(corners, steps).poses(count)) for count in (steps, 4 * steps))
        toward = random.normal(size=(3, 30))
        toward /= np.linalg.norm(toward, axis=0)
        for sphere, (radius, swept) in enumerate(zip(shape.radii, shape.swept_radii(0), strict=True)):
            surface = (between[:, sphere, 2::4, None] + radius * toward[:, None]).reshape(3, -1, 1)
            assert np.linalg.norm(surface - tested[:, sphere, None], axis=0).min(axis=1).max() <= swept


def test_silhouettes_meet_wherever_the_spheres_come_within_the_clearance():
    joints = np.random.default_rng(2).uniform(CLEAR_FROM, CLEAR_TO, (2, 400, 7)) * [[np.ones(7)], [MIRROR]]
    shapes, poses = [Shape(arm, Hand()) for arm in Arm], np.arange(400)
    left, right = (
        silhouettes(shape, own, poses, poses < 0, 5, -900) for shape, own in zip(shapes, joints, strict=True)
    )
    counted = ~shapes[0].of(Piece.SHOULDER)
    one, other = (shape.centres(own)[:, counted] for shape, own in zip(shapes, joints, strict=True))
    radii = shapes[0].radii[counted]
    gaps = (np.linalg.norm(one[:, :, None] - other[:, None], axis=0) - (radii[:, None] + radii)[..., None]).min(
        axis=(0, 1)
    )
    meet = (left + right).max(axis=1) > 0
    assert (gaps < 10).sum() > 10 and meet[gaps < 10].all()
    assert meet[gaps > 60].mean() < 0.1
