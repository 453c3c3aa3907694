"""Proofs and bounds against enumeration."""

from itertools import count, islice
from random import Random

import pytest

from benchmarks.soak import has_real_sizes, try_project
from frida_studio import NoPlanError
from frida_studio.model import CollisionMode, Objective, Settings
from frida_studio.planning import compile_project
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.planning.moving.narrowing import searched
from frida_studio.solver import solve_problem
from frida_studio.solver.cpsat.neighbourhoods import Neighbourhoods
from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.state.budget import NEGLIGIBLE, Budget
from frida_studio.solver.state.incumbent import Incumbent
from tests.brute_force import best_rank
from tests.builders import part, project_of, random_project, station, sub, with_random_rules


def tiny_problems(mode, first_seed, least_tasks=6, most_tasks=7):
    projects = (random_project(seed, mode, most_parts=2, richness=0.5, spare=1) for seed in count(first_seed))
    problems = (compile_project(project) for project in projects if len(project.assembly.actions) <= most_tasks)
    problems = (searched(problem) if problem.scene else problem for problem in problems)
    return (problem for problem in problems if least_tasks <= len(problem.tasks) <= most_tasks)


def assert_proves_what_enumeration_finds(problem, objective, strategy="auto"):
    best, bounds = best_rank(problem, objective), []
    settings = Settings(objective=objective, workers=1, work_limit=120, strategy=strategy)
    if best is None:
        with pytest.raises(NoPlanError) as refusal:
            solve_problem(problem, settings)
        assert refusal.value.impossible
        return
    plan = solve_problem(problem, settings, on_progress=lambda progress: bounds.append(progress.lower_bound_ms))
    assert (plan.rank, plan.status) == (best, "optimal") and max(bounds) == best[0]


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("mode", CollisionMode)
def test_the_proved_optimum_is_that_of_enumeration(compiled, mode, objective):
    is_slow_to_enumerate = mode is CollisionMode.ARMS and objective is Objective.CYCLE
    problems = tiny_problems(mode, 100 * list(Objective).index(objective), *(4, 6) * is_slow_to_enumerate)
    for problem in islice(problems, 4):
        assert_proves_what_enumeration_finds(problem, objective)


@pytest.mark.parametrize("objective", Objective)
def test_so_it_is_where_the_rules_of_a_process_are_mixed(compiled, objective):
    seeds = count(1_000 * list(Objective).index(objective))
    projects = (with_random_rules(random_project(seed, most_parts=2, richness=0.3, spare=0), seed) for seed in seeds)
    tiny = (each for each in projects if 4 <= sum(task.follows is None for task in compile_workload(each).tasks) <= 6)
    for project in islice(tiny, 10):
        assert_proves_what_enumeration_finds(compile_project(project), objective)


@pytest.mark.parametrize("objective", Objective)
def test_sub_assemblies_take_turns_on_one_fixture(compiled, objective):
    stations = [station("tray1", 330, 300), station("fixture1", 320, 0), station("output", 330, -300)]
    problem = compile_project(project_of(stations, part("pin"), sub("inner", "pin"), sub("outer", "inner")))
    assert problem.take_turns
    assert_proves_what_enumeration_finds(problem, objective)


@pytest.mark.parametrize("strategy", ["tree", "restarts"])
def test_the_tree_searches_are_complete(strategy):
    assert_proves_what_enumeration_finds(next(tiny_problems(CollisionMode.STATIONS, 0)), Objective.MAKESPAN, strategy)


@pytest.mark.parametrize("objective", Objective)
def test_a_neighbourhood_of_everything_reaches_the_optimum(objective):
    for problem in islice((each for each in tiny_problems(CollisionMode.SWEPT, 500) if best_rank(each, objective)), 3):
        settings = Settings(objective=objective, workers=1, work_limit=NEGLIGIBLE)
        incumbent = Incumbent(Instance(problem, objective), lambda *_: None)
        incumbent.offer(solve_problem(problem, settings))
        search, best = Neighbourhoods(incumbent, settings, Random(0)), best_rank(problem, objective)
        for _ in range(60):
            if incumbent.best.rank != best:
                search.job_count = len(problem.jobs)
                search.step(Budget(100, True, lambda: False))
        assert incumbent.best.rank == best


@pytest.mark.parametrize("seed", [seed for seed in range(30) if not has_real_sizes(seed)])
def test_a_random_project_gets_a_valid_plan_or_a_true_explanation(compiled, tmp_path, seed):
    seen = try_project(seed, tmp_path)
    assert seen["valid plans"] + sum(number for what, number in seen.items() if what.startswith("no plan")) == 1
