"""Jobs that cannot share a hand."""

from dataclasses import replace

import pytest

from frida_studio.model import Arm, Objective, Tool
from frida_studio.planning import Plan, Visit, compile_project
from frida_studio.planning.checking.checker import check_plan
from frida_studio.planning.checking.faults import Rule
from tests.builders import part, press, project_of, station, sub

STATIONS = [
    station("tray1", 330, 300),
    station("tray2", 400, 200),
    station("fixture1", 320, 0),
    station("output", 480, 0),
]
NODES = part("base", steps=[press("press")]), part("lid", Tool.SUCTION).changed(steps=()), sub("box", "base", "lid")
PROBLEM = compile_project(project_of(STATIONS, *NODES))


def with_unshared(*tasks):
    return replace(PROBLEM, unshared=frozenset({tuple(sorted(PROBLEM.job_of[PROBLEM.task_index[id]] for id in tasks))}))


def faults_of(problem, left, right=""):
    routes = (f"{left} box.pick box.place", right)
    arms = {
        arm: tuple(Visit(task, "fixture1", 0, 0, 0) for task in route.split())
        for arm, route in zip(Arm, routes, strict=True)
    }
    faults = check_plan(problem, Plan(Objective.CYCLE, 0, 0, arms))
    assert Rule.TASKS not in [fault.rule for fault in faults]
    return [fault for fault in faults if fault.rule is Rule.UNSHARED]


@pytest.mark.parametrize(
    ("other", "route", "message"),
    [
        ("base.pick", "base.pick lid.pick base.place press lid.place", "the left hand cannot hold Base and Lid at"),
        ("base.pick", "lid.pick base.pick base.place press lid.place", "the left hand cannot hold Lid and Base at"),
        ("press", "base.pick base.place lid.pick press lid.place", "cannot do 'Press Base' while it holds Lid"),
    ],
)
def test_interleaving_is_named(other, route, message):
    faults = faults_of(with_unshared("lid.pick", other), route)
    assert [fault.rule for fault in faults] == [Rule.UNSHARED] and message in faults[0].message
    assert faults_of(PROBLEM, route) == []


def test_the_jobs_may_follow_each_other_or_be_on_different_arms():
    problem = with_unshared("lid.pick", "base.pick")
    assert faults_of(problem, "base.pick base.place lid.pick press lid.place") == []
    assert faults_of(problem, "base.pick base.place press", "lid.pick lid.place") == []
