"""A part's orientation from its pick to its put-down, and what a hand can hold."""

import math

import pytest

from frida_studio import NoPlanError
from frida_studio.model import Arm, Built, Grip, Obstacle, Symmetry, Tool
from frida_studio.planning import compile_project
from frida_studio.planning.trajectory import Trajectory
from tests.builders import on_real_arms, part, project_of, station, sub
from tests.judged import solved, verdict
from tests.small_cells import edited, one_carry, planned, with_obstacles

pytestmark = pytest.mark.usefixtures("compiled", "irb14000")


def heading(project, plan, task="brick.place"):
    found = verdict(project, plan, most_products=1)
    assert found.faults == []
    return round(math.degrees(math.atan2(*found.put_down[task][1::-1, 0])), 1)


def test_a_part_lies_along_its_stations_axes_or_as_it_is_turned():
    assert heading(*planned("on a long cup")) == 90
    assert heading(*planned("tilted")) == 0
    assert heading(*planned("shared"), "lid.place") == 90 + 35


@pytest.mark.parametrize(("symmetry", "step"), [(Symmetry.HALF_TURN, 180), (Symmetry.ROUND, 0.1)])
def test_a_symmetric_part_is_not_turned_more_than_it_must_be(symmetry, step):
    project = one_carry(size=(20, 20, 10), turns=[180], symmetry=symmetry, grip=Grip(turn=0))
    degrees = heading(project, solved(project))
    assert abs(degrees) < 91 and math.remainder(degrees, step) == pytest.approx(0, abs=0.01)


def test_one_fixed_yaw_keeps_the_parts_orientation_and_two_turn_it():
    project = edited(one_carry(), tray1={"yaw": 30})
    assert heading(project, solved(project)) == 0
    project = edited(project, output={"yaw": 75})
    assert heading(project, solved(project)) == 45


@pytest.mark.parametrize(("size", "most_held"), [((20, 20, 2), 2), ((170, 170, 2), 1)])
def test_parts_that_do_not_fit_in_one_hand_are_carried_in_turn(size, most_held):
    stations = [station("tray1", 330, 400), station("tray2", 430, 220), station("output", 400, -50)]
    parts = part("card", size=size, arm=Arm.LEFT).changed(tool=Tool.SUCTION), part("slab", size=size, arm=Arm.LEFT)
    project = on_real_arms(project_of(stations, *parts, sub("box", "card", "slab", built=Built.AT_OUTPUT)))
    plan = solved(project)
    assert max(map(len, Trajectory(compile_project(project).scene, plan).carried[Arm.LEFT])) == most_held
    assert verdict(project, plan).faults == []


def test_a_part_needs_room_for_its_own_size():
    post = Obstacle(id="post", name="Post", x=330, y=400, size_x=10, size_y=10, height=130)
    assert solved(with_obstacles(one_carry(), post))
    with pytest.raises(NoPlanError, match="Post is in the way"):
        solved(with_obstacles(one_carry(size=(40, 220, 10)), post))
