from random import Random

import pytest

from frida_studio.model import Objective, Settings
from frida_studio.planning import compile_project
from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.search.construction import construct
from frida_studio.solver.search.strategies import Worker
from frida_studio.solver.state.budget import Budget
from frida_studio.solver.state.incumbent import Incumbent
from tests.builders import large_project


@pytest.mark.parametrize(("number", "team_size", "runs_long"), [(0, 1, True), (0, 2, True), (1, 2, False)])
def test_one_of_several_workers_keeps_to_short_runs_on_a_large_product(compiled, number, team_size, runs_long):
    instance = Instance(compile_project(large_project(25, 10)), Objective.MAKESPAN)
    worker = Worker(Incumbent(instance, lambda *_: None), Settings(), number, team_size, construct(instance, Random(0)))
    budget, lengths = Budget(0.6, True, lambda: False), []
    while not budget.is_over:
        before = budget.used
        worker.local.run_once(budget)
        lengths.append(budget.used - before)
    assert (max(lengths) > budget.limit / 2) == runs_long
