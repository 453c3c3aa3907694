"""Tasks of one spot group that reach different stations."""

from dataclasses import replace
from itertools import islice
from random import Random

import pytest

from frida_studio.model import OUT_OF_REACH, Arm, CollisionMode, Objective, Settings
from frida_studio.planning.checking.checker import check_plan
from frida_studio.planning.checking.faults import Rule
from frida_studio.planning.explaining.impossibility import why_no_plan
from frida_studio.solver import solve_problem
from tests.solver.test_exactness import assert_proves_what_enumeration_finds, tiny_problems


def with_own_reach(problem, lost):
    """Each task gets a reach group without the stations `lost(arm, task)`. Unreached spots lose their legs."""
    reach = {(arm, 0): problem.reach_with[arm, 0] for arm in Arm}
    kept = {arm: {problem.homes.get(arm), problem.asides.get(arm)} for arm in Arm}
    for number, task in enumerate(problem.tasks):
        for arm in Arm:
            own = problem.reach_with[arm, task.reach_group].intersection(problem.choices[task.choice].stations)
            reach[arm, number + 1] = own - lost(arm, number)
            kept[arm] |= {problem.spot(task.spot_group, station) for station in reach[arm, number + 1]}
    legs = {arm: {ends: leg for ends, leg in problem.legs[arm].items() if set(ends) <= kept[arm]} for arm in Arm}
    travel = {
        arm: tuple(
            tuple(time if (here, there) in legs[arm] else OUT_OF_REACH for there, time in enumerate(row))
            for here, row in enumerate(problem.travel_ms[arm])
        )
        for arm in Arm
    }
    tasks = tuple(replace(task, reach_group=number + 1) for number, task in enumerate(problem.tasks))
    return replace(problem, tasks=tasks, reach_with=reach, legs=legs, travel_ms=travel)


@pytest.mark.parametrize("objective", Objective)
def test_the_proved_optimum_is_that_of_enumeration(compiled, objective):
    random = Random(objective.value)
    for problem in islice(tiny_problems(CollisionMode.SWEPT, 100 * list(Objective).index(objective)), 8):
        stations = range(len(problem.stations))
        thinned = with_own_reach(problem, lambda *_, among=stations: {at for at in among if random.random() < 0.12})
        assert_proves_what_enumeration_finds(thinned, objective)


def test_the_checker_and_the_explanations_go_by_each_task(compiled):
    problem = next(each for each in tiny_problems(CollisionMode.STATIONS, 0) if not why_no_plan(each))
    plan = solve_problem(problem, Settings(workers=1, work_limit=1))
    assert check_plan(with_own_reach(problem, lambda *_: set()), plan) == []
    barred = with_own_reach(problem, lambda _, task: set(range(len(problem.stations))) if task == 0 else set())
    faults = [fault for fault in check_plan(barred, plan) if "cannot reach" in fault.message]
    assert [(fault.rule, problem.tasks[0].name in fault.message) for fault in faults] == [(Rule.REACH, True)]
    assert [issue.subjects for issue in why_no_plan(barred)] == [(problem.tasks[0].node,)]
