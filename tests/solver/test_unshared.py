"""Every search keeps jobs apart that cannot share a hand."""

from dataclasses import replace
from itertools import combinations, count, islice
from random import Random

import pytest

from frida_studio import NoPlanError
from frida_studio.model import Arm, CollisionMode, Link, Objective, Settings, Tool
from frida_studio.model.edits.assembly import with_nodes
from frida_studio.planning import Stop, compile_project
from frida_studio.planning.checking.checker import check_plan
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.planning.explaining.impossibility import why_no_plan
from frida_studio.solver import solve_problem
from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.encoding.solutions import simulated
from frida_studio.solver.evaluation import evaluate
from frida_studio.solver.kernels.ordering import mend_hands
from frida_studio.solver.kernels.routing import link
from frida_studio.solver.kernels.state import new_routes, zeros
from frida_studio.solver.search.construction import construct
from tests.builders import large_project, part, project_of, random_project, sub, with_links, with_random_rules
from tests.planning.checking.test_unshared import STATIONS, with_unshared
from tests.solver.test_exactness import assert_proves_what_enumeration_finds


def with_random_pairs(problem, random, share):
    pairs = combinations(range(len(problem.jobs)), 2)
    return replace(problem, unshared=frozenset(pair for pair in pairs if random.random() < share))


def binding_problems(objective, with_rules):
    """Tiny ones, whose best plan without the rule breaks it."""
    for seed in count(1_000 * list(Objective).index(objective)):
        project = random_project(seed, most_parts=2, richness=0.3, spare=0)
        project = with_nodes(project, project.assembly.parts[0].with_tool(Tool.SUCTION).changed(steps=()))
        project = with_random_rules(project, seed) if with_rules else project
        workload = compile_workload(project)
        if not 5 <= sum(task.follows is None for task in workload.tasks) <= 7 or why_no_plan(workload):
            continue
        free = compile_project(project)
        try:
            plan = solve_problem(free, Settings(objective=objective, workers=1, work_limit=0.005, strategy="local"))
        except NoPlanError:
            continue
        if check_plan(problem := with_random_pairs(free, Random(seed), 0.7), plan):
            yield problem


@pytest.mark.parametrize("with_rules", [False, True])
@pytest.mark.parametrize("objective", Objective)
def test_the_proved_optimum_is_that_of_enumeration(compiled, objective, with_rules):
    for number, problem in enumerate(islice(binding_problems(objective, with_rules), 3)):
        assert_proves_what_enumeration_finds(problem, objective, "auto" if number else "tree")


def test_an_order_that_breaks_the_rule_is_refused_and_repaired():
    free = compile_project(large_project(12, 6))
    instance = Instance(with_random_pairs(free, Random(0), 0.6), Objective.MAKESPAN)
    tables, random, refused = instance.tables, Random(1), 0
    free_tables = Instance(free, Objective.MAKESPAN).tables
    for _ in range(20):
        solution = construct(instance, random, noise=1)
        assert check_plan(instance.problem, simulated(instance, solution)) == []
        picks = [carry.tasks[0] for carry in free.carries if not tables.tasks.before[:, carry.tasks[0]].any()]
        solution.order[:] = picks + [task for task in solution.order if task not in picks]
        mend_hands(free_tables, solution, zeros(instance.size), zeros(2, 2))
        assert link(free_tables, solution, new_routes(tables))
        refused += not link(tables, solution, new_routes(tables))
        mend_hands(tables, solution, zeros(instance.size), zeros(2, 2))
        assert link(tables, solution, new_routes(tables))
    assert refused >= 10


@pytest.mark.parametrize("strategy", ["local", "lns"])
def test_a_search_improves_on_the_first_plan(compiled, strategy):
    problem, plans = with_random_pairs(compile_project(large_project(10, 5)), Random(0), 0.6), []
    settings = Settings(objective=Objective.MAKESPAN, workers=1, work_limit=1, strategy=strategy)
    best = solve_problem(problem, settings, on_progress=lambda progress: plans.append(progress.plan))
    assert check_plan(problem, best) == [] and best.value_ms < plans[0].value_ms


def test_a_sequence_that_breaks_the_rule_is_explained():
    route = "base.pick lid.pick base.place press lid.place box.pick box.place"
    sequence = {Arm.LEFT: tuple(Stop(task, None) for task in route.split()), Arm.RIGHT: ()}
    with pytest.raises(NoPlanError, match="Room in the hand: the left hand cannot hold Base and Lid at the same time"):
        evaluate(with_unshared("base.pick", "lid.pick"), sequence, Objective.MAKESPAN, work_limit=1)


def test_jobs_that_must_interleave_on_one_arm_have_no_plan():
    nodes = (
        part("base", arm=Arm.LEFT),
        part("lid", Tool.SUCTION, arm=Arm.LEFT).changed(steps=()),
        sub("box", "base", "lid"),
    )
    project = project_of(STATIONS, *nodes, collisions=CollisionMode.STATIONS)
    free = compile_project(with_links(project, Link(first="lid.pick", second="base.place")))
    settings = Settings(workers=1, work_limit=0.1)
    assert solve_problem(free, settings)
    with pytest.raises(NoPlanError, match="leaves no room for its next task") as refusal:
        solve_problem(replace(free, unshared=frozenset({(0, 1)})), settings)
    assert refusal.value.impossible
