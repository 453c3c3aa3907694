"""The searches on a carry that ends in the other hand."""

from dataclasses import replace

import pytest

from frida_studio.model import Objective, Settings, Tool
from frida_studio.planning import compile_project
from frida_studio.solver import solve_problem
from tests.brute_force import best_rank
from tests.builders import part, project_of, station, sub
from tests.passing import handed_over, meeting


def two_on_cups():
    """Either arm may give, and may hold the other part meanwhile."""
    stations = [station("tray1", 400, -120), station("tray2", 400, 150), station("output", 300, 100), meeting()]
    parts = (part(id, any_order=True).changed(tool=Tool.SUCTION) for id in ("bar", "lid"))
    return compile_project(handed_over(project_of(stations, *parts, sub("box", "bar", "lid", built="output"))))


@pytest.mark.parametrize("objective", [Objective.CYCLE, Objective.MAKESPAN])
@pytest.mark.parametrize("unshared", [(), ((0, 2), (1, 2))])
def test_each_search_finds_what_enumeration_finds(compiled, objective, unshared):
    problem = replace(two_on_cups(), unshared=frozenset(unshared))
    best = best_rank(problem, objective)
    exact = solve_problem(problem, Settings(objective=objective, workers=1, work_limit=60))
    local = solve_problem(problem, Settings(objective=objective, workers=1, work_limit=0.05, strategy="local"))
    assert (exact.rank, exact.status) == (best, "optimal") and local.period_ms == best[0]
