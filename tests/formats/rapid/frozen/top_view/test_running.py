"""The exported text is run, with the timing off."""

import re

import pytest

from frida_studio import api
from frida_studio.errors import NoPlanError
from frida_studio.model import Arm, Objective
from frida_studio.model.edits.assembly import with_nodes
from frida_studio.model.edits.times import with_travel_times
from tests.builders import part, project_of, random_project, station, sub, two_sided
from tests.formats.rapid.cell import SimulatedCell, first_plan, good_plan, with_rapid
from tests.formats.rapid.interpreter import run_together
from tests.yumi import files_of, record_name, records

pytestmark = pytest.mark.usefixtures("compiled")


def assert_safe_and_on_time(project, plan):
    cell = SimulatedCell(project, plan)
    for seed in range(2):
        assert cell.load(seed).run().faults() == []
    assert cell.load().run(polls=True).steady_period_ms() == pytest.approx(plan.period_ms, rel=0.02)
    return cell


@pytest.fixture(scope="module")
def frida():
    project = api.load("example:frida")
    return SimulatedCell(project, good_plan(project, "cycle"))


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("name", ["starter", "frida", "gearmotor"])
def test_examples_run_safely(name, objective):
    project = api.load(f"example:{name}")
    assert_safe_and_on_time(project, good_plan(project, objective))


@pytest.mark.parametrize("record", [each for each in records() if each["collisions"] == "zones"], ids=record_name)
def test_yumi_instances_run_safely(yumi, record):
    project = api.load(*files_of(record, yumi))
    assert_safe_and_on_time(project, good_plan(project))


@pytest.mark.parametrize("seed", range(24))
def test_random_cells_run_safely(seed):
    for attempt in range(seed, 10_000, 1_000):
        project = random_project(attempt)
        try:
            plan = good_plan(project, ["cycle", "makespan", "cycle", "travel"][seed % 4])
            break
        except NoPlanError:
            continue
    assert_safe_and_on_time(project, plan)


def test_a_move_that_takes_no_time_drops_no_task():
    project = two_sided()
    moves = [(arm, origin, target) for arm in Arm for origin, target in [("fixture1", "output"), ("fixture1",) * 2]]
    project = with_travel_times(project, dict.fromkeys(moves, 0))
    assert_safe_and_on_time(project, good_plan(project, "cycle"))


def test_every_wait_for_a_zone_is_needed(frida):
    waits = [
        (arm, wait)
        for arm in Arm
        for wait in re.finditer(r" *FridaAwait .*\n", frida.modules[arm][1].partition("PROC FridaProduct")[2])
    ]
    assert waits
    for arm, wait in waits:
        site, cycle, sync = frida.modules[arm]
        head, name, product = cycle.partition("PROC FridaProduct")
        modules = frida.modules | {arm: [site, head + name + product[: wait.start()] + product[wait.end() :], sync]}
        assert any(frida.load(seed, modules).run().faults() for seed in range(20)), wait[0]


@pytest.mark.parametrize(("hand", "call"), [("smartgripper", "g_vacuumon2"), ("hand", "hand_turnonvacuum2")])
def test_a_part_is_released_by_the_cup_that_holds_it(hand, call):
    stations = [station("tray1", 330, 360), station("tray2", 250, 400), station("camera", 400, 300)]
    stations += [station("fixture1", 320, 0), station("output", 480, 0)]
    project = project_of(stations, part("a", "suction"), part("b", "suction"), sub("box", "a", "b"))
    project = project.changed(robot=project.robot.changed(left=project.robot.left.changed(cups=2)))
    cell = assert_safe_and_on_time(with_rapid(project, hand=hand), good_plan(project, "travel"))
    assert call in cell.arms[Arm.LEFT].calls


def test_an_idle_arm_stays_at_home():
    project = project_of([station("tray1", 330, 360), *two_sided().cell.stations[2:]], part("a"), sub("box", "a"))
    project = with_nodes(project, *(node.changed(arm=Arm.LEFT) for node in project.assembly.nodes.values()))
    cell = assert_safe_and_on_time(project, first_plan(project, "cycle"))
    assert not cell.arms[Arm.RIGHT].work_times


def test_no_arm_moves_if_one_is_away_from_home(frida):
    frida.load().arms[Arm.LEFT].position = (300, 0, 100)
    frida.run()
    headers = [task.messages[0][0] for task in frida.tasks.values()]
    assert headers == ["The left arm is not at home", "The left arm has not started"]
    assert frida.arms[Arm.RIGHT].position == frida.arms[Arm.RIGHT].home
    assert not frida.arms[Arm.LEFT].calls


def test_one_arm_does_not_start_alone(frida):
    run_together([frida.load().tasks[Arm.LEFT]], frida.clock)
    assert frida.tasks[Arm.LEFT].messages[0][0] == "The right arm has not started"
    assert not frida.arms[Arm.LEFT].work_times


def test_modules_of_two_exports_do_not_start(frida):
    other = SimulatedCell(frida.project, first_plan(frida.project, "makespan"))
    frida.load(modules=frida.modules | {Arm.RIGHT: other.modules[Arm.RIGHT]}).run()
    assert [task.messages[0][0] for task in frida.tasks.values()] == ["The arms have different plans"] * 2
    assert not any(arm.work_times for arm in frida.arms.values())


def test_a_cycle_module_does_not_start_with_the_sync_module_of_another_export(frida):
    other = SimulatedCell(frida.project, first_plan(frida.project, "makespan"))
    frida.load(modules={arm: [*frida.modules[arm][:2], other.modules[arm][2]] for arm in Arm}).run()
    assert [task.messages[0][0] for task in frida.tasks.values()] == ["The modules are of different exports"] * 2


def test_after_a_time_out_the_arm_says_why_and_goes_on_waiting(frida):
    frida.load().arms[Arm.RIGHT].scale = lambda: 100
    frida.run(on_stop=lambda task: True)
    left = frida.tasks[Arm.LEFT]
    assert left.stops == len(left.messages) > 0
    assert left.messages[0][0] == "The left arm has waited too long"
    assert frida.faults() == left.messages


def has_moved(cell):
    return any(arm.position != arm.home for arm in cell.arms.values())


def test_no_routine_moves_an_arm_unless_the_program_was_started_properly(frida):
    routines = [name for name in frida.load().tasks[Arm.LEFT].entry_points if name != "main"]
    assert {"fridaproduct", "fridafinish"} <= set(routines)
    for routine in routines:
        left = frida.load().tasks[Arm.LEFT]
        left.point_at(routine)
        frida.arms[Arm.LEFT].expected = iter(())
        run_together([left], frida.clock)
        assert bool(left.messages) == (routine in ("fridaproduct", "fridafinish"))
        assert not has_moved(frida)


@pytest.mark.parametrize("routine", ["FridaProduct", "FridaFinish"])
def test_a_service_call_in_mid_run_is_refused(frida, routine):
    left = frida.load().run(until_s=30).tasks[Arm.LEFT]
    left.call(routine)
    frida.arms[Arm.LEFT].expected = iter(())
    run_together([left], frida.clock)
    assert left.messages[0][0] == "The program was not started properly"


def test_the_program_ends_for_good_and_waits_a_minute_for_its_start(frida):
    assert all(task.has_exited for task in frida.load().run().tasks.values())
    assert not any(arm.checks_configuration for arm in frida.arms.values())
    run_together([frida.load().tasks[Arm.LEFT]], frida.clock)
    assert frida.clock.now == 60
