import numpy as np
import pytest

from frida_studio import api
from frida_studio.model import Arm, Built, Room
from frida_studio.model.edits.assembly import with_action, with_nodes
from frida_studio.model.edits.cell import with_stations
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.compiling.scene import station_frame
from frida_studio.planning.explaining.diagnosis import plannable_problem
from frida_studio.planning.playback.real_arms import RealPlayback
from frida_studio.planning.playback.rooms import reserved_rooms
from frida_studio.robot.frames import Frame
from frida_studio.robot.kinematics import flange_frame
from tests.builders import on_real_arms, part, station, sub, two_sided

BRICK = {"size": (32, 16, 10)}


def played(project):
    project = project.changed(settings=project.settings.overridden(workers=1, work_limit=0.05, objective="makespan"))
    return RealPlayback(project, Analysis(plannable_problem(project), api.solve(project)))


@pytest.fixture(scope="module")
def crossed(compiled):
    lid = part("lid", station="tray2", positions=[(0, 0, 10)], turns=[90], **BRICK)
    project = with_nodes(on_real_arms(two_sided()), part("base", station="tray1", **BRICK), lid)
    project = with_stations(project, project.cell.by_id["tray1"].changed(columns=2, rotation=30))
    return played(with_action(project, "lid", lid.place.changed(room=Room(greatest=(20, 0, 6)))))


def visit(playback, task):
    return next(each for route in playback.analysis.plan.arms.values() for each in route if each.task == task)


def frames_at(playback, time_ms):
    """Each part is in exactly one place."""
    parts = list(playback.parts.at(time_ms))
    for arm in Arm:
        flange = flange_frame(arm, playback.joints_at(arm, time_ms))
        parts += [each.within(flange) for each in playback.parts.at(time_ms, arm)]
    assert sorted(each.node for each in parts) == ["base", "lid"]
    return {node: box.frame for node, box in parts}


def assert_same(frame, wanted):
    assert frame.rows == pytest.approx(wanted.rows, abs=0.02)


def test_a_part_lies_in_its_pocket_along_the_tray_and_the_next_one_beside_it(crossed):
    tray = crossed.project.cell.by_id["tray1"]
    first, second = (station_frame(tray) @ Frame.at((*pocket, 0)) for pocket in tray.pockets)
    (spare,) = crossed.parts.spares
    assert_same(frames_at(crossed, 0)["base"], first)
    assert_same(spare.box.frame, second)
    assert (spare.node, spare.box.half) == ("base", (16, 8, 5))


def test_what_is_built_crosswise_stays_so_in_the_hand_and_at_the_output(crossed):
    built_ms, done_ms = visit(crossed, "lid.place").end_ms, visit(crossed, "box.place").end_ms
    for time_ms in np.linspace(built_ms, done_ms + 1, 9):
        frames = frames_at(crossed, time_ms)
        assert_same(frames["base"].inverse @ frames["lid"], Frame.at((0, 0, 10), 90))
    assert_same(frames["base"], station_frame(crossed.project.cell.by_id["output"]))


def test_no_part_jumps_when_it_changes_hands(compiled):
    project = with_stations(on_real_arms(two_sided()), station("meeting", 330, 0, z=170, size_x=40, size_y=40))
    playback = played(with_nodes(project, sub("box", "base", "lid", built=Built.IN_HAND)))
    for task in ("base.pick", "lid.pick", "lid.place", "box.place"):
        for time_ms in (visit(playback, task).start_ms, visit(playback, task).end_ms):
            before, after = frames_at(playback, time_ms - 1), frames_at(playback, time_ms)
            for node, frame in before.items():
                assert_same(after[node], frame)
    output = project.cell.by_id["output"]
    assert all(np.linalg.norm(frame.shift[:2] - output.position) < 60 for frame in after.values())


def test_a_reserved_room_begins_at_the_target_and_lies_along_the_station(crossed):
    problem, plan = crossed.analysis.problem, crossed.analysis.plan
    fixture = crossed.project.cell.by_id[visit(crossed, "lid.place").station]
    (room,) = reserved_rooms(problem, ["lid"], plan)
    assert room.corners.min(axis=0) == pytest.approx([fixture.x, fixture.y, fixture.z + 10])
    assert room.half == (10, 0, 3) and room in reserved_rooms(problem, ["lid"], None)
    assert reserved_rooms(problem, ["base"], plan) == []
