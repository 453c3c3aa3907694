import threading
from types import SimpleNamespace

import pytest

from frida_studio import NoPlanError, api, load, solve, watch
from frida_studio.errors import StoppedError
from frida_studio.model import Objective, Settings
from frida_studio.model.edits.cell import move_stations
from frida_studio.planning import compile_project
from frida_studio.planning.explaining.diagnosis import plannable_problem
from frida_studio.solver import Preparation, solve_problem
from frida_studio.solver.bounds.counting import lower_bound
from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.kernels.compiled import _loader
from frida_studio.solver.search import preparation
from tests.builders import large_project, two_sided

REPEATABLE = Settings(workers=1, work_limit=0.001)


@pytest.fixture
def clock(monkeypatch):
    """It stands still until `now` is set."""
    clock = SimpleNamespace(now=0.0)
    clock.monotonic = lambda: clock.now
    for module in (preparation, watch, api):
        monkeypatch.setattr(module, "time", clock)
    return clock


def test_a_preparation_that_cannot_end_in_time_is_refused_early_with_the_time_it_needs(clock):
    watched = Preparation(Settings(time_limit_s=2), None)
    watched("postures", 0)
    clock.now = 0.6
    watched("postures", 0.5)
    with pytest.raises(NoPlanError, match=r"2 s is too short.*postures.*12\.0 s\. Allow at least 24 s") as refusal:
        watched("postures", 0.05)
    assert not refusal.value.impossible


def test_an_overrun_is_refused_under_a_time_limit_but_not_under_a_work_limit(clock):
    timed, counted = Preparation(Settings(time_limit_s=2), None), Preparation(REPEATABLE, None)
    clock.now = 3.1
    counted("tasks", 0)
    with pytest.raises(NoPlanError, match="too short"):
        timed("tasks", 0)


def test_compiling_reports_often_and_each_share_only_grows():
    steps = []
    compile_project(large_project(20, 20), lambda *step: steps.append(step))
    for subject in ("collision zones", "travel times"):
        shares = [share for name, share in steps if name == subject]
        assert len(shares) > 30 and shares == sorted(shares) and 0 <= shares[0] < 0.1 < 0.8 < shares[-1] <= 1


def test_a_long_preparation_is_shown_to_a_program_which_can_stop_it(clock, monkeypatch):
    def slow_problem(project, watched):
        clock.now = 1.5
        return plannable_problem(project, watched)

    monkeypatch.setattr(api, "plannable_problem", slow_problem)
    project, stop, seen = large_project(7, 7).changed(settings=REPEATABLE), threading.Event(), []
    with pytest.raises(StoppedError):
        solve(project, on_progress=lambda step: (seen.append(step), stop.set()), stop=stop)
    assert [(step.plan, step.preparing) for step in seen] == [(None, "tasks")]


def test_a_problem_in_use_is_not_compiled_again_unless_the_project_has_changed():
    project = two_sided()
    problem = plannable_problem(project)
    assert plannable_problem(project.changed(settings=REPEATABLE)) is problem
    assert plannable_problem(move_stations(project, {"tray1": (300, 360)})).travel_ms != problem.travel_ms


@pytest.mark.parametrize("objective", Objective)
def test_a_hurried_bound_is_a_weaker_one(monkeypatch, objective):
    monkeypatch.setattr("frida_studio.solver.bounds.counting.SECONDS_PER_PAIR", 1)
    instance = Instance(compile_project(load("example:gearmotor")), objective)
    assert 0 < lower_bound(instance, seconds=0) < lower_bound(instance)


def test_a_plan_found_without_the_fast_search_says_so(compiled, monkeypatch):
    problem, caveats = compile_project(load("example:frida")), []
    settings = REPEATABLE.changed(strategy="local", work_limit=0.0002)
    solve_problem(problem, settings, on_caveat=caveats.append)
    assert caveats == []
    monkeypatch.setattr(_loader, "annealer", None)
    monkeypatch.setattr(_loader, "poll", lambda: None)
    monkeypatch.setattr("frida_studio.solver.search.local_search.wait_for_annealer", lambda _: None)
    solve_problem(problem, settings, on_caveat=caveats.append)
    assert len(caveats) == 1 and "still being compiled" in caveats[0]
