from dataclasses import replace

import pytest

from frida_studio import load
from frida_studio.model import Objective, Settings, Strategy
from frida_studio.planning import Plan, Status, compile_project
from frida_studio.planning.analysis.quality import SearchRecord, standing
from frida_studio.solver import solve_problem
from frida_studio.solver.state import convergence

PLAN = Plan(Objective.MAKESPAN, 100_000, 0, {}, lower_bound_ms=59_000)
RECORD = SearchRecord(40.7, False, 12, False)


@pytest.mark.parametrize(
    ("plan", "record", "words"),
    [
        (replace(PLAN, lower_bound_ms=100_000, status=Status.OPTIMAL), RECORD, "Proved best."),
        (replace(PLAN, lower_bound_ms=96_900), None, "Within 4 % of the best possible."),
        (PLAN, RECORD, "No better plan in the last 40 s; 12 independent runs reached the same result."),
        (PLAN, replace(RECORD, starts=0, counts_work=True), "No better plan in the last 40 units of work."),
        (PLAN, None, "Not proved best: solving may find a better plan."),
    ],
)
def test_the_standing_claims_only_what_is_known(plan, record, words):
    assert standing(plan, record) == words


def test_settling_takes_agreeing_starts_and_as_long_again_as_the_plan_took():
    now = 8
    state = convergence.Convergence(lambda: now)
    state.note_better_plan(500)
    for moment, value_ms, starts in [(9, 500, 1), (10, 510, 1), (11, 500, 2), (15, 500, 3), (16, 510, 3)]:
        now = moment
        state.note_start(value_ms)
        assert (state.agreeing_starts, state.has_settled) == (starts, moment == 16)
    state.note_better_plan(490)
    now = 100
    state.note_start(500)
    assert (state.agreeing_starts, state.has_settled) == (0, False)


def test_a_settled_search_stops_only_if_asked_to_and_repeats_exactly(compiled, monkeypatch):
    monkeypatch.setattr(convergence, "MIN_QUIET", 0.2)
    problem, records = compile_project(load("example:starter")), []
    settings = Settings(workers=1, work_limit=1.5, strategy=Strategy.LOCAL)
    plans = [
        solve_problem(problem, settings.changed(stop_when_settled=stops), on_end=records.append)
        for stops in (True, True, False)
    ]
    assert plans[0] == plans[1] and records[0] == records[1]
    assert "stopped early" in standing(plans[0], records[0]) and not records[2].has_settled
    assert 0.2 <= records[0].quiet < records[2].quiet and 3 <= records[0].starts < records[2].starts
