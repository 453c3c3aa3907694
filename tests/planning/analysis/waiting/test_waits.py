from itertools import pairwise

import pytest

from frida_studio.formats.inputs import open_work
from frida_studio.model import Arm
from frida_studio.planning import compile_project
from frida_studio.planning.analysis.gantt.bars import BarKind, arm_lane, bars, neighbours, time_span
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.analysis.waiting.slack import compacted
from frida_studio.planning.analysis.waiting.waits import waits_by_station
from frida_studio.planning.explaining.diagnosis import project_faults
from tests.builders import random_project
from tests.formats.rapid.cell import first_plan


def case_study():
    work = open_work(["example:frida"])
    problem = compile_project(work.project)
    return Analysis(problem, compacted(problem, work.reference.plan))


def test_a_long_wait_names_each_of_its_causes_in_turn():
    analysis = case_study()
    wait = max((wait for wait in analysis.waits if wait.causes), key=lambda wait: wait.end_ms - wait.begin_ms)
    assert wait.text == (
        "right waits 12.49 s: left has yet to finish 'Place Cover' at Fixture 2 (5.1 s), then has yet to finish "
        "'Press Cover' at Fixture 2 (2.3 s), then is moving from Fixture 2 to Left home (5.09 s)"
    )
    bar = next(bar for bar in bars(analysis) if bar.kind is BarKind.WAIT and bar.begin_ms == wait.begin_ms)
    assert all(cause.text in bar.label and cause.text in bar.detail for cause in wait.causes)


@pytest.mark.parametrize("objective", ["makespan", "cycle"])
def test_the_causes_fill_each_wait_and_each_counts_for_its_own_station(objective):
    projects = [project for seed in range(12) if not project_faults(project := random_project(seed))]
    projects.append(open_work(["example:gearmotor"]).project)
    shared = 0
    for project in projects:
        analysis = Analysis(compile_project(project), first_plan(project, objective))
        caused = [wait for wait in analysis.waits if wait.causes]
        for wait in caused:
            assert sum(cause.time_ms for cause in wait.causes) == wait.end_ms - wait.begin_ms
            assert all(cause.time_ms > 0 and cause.phase.arm is wait.arm.other for cause in wait.causes)
        blamed = [waits for _, waits in waits_by_station(analysis.waits)]
        assert sum(waits.total() for waits in blamed) == sum(wait.end_ms - wait.begin_ms for wait in caused)
        shared += sum(map(len, blamed)) - len(caused)
    assert shared > 0


def test_with_its_neighbours_a_cyclic_chart_leaves_no_arm_blank():
    project = open_work(["example:frida"]).project
    analysis = Analysis(compile_project(project), first_plan(project, "cycle"))
    own = bars(analysis)
    begin_ms, end_ms = time_span(analysis, own)
    shown = [*own, *neighbours(analysis, own, begin_ms, end_ms)]
    assert len(shown) > len(own)
    for arm in Arm:
        spans = sorted((bar.begin_ms, bar.end_ms) for bar in shown if bar.lane == arm_lane(arm))
        gaps = [after[0] - before[1] for before, after in pairwise([(0, begin_ms), *spans, (end_ms, 0)])]
        assert min(gaps) >= 0 and max(gaps) <= analysis.problem.settle_ms
