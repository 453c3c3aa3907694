"""Trays and outputs with layers."""

from functools import cache

import pytest

from frida_studio import check
from frida_studio.model import Obstacle
from frida_studio.model.edits.cell import with_stations
from frida_studio.planning import compile_project
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.planning.explaining.diagnosis import diagnose
from frida_studio.planning.trajectory import Trajectory
from frida_studio.robot.irb14000 import STANDARD_TCPS, Tcp
from frida_studio.robot.kinematics import tcp_points
from frida_studio.solver.state.budget import NEGLIGIBLE
from tests import tampering
from tests.builders import station
from tests.judged import solved, verdict
from tests.passing import stacked


@cache
def planned():
    return stacked(), solved(stacked(), work=NEGLIGIBLE)


def heights(kind, task):
    project, plan = planned()
    arm, number = tampering.find(plan, kind, task)
    joints = Trajectory(compile_project(project).scene, plan).paths[arm].waypoints[number].joints
    return tcp_points(arm, joints, STANDARD_TCPS[Tcp.FINGERS])[:, 2].round(1).tolist()


def test_a_tray_is_emptied_from_the_top_and_an_output_filled_from_the_bottom():
    assert heights("work", "plate.pick") == [20, 20, -5, -5, -30, -30]
    assert heights("work", "plate.place") == [-30, -5, 20]


def test_the_hand_leaves_each_layer_to_above_the_full_stack():
    top_of_stack, below_tcp = 20 + 10, 22
    assert min(heights("retract", "plate.pick") + heights("retract", "plate.place")) > top_of_stack + below_tcp


def test_the_mesh_judge_finds_no_fault(irb14000):
    found = verdict(*planned(), most_products=6)
    assert (found.faults, found.doubts) == ([], [])


def test_the_checker_sees_layers_out_of_order():
    project, plan = planned()
    wrong = tampering.with_motion(plan, pockets=plan.motion.pockets | {"plate.place": (0, 2, 1)})
    assert "the layers of Output are not used in their order" in " ".join(check(project, wrong))


def test_each_layer_must_be_reached():
    project = stacked(tray={"layers": 8})
    shelf = Obstacle(id="shelf", name="Shelf", x=380, y=-130, size_x=200, size_y=200, underside=640, height=660)
    covered = project.changed(cell=project.cell.changed(obstacles=[shelf]))
    assert not any(issue.blocks for issue in diagnose(project))
    assert any(issue.blocks and "of layer 8" in issue.message for issue in diagnose(covered))
    lower = with_stations(covered, covered.cell.by_id["tray"].changed(layers=2))
    assert not any(issue.blocks for issue in diagnose(lower))


def test_the_picks_from_a_stack_take_turns():
    workload = compile_workload(stacked(quantity=4))
    (turns,) = (each for each in workload.occupancies if each.is_supply)
    assert turns.tasks == workload.supplies[0].picks and workload.stations[0].pockets == 6


def test_two_products_a_cycle_take_the_layers_as_they_come():
    project = stacked(output={"layers": 4})
    plan = solved(project.changed(settings=project.settings.changed(products_per_cycle=2)), work=NEGLIGIBLE)
    visits = sorted((visit for route in plan.arms.values() for visit in route), key=lambda visit: visit.start_ms)
    assert [plan.motion.pockets[visit.task] for visit in visits if visit.station == "output"] == [(0, 2), (1, 3)]


def test_a_pitch_below_the_parts_height_is_doubted():
    assert "50 mm tall, and the layers of Tray are 25 mm apart" in diagnose(stacked(size=(30, 30, 50)))[0].message


@pytest.mark.parametrize(
    ("id", "fields", "why"),
    [("fixture", {"layers": 2}, "only a tray or an output"), ("tray", {"layers": 31, "rows": 30}, "the limit is 900")],
)
def test_what_cannot_be_a_stack(id, fields, why):
    with pytest.raises(ValueError, match=why):
        station(id, 300, 0, **fields)
