"""The plans that annealing runs end on."""

import pytest

from frida_studio.model import Objective, Settings
from frida_studio.planning import compile_project
from frida_studio.planning.checking.checker import check_plan
from frida_studio.solver.search.team import solve_problem
from tests.builders import large_project


@pytest.mark.parametrize("objective", Objective)
def test_candidates_are_valid_and_repeat_and_leave_the_search_as_it_is(compiled, objective):
    problem = compile_project(large_project(8, 4))
    settings = Settings(objective=objective, workers=1, work_limit=0.25, strategy="local")
    first, second = [], []
    plans = [
        solve_problem(problem, settings, on_candidate=listener) for listener in (first.append, second.append, None)
    ]
    assert plans[0] == plans[1] == plans[2] and first == second and len(first) > 2
    for number, candidate in enumerate(first):
        assert check_plan(problem, candidate) == []
        assert candidate.value_ms <= 1.06 * min(plan.value_ms for plan in first[: number + 1])
    assert min(plan.value_ms for plan in first) == plans[0].value_ms
