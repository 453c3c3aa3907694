"""Against poses that a controller or RobotStudio gave."""

import csv

import numpy as np
import pytest

from frida_studio.model import Arm
from frida_studio.robot.frames import Frame, turn_about
from frida_studio.robot.inverse_kinematics import goals_of, solve_near
from frida_studio.robot.irb14000 import ARM_ANGLE_REFERENCES, HIGHEST, LOWEST, SHOULDERS, STANDARD_TCPS, Tcp
from frida_studio.robot.kinematics import (
    FLANGE_LINK,
    ORIGIN,
    arm_angles_of,
    carried,
    confdata,
    from_abb_degrees,
    link_frames,
    quaternion,
)
from frida_studio.robot.scene import tool_from

UPRIGHT = Frame(np.array([0.0, 0, 306]), np.eye(3))


def numbers(text):
    return np.array(text.split(), dtype=float)


def joints_of(row):
    return from_abb_degrees(numbers(f"{row['robax_1_to_6']} {row['axis_7']}"))


def degrees_apart(first, second):
    return abs((first - second + 180) % 360 - 180)


@pytest.fixture(scope="module")
def poses(irb14000):
    return list(csv.DictReader((irb14000 / "poses.csv").read_text("utf-8").splitlines()))


def test_real_poses_are_met_within_a_twentieth_of_a_millimetre_and_of_a_degree(poses):
    assert len(poses) == 18
    for row in poses:
        shoulder = SHOULDERS.get(row["arm"], UPRIGHT)
        frames = link_frames(shoulder, joints_of(row)[None])
        tool = carried(frames[FLANGE_LINK], Frame(np.array([0, 0, float(row["tool_z"])]), np.eye(3)))[..., 0]
        assert np.linalg.norm(tool[ORIGIN] - numbers(row["xyz"])) < 0.05
        if row["quaternion_wxyz"]:
            real = numbers(row["quaternion_wxyz"])
        else:
            roll, pitch, yaw = np.radians(numbers(row["roll_pitch_yaw"]))
            real = np.array(quaternion(turn_about("z", yaw) @ turn_about("y", pitch) @ turn_about("x", roll)))
        agreement = abs(real @ quaternion(tool[:ORIGIN].T)) / np.linalg.norm(real)
        assert np.degrees(2 * np.arccos(min(1, agreement))) < 0.05
        reference = ARM_ANGLE_REFERENCES.get(row["arm"], np.array([0.0, 0, 1]))
        assert degrees_apart(np.degrees(arm_angles_of(frames, shoulder, reference)[0]), float(row["arm_angle"])) < 0.05


def test_confdata_is_what_the_controller_gave(poses):
    for row in poses[:3]:
        assert confdata(joints_of(row)) == tuple(numbers(row["confdata"]))
    for row in poses[3:8]:  # Only cfx is a reading in these.
        assert confdata(joints_of(row))[3] == numbers(row["confdata"])[3]


@pytest.mark.parametrize(("holder", "abb"), [(Tcp.CUP_1, (0.7071, 0, 0.7071, 0)), (Tcp.CUP_2, (0, -0.7071, 0, 0.7071))])
def test_the_cups_have_abbs_frames(holder, abb):
    assert abs(np.dot(quaternion(STANDARD_TCPS[holder].turn), abb)) == pytest.approx(1, abs=1e-4)


def test_a_tool_that_points_down_without_yaw_has_rapids_usual_quaternion():
    assert quaternion(tool_from((0, 0, 1)).turn) == pytest.approx([0, 1, 0, 0])


@pytest.mark.parametrize("arm", Arm)
def test_the_inverse_finds_the_joints_again_from_nearby(arm):
    random = np.random.default_rng(0)
    joints = random.uniform(LOWEST, HIGHEST, (500, 7))
    found, is_solved = solve_near(arm, goals_of(arm, joints), joints + random.normal(0, 0.03, joints.shape))
    assert (np.abs(found - joints).max(axis=1) < 1e-4).mean() > 0.9  # The others lie near a singularity.
    assert goals_of(arm, found[is_solved]).flanges == pytest.approx(goals_of(arm, joints[is_solved]).flanges, abs=1e-3)
