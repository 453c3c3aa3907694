"""A bound is a claim about every plan."""

from itertools import count, islice

import pytest

from frida_studio import NoPlanError, load
from frida_studio.model import CollisionMode, Objective, Settings, Strategy
from frida_studio.planning import compile_project
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.planning.moving.narrowing import searched
from frida_studio.solver import solve_problem
from frida_studio.solver.bounds.flow import flow_bound
from frida_studio.solver.bounds.linear import LinearProgram
from frida_studio.solver.bounds.raising import least_spaced_period
from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.state.budget import Budget, OutOfBudgetError
from tests import yumi
from tests.brute_force import best_rank
from tests.builders import random_project, with_random_rules

TOP_VIEWS = [mode for mode in CollisionMode if mode is not CollisionMode.ARMS]


def work(limit=60):
    return Budget(limit, True, lambda: False)


def bounds_ms(problem, objective, value_ms, limit=60):
    """Each is asked for more than a plan has, so that a wrong one would show."""
    instance = Instance(problem, objective)
    value = value_ms // instance.unit_ms
    found = [flow_bound(instance, 2 * value, work())]
    if objective is not Objective.TRAVEL:
        found.append(least_spaced_period(instance, 1, value, work(limit)) or 0)
    return [bound * instance.unit_ms for bound in found]


def random_problems(modes, first_seed, sizes, **options):
    for seed in count(first_seed):
        project = random_project(seed, modes[seed % len(modes)], **options)
        project = with_random_rules(project, seed) if seed // len(modes) % 2 else project
        above = project.changed(cell=project.cell.changed(collisions=CollisionMode.STATIONS))
        if sum(task.follows is None for task in compile_workload(above).tasks) in sizes:
            problem = compile_project(project)
            yield searched(problem) if problem.scene else problem


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize(("modes", "number"), [(TOP_VIEWS, 12), ([CollisionMode.ARMS], 2)], ids=["above", "arms"])
def test_no_bound_lies_above_the_optimum_of_enumeration(modes, number, objective):
    problems = random_problems(modes, 100 * list(Objective).index(objective), (4, 5), most_parts=2, richness=0.3)
    solved = ((problem, best[0]) for problem in problems if (best := best_rank(problem, objective)))
    for problem, best_ms in islice(solved, number):
        assert all(0 < bound <= best_ms for bound in bounds_ms(problem, objective, best_ms))


@pytest.mark.parametrize("objective", Objective)
def test_nor_above_a_good_plan_of_a_larger_project(compiled, objective):
    def solved(problem):
        try:
            settings = Settings(objective=objective, workers=1, work_limit=0.03, strategy=Strategy.LOCAL)
            return problem, solve_problem(problem, settings).value_ms
        except NoPlanError:
            return None

    problems = random_problems(TOP_VIEWS, 100 * list(Objective).index(objective), range(9, 16), most_parts=4)
    for problem, value_ms in islice(filter(None, map(solved, problems)), 6):
        assert max(bounds_ms(problem, objective, value_ms, limit=0.5)) <= value_ms


def test_arms_that_wait_for_each_other_are_bounded_by_spacing():
    by_flow, by_spacing = bounds_ms(compile_project(load("example:frida")), Objective.MAKESPAN, best_ms := 90_850)
    assert by_flow < 0.9 * best_ms < by_spacing <= best_ms


@pytest.mark.usefixtures("yumi")
def test_busy_arms_are_bounded_by_flow():
    for record in (record for record in yumi.records() if record["cell"] != "7_7"):
        instance = Instance(compile_project(load(*yumi.files_of(record))), Objective.CYCLE)
        known = int(record["known"]) * 100 // instance.unit_ms
        assert 0.8 * known < flow_bound(instance, 2 * known, work()) <= known, yumi.record_name(record)


@pytest.mark.parametrize(("total", "least"), [(9, 3), (10, 4), (3 * 10**6 + 1, 10**6 + 1)])
def test_a_linear_bound_is_rounded_up_but_never_past_the_truth(total, least):
    program = LinearProgram(work())
    variable = program.variable(10**7)
    program.at_most([(variable, -3)], -total)
    assert program.least(variable) == least


def test_a_flow_bound_gives_up_with_its_budget():
    instance = Instance(compile_project(load("example:gearmotor")), Objective.MAKESPAN)
    with pytest.raises(OutOfBudgetError):
        flow_bound(instance, 10**6, work(0.01))
