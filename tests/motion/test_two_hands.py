"""Two hands, tool changes and the other rules of a process on real arms, judged by the real meshes."""

import numpy as np
import pytest
from frida_studio.motion.roadmap import roadmap
from frida_studio.motion.scene import scene_of

from benchmarks.real_cells import judged, try_process
from frida_studio import solve
from frida_studio.geometry.uses import OWN_POINT, Role, uses_of
from frida_studio.model import Arm, Built, CollisionMode, Obstacle, StepKind, Tool
from frida_studio.model.edits.assembly import add_step, with_nodes
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.planning.explaining.diagnosis import project_faults
from frida_studio.planning.problem import TaskKind
from frida_studio.robot.kinematics import abb_degrees
from tests import judge
from tests.builders import on_real_arms, random_project, station, two_sided, with_random_rules, with_stations

pytestmark = pytest.mark.usefixtures("compiled")

CAMERAS = station("camera1", 330, 200, z=150), station("camera2", 330, -200, z=150)


def solved(project):
    return solve(project.changed(settings=project.settings.changed(work_limit=0.02)), objective="cycle", workers=1)


def supported(**cell):
    project = on_real_arms(two_sided(**cell))
    base = project.assembly.nodes["base"]
    return with_nodes(project, base.changed(steps=[base.steps[0].changed(supported=True)], positions=[(10, -15, 5)]))


def in_the_hand(tool):
    project = with_stations(on_real_arms(two_sided()), station("meeting", 340, 0, z=180), *CAMERAS)
    base, lid, box = (project.assembly.nodes[id] for id in ("base", "lid", "box"))
    box = box.changed(built=Built.IN_HAND, size=(30, 24, 14))
    return with_nodes(project, base.with_tool(tool), lid.changed(positions=[(15, 5, 10)]), box)


PROJECTS = {"supported": supported(), "gripped": in_the_hand(Tool.GRIPPER), "on a cup": in_the_hand(Tool.SUCTION)}


@pytest.mark.parametrize("name", PROJECTS)
def test_two_hands_work_together_and_nothing_touches(irb14000, tmp_path, name):
    plan = solved(PROJECTS[name])
    assert any(visit.task == "support:press" for arm in Arm for visit in plan.arms[arm])
    assert judged(PROJECTS[name], plan, tmp_path) > 0


@pytest.mark.parametrize("name", PROJECTS)
def test_partners_share_no_zone_and_their_meshes_stay_apart_whichever_comes_first(irb14000, name):
    left, right = (
        list(zip(own.spots, own.working, strict=True)) for own in roadmap(scene_of(PROJECTS[name])).arms.values()
    )
    pairs = [(*ours, *theirs) for ours in left for theirs in right if ours[0].station == theirs[0].station]
    assert sum({one.role, other.role} == {Role.LEADS, Role.HELPS} for one, _, other, _ in pairs) == 2
    for one, our_zones, other, their_zones in pairs:
        if {one.role, other.role} == {Role.LEADS, Role.HELPS}:
            ours, theirs = (abb_degrees(np.vstack([each.poses for each in spot.postures])) for spot in (one, other))
            axes = {"left": np.repeat(ours, len(theirs), axis=0), "right": np.tile(theirs, (len(ours), 1))}
            assert not our_zones & their_zones and judge.least_gap_mm(axes) > 0
        elif one.role is other.role is Role.ALONE and one.station == "fixture1":
            assert our_zones & their_zones


def test_problems_says_what_keeps_the_helping_hand_away():
    walls = [
        Obstacle(id=f"wall{n}", name="Wall", x=320, y=y, size_x=160, size_y=190, height=150)
        for n, y in enumerate((165, -165))
    ]
    assert project_faults(on_real_arms(two_sided(obstacles=walls))) == []
    assert "at Fixture 1 as the helping hand, Wall is in the way" in " ".join(
        project_faults(supported(obstacles=walls))
    )


def test_an_arm_changes_its_tool_loads_a_machine_and_parks(irb14000, tmp_path):
    stations = station("rack", 200, 400), station("machine", 450, 200), station("parking", 330, 200)
    project = with_stations(on_real_arms(two_sided()), *stations)
    project = add_step(add_step(project, "base", StepKind.MACHINE), "base", StepKind.PARK)
    base, box = (project.assembly.nodes[id] for id in ("base", "box"))
    project = with_nodes(project, base.changed(needs_tool="Tongs", arm=Arm.LEFT), box.changed(arm=Arm.LEFT))
    plan = solved(project)
    assert {"rack", "machine", "parking"} <= {visit.station for visit in plan.arms[Arm.LEFT]}
    assert judged(project, plan, tmp_path) > 0


def test_a_product_that_grows_in_the_hand_is_kept_room_for_everywhere():
    for tool, field in ((Tool.GRIPPER, "gripped"), (Tool.SUCTION, "on_cups")):
        hand = scene_of(in_the_hand(tool)).left.shape.hand
        assert getattr(hand, field) == (np.hypot(30, 24), 14) and hand.product is None


def test_every_task_of_a_random_process_is_among_the_uses_that_get_postures():
    for seed in range(60):
        project = with_random_rules(random_project(seed, CollisionMode.STATIONS), seed, share=0.5)
        nodes = enumerate(project.assembly.nodes.values(), start=1)
        project = with_nodes(project, *(node.changed(positions=[(number, 0, 0)]) for number, node in nodes))
        workload, uses = compile_workload(project), uses_of(project)
        for number, task in enumerate(workload.tasks):
            helper = None if task.partner is None else workload.tool_of(task.partner)
            for at in () if task.helps or task.kind is TaskKind.CHANGE else workload.choices[task.choice].stations:
                place = workload.stations[at]
                assert any(
                    use.may_be(place.id, place.kind, task.pinned_arm)
                    and (use.tool, use.helper) == (workload.tool_of(number), helper)
                    and task.position in (use.position, OWN_POINT)
                    for use in uses
                ), (seed, task.name)


@pytest.mark.parametrize("seed", [1, 4, 8])
def test_a_random_process_with_pockets_and_positions_gets_a_sound_motion(irb14000, tmp_path, seed):
    assert try_process(seed, tmp_path).endswith("plans without a fault")
