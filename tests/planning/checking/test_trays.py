"""Plans that overdraw a tray, or park on its parts, are found out."""

from dataclasses import replace

from frida_studio.model import Objective, Settings
from frida_studio.planning import compile_project
from frida_studio.planning.checking.checker import check_plan
from frida_studio.planning.checking.faults import Rule
from frida_studio.solver import solve_problem
from tests.builders import parked_on_a_tray, screws_in_trays

QUICK = Settings(objective=Objective.CYCLE, workers=1, work_limit=0.001)


def broken(project, plan):
    return {fault.rule: fault.message for fault in check_plan(compile_project(project), plan)}


def test_more_picks_than_pockets_are_a_fault(compiled):
    plan = solve_problem(compile_project(screws_in_trays(5, [5], trays=1)), QUICK)
    faults = broken(screws_in_trays(5, [4], trays=1), plan)
    assert len(faults) == 1 and faults[Rule.POCKETS] == "Tray 1 has 4 pockets, and one product takes 5 parts from it"
    assert broken(screws_in_trays(5, [1], trays=1), plan) == {}


def test_parking_on_the_parts_of_later_products_is_a_fault(compiled):
    plan = solve_problem(compile_project(parked_on_a_tray()), QUICK)
    assert "holds Screw for later products" in broken(parked_on_a_tray(pockets=9), plan)[Rule.TRAY]


def test_parking_before_the_last_pick_or_into_the_next_product_is_a_fault(compiled):
    project = parked_on_a_tray()
    plan = solve_problem(compile_project(project), QUICK)

    def with_pick_moved(time_ms):
        def moved(visit):
            times = {name: getattr(visit, name) + time_ms for name in ("arrive_ms", "start_ms", "end_ms")}
            return replace(visit, **times) if visit.task == "screw.pick" else visit

        return replace(plan, arms={arm: tuple(map(moved, route)) for arm, route in plan.arms.items()})

    assert broken(project, plan) == {}
    assert "before 'Pick Screw' has emptied it" in broken(project, with_pick_moved(plan.period_ms))[Rule.TRAY_FREE]
    assert "still on Tray 2" in broken(project, with_pick_moved(-plan.period_ms))[Rule.FIXTURE_FREE]
