"""Real arms with several products in work, and the exporters that cannot run them."""

from dataclasses import replace
from functools import cache

import pytest

from frida_studio.errors import InputError
from frida_studio.formats.rapid.frozen.overlap import require_one_product
from frida_studio.model import Arm, Objective
from frida_studio.motion.routing.placements import Stock
from frida_studio.planning import Stop, compile_project
from frida_studio.planning.checking.checker import check_plan
from frida_studio.planning.checking.faults import Rule
from frida_studio.planning.moving.itinerary import itinerary_of
from frida_studio.solver.evaluation import evaluate
from tests.overlapping import board_line, cured_box

UNLOADING, LOADING = ("test.again", "board.place"), ("board.pick", "test")


@cache
def moved(project, left, right=()):
    problem = compile_project(project)
    sequence = {Arm.LEFT: tuple(map(Stop, left)), Arm.RIGHT: tuple(map(Stop, right))}
    return problem, evaluate(problem, sequence, Objective.CYCLE, work_limit=2).plan


def with_nests():
    return moved(board_line(run_ms=90_000, nests=3, collisions="arms"), LOADING, UNLOADING)


def test_each_nest_is_loaded_and_unloaded_in_turn_and_the_run_spans_cycles():
    problem, plan = with_nests()
    assert check_plan(problem, plan) == [] and plan.max_stage >= 2 and plan.period_ms < 40_000
    assert plan.motion.pockets["test"] == plan.motion.pockets["test.again"] == (0, 1, 2)


def test_a_nest_must_be_unloaded_as_it_was_loaded():
    problem, plan = with_nests()
    motion = replace(plan.motion, pockets=plan.motion.pockets | {"test.again": (0, 2, 1)})
    assert "nests of Machine 1" in check_plan(problem, replace(plan, motion=motion))[0].message


def test_the_arms_must_wait_for_each_other_at_the_machine():
    problem, plan = with_nests()
    faults = check_plan(problem, replace(plan, motion=replace(plan.motion, interlocks=())))
    assert Rule.INTERLOCK in {fault.rule for fault in faults}


def test_no_hand_is_in_a_machine_during_a_run_that_spans_the_cycle():
    project = board_line(collisions="arms")
    _, plan = moved(project, UNLOADING + LOADING)
    longer = compile_project(board_line(run_ms=40_400, collisions="arms"))
    assert plan.max_stage == 1 and "during its run" in check_plan(longer, plan)[0].message


def test_what_has_cured_since_the_last_cycle_lies_on_the_fixture():
    order = "lid.pick", "lid.place", "box.pick", "box.place", "base.pick", "base.place"
    problem, plan = moved(cured_box(collisions="arms"), order)
    stock = Stock(problem.scene, itinerary_of(problem, problem.scene, plan))
    base, lid = (stock.during(problem.task_index[task]) for task in ("base.place", "lid.place"))
    assert check_plan(problem, plan) == [] and (len(base), len(lid)) == (1, 2)


def test_each_product_of_a_cycle_has_its_own_nests():
    project = board_line(nests=4, collisions="arms", products_per_cycle=2)
    problem, plan = moved(project, tuple(task + mark for mark in ("", "@2") for task in UNLOADING + LOADING))
    assert check_plan(problem, plan) == []
    assert (plan.motion.pockets["test"], plan.motion.pockets["test.again@2"]) == ((0, 2), (1, 3))


def test_a_frozen_exporter_refuses_products_in_work_and_nests():
    project = board_line(collisions="arms")
    with pytest.raises(InputError, match="--max-in-work 1"):
        require_one_product(project, moved(project, UNLOADING + LOADING)[1])
    single = moved(project, LOADING + UNLOADING)[1]
    require_one_product(project, single)
    with pytest.raises(InputError, match="no use of nests"):
        require_one_product(board_line(nests=2, collisions="arms"), single)
