"""The benchmark instances, judged by a checker that shares no code with this project."""

import subprocess
import sys

import pytest

from frida_studio import load
from frida_studio.formats.plan_file import write_plan
from frida_studio.model import Objective, Settings
from frida_studio.planning import compile_project
from frida_studio.solver import solve_problem
from frida_studio.solver.evaluation import evaluate
from tests import outside
from tests.yumi import files_of, record_name, records


@pytest.mark.parametrize("record", records() or [None], ids=lambda record: record and record_name(record))
def test_plans_pass_the_outside_checker_and_their_sequence_times_no_worse(yumi, compiled, tmp_path, record):
    checker, files = outside.path("tools/check_plan.py"), files_of(record)
    problem = compile_project(load(*files))
    for objective in Objective:
        work = 0.6 if objective is Objective.CYCLE else 0.08
        plan = solve_problem(problem, Settings(objective=objective, workers=1, work_limit=work, strategy="local"))
        write_plan(tmp_path / "plan.json", plan)
        verdict = subprocess.run(
            [sys.executable, checker, tmp_path / "plan.json", *files], capture_output=True, text=True
        )
        assert verdict.returncode == 0, verdict.stdout
        timed = evaluate(problem, plan.sequence(), objective, work_limit=120)
        assert timed.is_exact and timed.plan.rank <= plan.rank
        if objective is Objective.CYCLE:
            assert plan.period_ms <= 1.05 * 100 * int(record["published"])
