from itertools import pairwise

import numpy as np
import pytest

from frida_studio.model import Arm
from frida_studio.robot.interpolation import Waypoint, course_between
from frida_studio.robot.irb14000 import STANDARD_TCPS, TOP_SPEEDS, Tcp
from frida_studio.robot.speed_profile import Moves, pace_for

AXES = [
    (-40, -60, 20, 0, 40, 0, 50),
    (-70, -40, 0, 30, 50, 40, 60),
    (-70, -40, 0, 30, 50, 190, 60),
    (-90, -70, 30, 0, 20, 90, 40),
]
COURSES = tuple(
    course_between(Waypoint(Arm.LEFT, one), Waypoint(Arm.LEFT, other), False, STANDARD_TCPS[Tcp.FINGERS])
    for one, other in pairwise(AXES)
)


@pytest.mark.parametrize(("speed", "acceleration"), [(200, 500), (800, 2_000), (1_500, 50_000)])
@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_run_keeps_the_speed_the_acceleration_and_the_joints_top_speeds(speed, acceleration, count):
    profile = Moves(COURSES[:count], (speed,) * count, (30,) * (count - 1), acceleration).profile()
    times, step = np.linspace(0, profile.seconds, 2_000, retstep=True)
    positions = profile.positions_at(times)
    speeds = np.diff(np.interp(positions, range(count + 1), profile.waypoints)) / step
    assert positions[[0, -1]] == pytest.approx([0, count])
    assert speeds.min() >= 0 and speeds.max() <= speed + 1e-6
    assert np.abs(np.diff([0, *speeds, 0])).max() / step <= 1.001 * acceleration
    joints = np.column_stack(
        [np.interp(positions, range(4), axis) for axis in np.radians(AXES).T[[0, 1, 6, 2, 3, 4, 5]]]
    )
    assert (np.abs(np.diff(joints, axis=0)) / step <= TOP_SPEEDS).all()
    assert [profile.time_at(each) for each in positions[::200]] == pytest.approx(times[::200], abs=1e-6)


def test_a_long_move_takes_its_way_at_full_speed_and_one_ramp():
    assert Moves(COURSES[:1], (100,), (), 500).profile().seconds == pytest.approx(COURSES[0].length / 100 + 0.2)


def test_flying_by_is_quicker_than_stopping():
    courses = (
        COURSES[0],
        course_between(Waypoint(Arm.LEFT, AXES[1]), Waypoint(Arm.LEFT, AXES[3]), False, COURSES[0].tcp),
    )
    stopping = sum(Moves((course,), (300,), (), 500).profile().seconds for course in courses)
    assert Moves(courses, (300, 300), (40,), 500).profile().seconds < stopping - 0.2


def test_a_pace_gives_a_run_a_measured_time():
    run = Moves(COURSES[:1], (200,), (), 500)
    assert run.profile(pace_for((run,), 4.137)).seconds == pytest.approx(4.137, abs=1e-3)
