"""Plans with several products in work, written out by hand, and the rules that they can break."""

from dataclasses import replace

import pytest

from frida_studio.model import Link, Objective
from frida_studio.planning import compile_project
from frida_studio.planning.checking.checker import check_plan
from frida_studio.planning.checking.faults import Rule
from frida_studio.planning.nests import nests_of
from tests.builders import with_links
from tests.overlapping import board_line, by_left_arm, cured_box


def unloading_first(problem, period_ms, stage):
    tasks = ("test.again", 0), ("board.place", 0), ("board.pick", stage), ("test", stage)
    return by_left_arm(problem, period_ms, *tasks)


def loading_first(problem, period_ms, stage):
    tasks = ("board.pick", stage), ("test", stage), ("test.again", 0), ("board.place", 0)
    return by_left_arm(problem, period_ms, *tasks)


def broken(problem, plan):
    return {fault.rule: fault.message for fault in check_plan(problem, plan)}


def test_a_cycle_may_unload_the_last_product_before_it_loads_the_next():
    problem = compile_project(board_line())
    plan = unloading_first(problem, 70_000, 1)
    assert check_plan(problem, plan) == [] and (plan.max_stage, plan.in_work) == (1, 2)
    pick, place = plan.arms["left"][2], plan.arms["left"][1]
    assert problem.lead_time_ms(plan) == place.end_ms + 70_000 - pick.start_ms


def test_without_a_stage_it_would_unload_what_is_not_there():
    problem = compile_project(board_line())
    assert "starts before" in broken(problem, unloading_first(problem, 70_000, 0))[Rule.ORDER]


def test_a_run_and_a_maximum_delay_count_across_the_cycle():
    problem = compile_project(with_links(board_line(), Link(first="test", second="test.again", most_ms=60_000)))
    assert broken(problem, unloading_first(problem, 45_000, 1)).keys() == {Rule.MIN_DELAY}
    assert broken(problem, unloading_first(problem, 70_000, 1)) == {}
    assert broken(problem, unloading_first(problem, 95_000, 1)).keys() == {Rule.MAX_DELAY}


@pytest.mark.parametrize(("order", "stage"), [(unloading_first, 2), (loading_first, 1)])
def test_one_nest_holds_one_product(order, stage):
    problem = compile_project(board_line())
    assert broken(problem, order(problem, 70_000, stage)).keys() == {Rule.FIXTURE_FREE}


@pytest.mark.parametrize(("order", "most"), [(unloading_first, 3), (loading_first, 2)])
def test_three_nests_hold_three(order, most):
    problem = compile_project(board_line(nests=3))
    assert broken(problem, order(problem, 70_000, most)) == {}
    assert "3 nests" in broken(problem, order(problem, 70_000, most + 1))[Rule.NEST]
    assert nests_of(problem, order(problem, 70_000, most)) == dict.fromkeys(("test", "test.again"), (0, 1, 2))


def test_a_stage_changes_only_at_a_cut():
    problem = compile_project(board_line())
    plan = by_left_arm(problem, 70_000, ("test.again", 0), ("board.place", 0), ("board.pick", 2), ("test", 1))
    assert "cannot wait between" in broken(problem, plan)[Rule.STAGE]


def test_the_output_is_in_stage_0_and_only_a_cycle_has_others():
    problem = compile_project(board_line())
    late = by_left_arm(problem, 70_000, ("test.again", 1), ("board.place", 1), ("board.pick", 2), ("test", 2))
    assert "end at 1" in broken(problem, late)[Rule.STAGE]
    single = replace(unloading_first(problem, 70_000, 1), objective=Objective.MAKESPAN)
    assert "only with the objective cycle" in broken(problem, single)[Rule.STAGE]


def test_a_product_may_cure_on_its_fixture_from_one_cycle_to_the_next():
    problem = compile_project(cured_box())
    problem = replace(problem, choices=(*problem.choices[:3], replace(problem.choices[3], stations=(1,))))
    base, rest = [("base.pick", 1), ("base.place", 1)], [("lid.pick", 0), ("lid.place", 0)]
    lift = [("box.pick", 0), ("box.place", 0)]
    assert broken(problem, by_left_arm(problem, 120_000, *rest, *lift, *base)) == {}
    assert Rule.FIXTURE_FREE in broken(problem, by_left_arm(problem, 120_000, *rest, *base, *lift))


def test_a_plan_is_for_its_own_number_of_products():
    plan = unloading_first(compile_project(board_line()), 70_000, 1)
    assert "set to 2" in broken(compile_project(board_line(products_per_cycle=2)), plan)[Rule.TASKS]
