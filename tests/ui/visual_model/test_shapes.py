import numpy as np
import pytest
import shapely

from frida_studio.model import Arm, ToolData, ToolShape
from frida_studio.planning.compiling.scene import gripper_of
from frida_studio.robot.irb14000 import HIGHEST, LOWEST, Tcp
from frida_studio.robot.kinematics import FLANGE_LINK, abb_degrees, flange_frame
from frida_studio.robot.solids import Hand
from frida_studio.ui.visual_model.hulls import Hull, Lump, ball, block, distance_along, triangles
from frida_studio.ui.visual_model.robot import ArmState, from_above
from tests import judge, meshes

DOWN = np.array([0.0, 0, -1])


def volume(solid):
    corners = triangles(solid)[:, :, 0].astype(float)
    return np.linalg.det(corners).sum() / 6


@pytest.mark.parametrize("axis", "xyz")
def test_a_cylinder_is_closed_and_faces_outward(axis):
    ranges = [(100, 300) if own == axis else (10, 70) for own in "xyz"]
    assert volume(Hull((Lump(*ranges, axis),))) == pytest.approx(np.pi * 30**2 * 200, rel=0.03)


def test_a_ray_meets_the_near_side_and_nothing_beside_or_behind_it():
    box = block(100, 40, (0, 30))
    assert distance_along(box, np.array([45.0, 15, 100]), 2 * DOWN) == pytest.approx(35, abs=0.01)
    assert distance_along(box, np.array([15.0, 45, 100]), DOWN) is None
    assert distance_along(box, np.array([0.0, 0, 100]), -DOWN) is None
    assert distance_along(ball(20), np.array([12.0, 0, 100]), DOWN) == pytest.approx(84, abs=1)


@pytest.mark.parametrize("arm", Arm)
def test_the_outline_from_above_is_that_of_the_real_meshes_within_15_mm(irb14000, arm):
    pieces = [*(meshes.triangles(name) for name in judge.PIECES[:7]), meshes.triangles("base"), meshes.fingers()]
    pieces = [np.unique(mesh.reshape(-1, 3).round(), axis=0) for mesh in pieces]
    for joints in np.random.default_rng(1).uniform(LOWEST, HIGHEST, (4, 7)):
        outline = from_above(ArmState(Hand(arm, cups=0), tuple(joints)).links())
        frames = judge.frames(arm, abb_degrees(joints[None]))[0]
        seen = [points @ frame[:2, :3].T + frame[:2, 3] for points, frame in zip(pieces, frames, strict=True)]
        assert shapely.contains_xy(outline.buffer(15), np.concatenate(seen)).all()
        assert shapely.union_all([shapely.LineString(points).convex_hull for points in seen]).buffer(15).covers(outline)


def furthest_on_flange(hand, direction):
    joints = np.radians([-60, -90, 40, 20, 30, 50, 10])
    flange = flange_frame(hand.arm, joints)
    pieces = (each for each in ArmState(hand, tuple(joints)).links() if each.link == FLANGE_LINK)
    points = [triangles(solid)[:, :, 0].reshape(-1, 3) @ place[:3, :3].T + place[:3, 3] for solid, place, *_ in pieces]
    return ((np.concatenate(points) - flange.shift) @ flange.turn @ direction).max()


@pytest.mark.parametrize("stem", [0, 45])
def test_a_cup_ends_at_its_tcp_on_any_stem(stem):
    hand = Hand(Arm.LEFT, cup_stem=stem)
    for tcp in map(hand.tcp_frame, (Tcp.CUP_1, Tcp.CUP_2)):
        assert furthest_on_flange(hand, tcp.turn[:, 2]) == pytest.approx(tcp.shift @ tcp.turn[:, 2], abs=0.1)


def test_her_own_tool_takes_the_place_of_the_fingers():
    for z, length, tip in ((150, 100, 200), (100, 20, 110)):
        tool = gripper_of(ToolData(shapes=[ToolShape(z=z, size_z=length)]))
        assert furthest_on_flange(Hand(Arm.LEFT, (tool,)), -DOWN) == pytest.approx(tip, abs=0.1)
