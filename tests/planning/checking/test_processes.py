"""Each rule of a process is broken in a valid plan, and the checker names it."""

from dataclasses import replace

import pytest

from frida_studio.model import Arm, Built, Link, Objective, Settings, StepKind
from frida_studio.model.edits.assembly import add_step, with_action, with_nodes
from frida_studio.model.edits.cell import with_stations
from frida_studio.planning import compile_project
from frida_studio.planning.checking.checker import check_plan
from frida_studio.planning.checking.faults import Rule
from frida_studio.solver import solve_problem
from tests.builders import part, press, project_of, station, sub, with_links

pytestmark = pytest.mark.usefixtures("compiled")

STATIONS = [
    station("tray1", 330, 300),
    station("tray2", 330, -300),
    station("tray3", 450, 0),
    station("fixture1", 320, 0),
]
STATIONS += [
    station("output", 400, 60),
    station("machine", 400, -60),
    station("meeting", 300, 0, z=200),
    station("rack", 250, 0),
]


def project_with(*nodes):
    return project_of(STATIONS, *nodes, collisions="stations")


def solved(project):
    problem = compile_project(project)
    plan = solve_problem(problem, Settings(objective=Objective.MAKESPAN, workers=1, work_limit=0.03, strategy="local"))
    assert check_plan(problem, plan) == []
    return plan


def broken(project, plan):
    return {fault.rule: fault.message for fault in check_plan(compile_project(project), plan)}


def visit_of(plan, task):
    return next((arm, visit) for arm in Arm for visit in plan.arms[arm] if visit.task == task)


def with_visit(plan, task, **fields):
    arm, old = visit_of(plan, task)
    route = (
        replace(visit, **fields) if visit is old else visit for visit in plan.arms[arm] if fields or visit is not old
    )
    return replace(plan, arms=plan.arms | {arm: tuple(route)})


def changed(project, node, action, **fields):
    return with_action(project, node, project.assembly.actions[action].changed(**fields))


PLAIN = project_with(part("a"), part("b"), sub("box", "a", "b"))
FREE = project_with(part("a", any_order=True), part("b", any_order=True), sub("box", "a", "b"))


def test_free_order_admits_what_the_order_of_the_children_forbids():
    plan = solved(with_links(FREE, Link(first="b.place", second="a.place")))
    assert broken(FREE, plan) == {} and "'Place B' starts before 'Place A' ends" in broken(PLAIN, plan)[Rule.ORDER]


def test_placings_in_any_order_still_come_one_at_a_time():
    plan = solved(FREE)
    _, first = min((visit_of(plan, task) for task in ("a.place", "b.place")), key=lambda each: each[1].start_ms)
    plan = with_visit(plan, "b.place" if first.task == "a.place" else "a.place", start_ms=first.start_ms + 1)
    assert "at Fixture 1 during" in broken(FREE, plan)[Rule.TURNS]


def test_a_link_is_kept():
    plan = solved(with_links(PLAIN, Link(first="a.place", second="b.pick")))
    assert (
        "'Pick A' starts before 'Pick B' ends"
        in broken(with_links(PLAIN, Link(first="b.pick", second="a.pick")), plan)[Rule.LINK]
    )


def test_glue_must_cure():
    cured = changed(PLAIN, "a", "a.place", then_wait_ms=30_000)
    assert "after 'Place A' but must wait 30.0 s" in broken(cured, solved(PLAIN))[Rule.MIN_DELAY]
    assert visit_of(plan := solved(cured), "b.place")[1].start_ms == visit_of(plan, "a.place")[1].end_ms + 30_000


def test_a_most_time_holds_the_earlier_task_back():
    slow = changed(PLAIN, "a", "a.place", then_wait_ms=30_000)
    limited = with_links(slow, Link(first="b.pick", second="b.place", most_ms=5_000))
    assert "must start within 5.0 s" in broken(limited, solved(slow))[Rule.MAX_DELAY]
    assert visit_of(solved(limited), "b.pick")[1].start_ms > 30_000


def test_a_machine_holds_one_thing_while_it_runs():
    project = add_step(add_step(PLAIN, "a", StepKind.MACHINE), "b", StepKind.MACHINE)
    plan = solved(changed(project, "a", "a.step1", then_wait_ms=20_000))
    (_, load), (_, unload) = visit_of(plan, "a.step1"), visit_of(plan, "a.step1.pick")
    assert unload.start_ms >= load.end_ms + 20_000
    squeezed_in = with_visit(plan, "b.step1", start_ms=load.end_ms + 1_000, end_ms=load.end_ms + 3_700)
    squeezed_in = with_visit(squeezed_in, "b.step1.pick", start_ms=load.end_ms + 5_000, end_ms=load.end_ms + 7_700)
    assert "is still on Machine" in broken(project, squeezed_in)[Rule.FIXTURE_FREE]


def test_a_tool_that_is_part_of_a_fixture_needs_that_empty():
    project = add_step(with_stations(PLAIN, station("tool", 320, 90)), "b", StepKind.PROCESS)
    plan = solved(with_links(project, Link(first="a.place", second="b.step1")))
    joined = with_stations(project, station("tool", 320, 90, part_of="fixture1"))
    assert "while Box is still on Fixture 1" in broken(joined, plan)[Rule.FIXTURE_FREE]


@pytest.mark.parametrize(
    "project",
    [changed(PLAIN, "b", "b.place", supported=True), with_nodes(PLAIN, sub("box", "a", "b", built=Built.IN_HAND))],
)
def test_two_hands_start_and_end_together(project):
    plan = solved(project)
    (arm, work), (other, helps) = visit_of(plan, "b.place"), visit_of(plan, "support:b.place")
    assert (other, helps.station, helps.start_ms, helps.end_ms) == (arm.other, work.station, work.start_ms, work.end_ms)
    late = with_visit(plan, helps.task, start_ms=helps.start_ms + 100)
    assert f"the {other} arm is not at" in broken(project, late)[Rule.TOGETHER]


def test_a_supporting_hand_holds_nothing_even_on_a_cup():
    nodes = part("a", steps=[press("press", supported=True)]), part("b", "suction"), sub("box", "a", "b")
    project = with_stations(project_with(*nodes), station("camera", 400, 0, z=150))
    plan = solved(project)
    arm, _ = visit_of(plan, "support:press")
    early = replace(visit_of(plan, "b.pick")[1], arrive_ms=0, start_ms=0)
    plan = with_visit(plan, "b.pick")
    assert (
        "needs an empty hand"
        in broken(project, replace(plan, arms=plan.arms | {arm: (early, *plan.arms[arm])}))[Rule.EMPTY_HAND]
    )


def test_an_arm_changes_its_tool_and_back_for_the_next_product():
    nodes = part("a", arm="left"), part("b", arm="left", needs_tool="Driver"), sub("box", "a", "b", arm="right")
    project = project_with(*nodes)
    plan = solved(project)
    assert [visit.task for visit in plan.arms[Arm.LEFT] if visit.station == "rack"] == [
        "change:a.place",
        "change:b.place",
    ]
    assert (
        broken(project, with_visit(plan, "change:a.place"))[Rule.TOOL]
        == "'Pick B' needs Driver, but the left arm has the usual fingers"
    )
    assert broken(project, with_visit(plan, "change:b.place"))[Rule.TOOL].startswith(
        "the next product's 'Pick A' needs"
    )


def test_a_type_lies_in_no_more_trays_than_it_may():
    screws = part("screw", quantity=4, any_order=True, trays=2)
    project = project_with(screws, sub("box", "screw"))
    plan = solved(project)
    assert len({visit.station for arm in Arm for visit in plan.arms[arm] if visit.task.startswith("screw.pick")}) == 2
    assert "Screw is spread over" in broken(with_nodes(project, screws.changed(trays=1)), plan)[Rule.TRAY]


def test_what_is_built_in_place_or_at_the_output_is_not_lifted():
    inner, tasks = [part("a"), part("b"), sub("inner", "a")], {}
    for built in Built.ON_FIXTURE, Built.IN_PLACE, Built.AT_OUTPUT:
        plan = solved(project_with(*inner, sub("box", "inner", "b", built=built)))
        tasks[built] = {visit.task: visit.station for arm in Arm for visit in plan.arms[arm]}
    assert tasks[Built.ON_FIXTURE].keys() - tasks[Built.IN_PLACE].keys() == {"inner.pick", "inner.place"}
    assert tasks[Built.ON_FIXTURE].keys() - tasks[Built.AT_OUTPUT].keys() == {"box.pick", "box.place"}
    assert tasks[Built.AT_OUTPUT]["b.place"] == "output"


def test_a_sub_assembly_leaves_its_fixture_for_a_machine_and_comes_back():
    project = project_with(part("a"), part("b"), sub("inner", "a"), sub("box", "inner", "b", built=Built.IN_PLACE))
    plan = solved(add_step(with_stations(project, station("fixture2", 400, 150)), "inner", StepKind.MACHINE))
    stations = [visit_of(plan, task)[1].station for task in ("inner.pick", "inner.step1", "inner.place", "b.place")]
    assert stations == [stations[0], "machine", stations[0], stations[0]]
