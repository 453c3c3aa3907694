"""What goes wrong in a shift: grips, stops, a moved pointer, and parts that sit badly."""

import math

import numpy as np
import pytest

from frida_studio.model import Arm
from frida_studio.model.edits.assembly import with_nodes
from tests import judge
from tests.builders import on_real_arms, part, project_of, station, sub
from tests.formats.rapid import trials
from tests.formats.rapid.cell import good_plan
from tests.formats.rapid.real_cell import RealCell

SIGNALS = {"start": "diGo", "stop": "diLast", "busy": "doBusy", "done": "doDone", "fault": "doFault"}


@pytest.fixture(scope="module")
def wired(thesis):
    cell = RealCell(thesis.project, thesis.given_plan, signals=SIGNALS, integrated_vision=True)
    cell.contacts = thesis.contacts
    return cell


def started(cell, **options):
    cell.load(**options).signals["diGo"] = 1
    return cell


def has_moved(cell):
    return any(len(arm.motions) > 1 for arm in cell.arms.values())


def photo_of(cell):
    lines = ((arm, line) for arm, program in cell.export.programs.items() for line in program.lines)
    return next((cell.arms[arm], line.work.limit) for arm, line in lines if line.work.limit)


def test_failed_grips_are_tried_again(thesis):
    assert trials.failed_grips(thesis, 0) == []


def test_a_grip_that_fails_twice_stops_with_the_hand_raised_and_can_go_on(wired):
    left = started(wired, products=1).arms[Arm.LEFT]
    left.misses = iter([True, True])
    wired.run()
    ((heading, title, _),) = wired.tasks[Arm.LEFT].messages
    assert (heading, title.split()[0], wired.signals["doFault"]) == ("The left hand has found no part", "Pick", 1)
    assert left.motions[-1].is_straight and not left.closed and not left.work_times
    assert wired.run().faults() == [heading]
    assert wired.signals["doFault"] == 0


def test_a_dropped_part_is_noticed_before_it_is_placed(thesis):
    left = thesis.load(products=1).arms[Arm.LEFT]
    while not left.held or not left.is_moving:
        thesis.run(events=1)
    left.held, left.checks_load = {}, False
    assert thesis.run().headings() == ["The left hand has lost its part"]
    assert thesis.faults_on_the_way_home() == []


@pytest.mark.parametrize("seed", range(3, 7))
def test_there_is_a_way_home_from_any_stop(thesis, seed):
    assert trials.way_home(thesis, seed) == []


@pytest.mark.parametrize("axis", [0, 6])
def test_an_arm_that_was_jogged_off_its_path_is_not_taken_home(thesis, axis):
    for until_s in range(6, 40, 11):
        left = thesis.load().run(until_s=until_s).point_at("FridaGoHome").arms[Arm.LEFT]
        left.jog(np.array(left.axes) + 8 * np.eye(7)[axis])
        counts = [len(arm.motions) for arm in thesis.arms.values()]
        assert thesis.run().headings() == ["The left arm is off its checked path", "The left arm has not started"]
        assert [len(arm.motions) for arm in thesis.arms.values()] == counts


def test_a_part_in_the_fingers_is_not_taken_along_a_move_that_was_checked_without_it(irb14000, compiled):
    stations = [station("tray1", 330, 360), station("camera", 400, 300, z=150)]
    stations += [station("fixture1", 320, 60), station("output", 460, 100)]
    project = on_real_arms(project_of(stations, part("a", "suction"), sub("box", "a", size=(60, 40, 30))))
    project = with_nodes(project, *(node.changed(arm=Arm.LEFT) for node in project.assembly.nodes.values()))
    cell = RealCell(project, good_plan(project, "cycle"))
    only_from_the_tray = cell.edited(r"(\[j(?!Above_Tray)\w+,\w+,[\d.]+,\w+,[-\dE]+),\d+,", r"\1,0,", [Arm.LEFT])
    left = cell.load(products=2, modules=only_from_the_tray).arms[Arm.LEFT]
    while "fingers" not in left.held:
        cell.run(events=1)
    assert cell.faults_on_the_way_home() == []
    assert not left.held and "The left hand will let go" in str(cell.pendant)


def test_a_step_refuses_to_run_out_of_its_turn(thesis):
    """A service call, or a pointer that is moved to the cursor, resets no VAR."""
    thesis.load().run(until_s=20).tasks[Arm.LEFT].call("FridaProduct")
    assert thesis.run(arms=[Arm.LEFT]).headings() == ["The left arm is out of its sequence"]
    without_waits = thesis.edited(r"FridaAwait -?\d.* is .*", "")
    assert "out of its sequence" in str(thesis.load(0, modules=without_waits).run().headings())
    assert thesis.touches() == []


def test_both_arms_stop_after_the_same_product(thesis):
    thesis.load(1).run(until_s=50).shared["bfridalastcycle"] = True
    begun = max(thesis.made())
    (made,) = thesis.run().made()
    assert begun <= made <= begun + 1 and thesis.faults(made) == []


@pytest.mark.parametrize(("x", "y", "turn"), [(0.99, 0, 0), (-0.3, 0.4, 0.49)])
def test_the_camera_corrects_the_placing_within_the_clearance(wired, x, y, turn):
    nominal = started(wired, products=1).run().placed
    paths = {arm: [motion.path.axes for motion in own.motions] for arm, own in wired.arms.items()}
    arm, limit = photo_of(started(wired, products=1))
    arm.sightings = iter([(x * limit.mm, y * limit.mm, turn * limit.degrees)])
    assert wired.run().faults() == []
    assert np.array(wired.placed) == pytest.approx(np.array(nominal), abs=0.003)
    ends = (np.array([axes[-1] for axes in own]) for own in (paths[arm.arm], [each.path.axes for each in arm.motions]))
    before, after = (judge.Moving(arm.arm, axes).centres for axes in ends)
    assert 0.5 < np.linalg.norm(after - before, axis=2).max() <= 0.4 * wired.project.robot.clearance


def test_each_station_is_taught_by_one_routine_and_one_work_object(thesis):
    for arm, program in thesis.export.programs.items():
        used = [station for station in program.stations if station.is_used]
        visited = {visit.station for visit in thesis.plan.arms[arm] if not visit.is_home}
        assert sorted(station.work_object.station for station in used) == sorted(visited)
        for each in used:
            real = thesis.load().point_at(each.routine, [arm]).run(arms=[arm]).arms[arm]
            holder = {"GRIPPER": "fingers", "CUP1": "cup_1", "CUP2": "cup_2"}[each.holder]
            assert math.dist((real.flange @ [*judge.TOOL_POINTS[holder], 1])[:3], each.work_object.position) < 0.01
            assert thesis.run(arms=[arm]).is_home() and thesis.headings() + thesis.touches() == []


def test_a_station_that_is_taught_anew_is_stored_and_must_be_checked_before_a_start(thesis):
    taught = next(station for station in thesis.export.programs[Arm.LEFT].stations if station.is_used)
    left = thesis.load().point_at(taught.routine, [Arm.LEFT]).run(arms=[Arm.LEFT]).arms[Arm.LEFT]
    left.jog(np.array(left.axes) + np.eye(7)[0])
    assert thesis.run(arms=[Arm.LEFT]).is_home()
    assert 2 < math.dist(thesis.shared[taught.work_object.name.lower()][3][0], taught.work_object.position) < 12
    moves = len(left.motions)
    assert "The plan was not checked for a work object" in thesis.start_anew().run().headings()
    assert len(left.motions) == moves
