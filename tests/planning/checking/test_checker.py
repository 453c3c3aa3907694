"""Each rule is broken in a valid plan, or by a project that the plan no longer suits, and the checker names it."""

from dataclasses import replace
from pathlib import Path

import pytest

from frida_studio.formats.inputs import open_work
from frida_studio.model import Arm, CollisionMode, Objective
from frida_studio.model.edits.assembly import with_nodes
from frida_studio.model.edits.cell import delete_stations, with_arm
from frida_studio.planning import Plan, Status, Visit, compile_project
from frida_studio.planning.checking.checker import check_plan
from frida_studio.planning.checking.faults import Rule
from tests.builders import two_sided

WORK = open_work(["example:frida"])
PROJECT, PLAN = WORK.project, WORK.reference.plan


def with_routes(change):
    return replace(PLAN, arms={arm: tuple(change(arm, list(route))) for arm, route in PLAN.arms.items()})


def with_visit(task, /, **changes):
    """A time is changed by so much."""

    def changed(visit):
        return replace(
            visit, **{name: getattr(visit, name) + by if name.endswith("_ms") else by for name, by in changes.items()}
        )

    return with_routes(lambda _, route: [changed(visit) if visit.task == task else visit for visit in route])


def swapped(one, other):
    names = {one: other, other: one}
    return with_routes(lambda _, route: [replace(visit, task=names.get(visit.task, visit.task)) for visit in route])


def shifted(arm, by):
    def later(visit):
        return replace(visit, arrive_ms=visit.arrive_ms + by, start_ms=visit.start_ms + by, end_ms=visit.end_ms + by)

    return with_routes(lambda each, route: map(later, route) if each is arm else route)


def node_changed(node, **fields):
    return with_nodes(PROJECT, PROJECT.assembly.nodes[node].changed(**fields))


def all_on_fixture_2():
    return with_routes(
        lambda _, route: [replace(visit, station=visit.station.replace("fixture1", "fixture2")) for visit in route]
    )


SPLIT = PROJECT.changed(cell=PROJECT.cell.changed(collisions=CollisionMode.SPLIT))
BREACHES = [
    (Rule.TASKS, PROJECT, with_visit("frame.pick", task="board.pick"), "no arm does 'Pick Frame'"),
    (Rule.TASKS, PROJECT, with_visit("frame.pick", task="board.pick"), "'Pick Board' is done 2 times"),
    (Rule.STATION, PROJECT, with_visit("frame.pick", station="camera1"), "at Camera 1, which is no tray"),
    (Rule.STATION, PROJECT, with_visit("home", station="tray3"), "rests at Tray 3"),
    (Rule.PIN, node_changed("frame", station="tray2"), PLAN, "pinned to Tray 2"),
    (Rule.PIN, node_changed("frame", arm=Arm.RIGHT), PLAN, "left arm does 'Pick Frame'"),
    (Rule.REACH, PROJECT, with_visit("frame.pick", station="tray5"), "left arm cannot reach Tray 5"),
    (Rule.TRAY, PROJECT, with_visit("frame.pick", station="tray2"), "share Tray 2"),
    (Rule.TRAY, node_changed("frame", part_type="Window"), PLAN, "spread over Tray 1 and Tray 2"),
    (Rule.FIXTURE, PROJECT, with_visit("frame.place", station="fixture2"), "Cover is spread over"),
    (Rule.FIXTURE, PROJECT, all_on_fixture_2(), "share Fixture 2"),
    (Rule.FIXTURE_FREE, delete_stations(PROJECT, ["fixture1"]), all_on_fixture_2(), "is still on Fixture 2"),
    (Rule.FIXTURE_FREE, PROJECT, replace(PLAN, period_ms=60_000), "next product's 'Place Housing' finds Product"),
    (Rule.SETTLE, PROJECT, with_visit("frame.pick", arrive_ms=50), "waits 0.05 s before 'Pick Frame'"),
    (Rule.DURATION, PROJECT, with_visit("frame.pick", end_ms=-700), "given 2.0 s but takes the left arm 2.7 s"),
    (Rule.TRAVEL, with_arm(PROJECT, Arm.LEFT, speed=100), PLAN, "left arm's move from Tray 1 to Fixture 1"),
    (Rule.ORDER, PROJECT, swapped("housing.place", "shield.place"), "'Place Board' starts before 'Place Housing' ends"),
    (
        Rule.ORDER,
        node_changed("window", ordered_steps=True),
        swapped("window.photo1", "window.blow"),
        "'Blow off Window' starts",
    ),
    (Rule.CARRY, PROJECT, swapped("frame.pick", "housing.pick"), "right arm picks Frame"),
    (Rule.HAND, PROJECT, swapped("shield.place", "product.pick"), "hold Shield and Product with 1 gripper"),
    (Rule.HAND, with_arm(PROJECT, Arm.LEFT, cups=0), PLAN, "hold Window with 0 suction cups"),
    (Rule.EMPTY_GRIPPER, PROJECT, swapped("shield.place", "shield.press"), "right hand holds Shield"),
    (Rule.COLLISION, PROJECT, shifted(Arm.LEFT, -6_000), "left is at Fixture 1 and right is at Fixture 2"),
    (Rule.COLLISION, PROJECT, shifted(Arm.LEFT, 2 * PLAN.period_ms - 6_000), "left is at Fixture 1"),
    (
        Rule.SPLIT,
        SPLIT,
        with_visit("window.photo1", station="camera3"),
        "left works at Camera 3, and the right at Tray 3",
    ),
    (Rule.AT_REST, PROJECT, shifted(Arm.RIGHT, 1_000), "right arm is not at rest"),
    (Rule.AT_REST, PROJECT, with_routes(lambda _, route: route[1:]), "starts at Tray 1, not at its home"),
    (Rule.TOTALS, PROJECT, replace(PLAN, travel_ms=1), "the moves add up to"),
    (Rule.TOTALS, PROJECT, replace(PLAN, status=Status.OPTIMAL), "called optimal"),
]


def test_the_plan_to_be_broken_is_valid():
    assert check_plan(compile_project(PROJECT), PLAN) == []


def test_every_rule_is_broken_below_or_among_those_of_processes_and_motions():
    *others, of_motions = (
        Path(__file__).with_name(f"test_{name}.py").read_text("utf-8")
        for name in ("processes", "stages", "trays", "unshared", "replay")
    )
    of_processes = "".join(others)
    elsewhere = {rule for rule in Rule if f"[Rule.{rule.name}]" in of_processes or f"Rule.{rule.name}" in of_motions}
    assert {rule for rule, *_ in BREACHES} | elsewhere == set(Rule)


@pytest.mark.parametrize(("rule", "project", "plan", "words"), BREACHES, ids=[words for *_, words in BREACHES])
def test_a_broken_rule_is_named(rule, project, plan, words):
    assert any(words in fault.message for fault in check_plan(compile_project(project), plan) if fault.rule is rule)


@pytest.mark.parametrize(("overlap_ms", "collides"), [(0, False), (1, True)])
def test_one_arm_may_take_a_zone_at_the_instant_that_the_other_leaves_it(overlap_ms, collides):
    problem = compile_project(two_sided(collisions=CollisionMode.STATIONS))

    def route(tasks, start_ms):
        return tuple(
            Visit(task, "fixture1", at, at, at + 1_000)
            for task, at in zip(tasks, range(start_ms, 99_000, 1_000), strict=False)
        )

    ids = [task.id for task in problem.tasks]
    plan = Plan(
        Objective.CYCLE, 50_000, 0, {Arm.LEFT: route(ids[:3], 0), Arm.RIGHT: route(ids[3:], 3_000 - overlap_ms)}
    )
    assert any(fault.rule is Rule.COLLISION for fault in check_plan(problem, plan)) == collides
