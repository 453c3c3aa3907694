"""What becomes of the settings of tasks that fall away, and of a cup without a photograph."""

from frida_studio import load, solve
from frida_studio.model import Built, Settings, Tool
from frida_studio.model.edits.assembly import with_action, with_nodes
from frida_studio.model.edits.cell import with_stations
from frida_studio.planning.compiling.workload import compile_workload
from tests import outside
from tests.builders import part, station, sub, two_sided

QUICK = Settings(workers=1, work_limit=0.001)
PLAIN = with_stations(with_nodes(two_sided(), part("base")), station("meeting", 340, 0, z=180))


def waits(project, **waits_ms):
    for name, time_ms in waits_ms.items():
        action = project.assembly.actions[name.replace("_", ".")]
        project = with_action(project, name.split("_")[0], action.changed(then_wait_ms=time_ms))
    workload = compile_workload(project)
    tasks = workload.tasks
    return {
        (tasks[precedence.first].id, tasks[precedence.second].id): precedence.min_delay_ms
        for precedence in workload.precedences
        if precedence.min_delay_ms
    }


def test_the_waits_of_what_stays_in_place_add_up():
    project = with_nodes(PLAIN, sub("inner", "base"), sub("box", "inner", "lid", built=Built.IN_PLACE))
    assert waits(project, base_place=1, inner_pick=20, inner_place=300) == {("base.place", "lid.place"): 321}


def test_the_waits_of_what_is_built_in_the_hand_are_kept():
    project = with_nodes(PLAIN, sub("box", "base", "lid", built=Built.IN_HAND))
    assert waits(project, base_place=1, box_pick=20) == {("base.pick", "lid.place"): 1, ("lid.place", "box.place"): 20}


def test_a_cure_in_place_is_waited_for(compiled):
    plan = solve(load(outside.path("cases/faults/cure-in-place.frida")).changed(settings=QUICK))
    visits = {visit.task: visit for route in plan.arms.values() for visit in route}
    assert visits["b.place"].start_ms - visits["a.place"].end_ms >= 600_000


def test_a_cup_needs_no_camera(compiled):
    project = with_nodes(two_sided(), part("lid").changed(tool=Tool.SUCTION)).changed(settings=QUICK)
    assert {"lid.pick", "lid.place"} <= {visit.task for route in solve(project).arms.values() for visit in route}
