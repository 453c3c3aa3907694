"""The examples with waits, two hands and tools."""

import pytest

from frida_studio import NoPlanError, load
from frida_studio.model import Link, Objective, Settings
from frida_studio.planning import compile_project
from frida_studio.planning.explaining.sequences import routes_of, without_changes
from frida_studio.solver import solve_problem
from frida_studio.solver.evaluation import evaluate
from frida_studio.solver.state.budget import NEGLIGIBLE
from tests.builders import random_project, with_random_rules

KNOWN_LAST_END_MS = 491 * 200
SETTLING_MS = 100


def test_the_emergency_stop_box_is_proved_to_end_as_early_as_the_best_plan_known(compiled):
    settings = Settings(objective=Objective.MAKESPAN, workers=1, work_limit=30)
    plan = solve_problem(compile_project(load("example:estop")), settings)
    last_end_ms = max(visit.end_ms for route in plan.arms.values() for visit in route if "change:" not in visit.task)
    assert plan.status == "optimal" and KNOWN_LAST_END_MS <= last_end_ms <= KNOWN_LAST_END_MS + SETTLING_MS


def test_a_search_that_ends_without_a_plan_names_the_most_times(compiled):
    project = load("example:starter")
    first, second = project.assembly.parts[0], project.assembly.nodes[project.assembly.roots[0].id]
    between = (action for node in project.assembly.parts for action in (node.place, *node.fixture_steps))
    work_ms = sum(action.estimate_ms.left for action in between)
    link = Link(first=first.pick.id, second=second.pick.id, most_ms=work_ms + 2_000)
    problem = compile_project(project.changed(assembly=project.assembly.changed(links=[link])))
    with pytest.raises(NoPlanError, match=f"within .* of 'Pick {first.name}'") as refusal:
        solve_problem(problem, Settings(workers=1, work_limit=NEGLIGIBLE))
    assert not refusal.value.impossible


def test_a_sequence_is_timed_though_few_interleavings_of_its_arms_find_their_stations_free(compiled):
    problem = compile_project(with_random_rules(random_project(2001, most_parts=5), 2001, 0.45))
    assert len(problem.occupancies) > 5
    plan = solve_problem(problem, Settings(objective=Objective.CYCLE, workers=1, work_limit=0.02))
    timed = evaluate(problem, plan.sequence(), Objective.CYCLE, work_limit=0.3).plan
    given, kept = (routes_of(problem, without_changes(each.sequence())) for each in (plan, timed))
    assert kept == given
