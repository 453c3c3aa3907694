"""Every search keeps to a tray's pockets, and parks only on an empty one."""

from collections import Counter
from itertools import count, islice
from random import Random

import pytest

from frida_studio import NoPlanError, load
from frida_studio.model import Arm, Objective, Settings, Strategy
from frida_studio.planning import Stop, compile_project
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.solver import solve_problem
from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.evaluation import evaluate
from frida_studio.solver.search.construction import construct
from tests import outside
from tests.builders import parked_on_a_tray, random_project, screws_in_trays, with_random_trays
from tests.solver.test_exactness import assert_proves_what_enumeration_finds


def picks(plan):
    visits = (visit for route in plan.arms.values() for visit in route)
    return Counter(visit.station for visit in visits if visit.task.startswith("screw.pick"))


@pytest.mark.parametrize("strategy", Strategy)
def test_no_search_takes_more_from_a_tray_than_it_has(compiled, strategy):
    settings = Settings(strategy=strategy, workers=1, work_limit=0.3)
    plan = solve_problem(compile_project(screws_in_trays(5, [2, 3], trays=2)), settings)
    assert picks(plan) == {"tray1": 2, "tray2": 3}


def test_six_screws_come_from_two_trays_of_four_pockets(compiled):
    problem = compile_project(load(outside.path("cases/faults/pockets.frida")))
    assert max(picks(solve_problem(problem, Settings(workers=1, work_limit=0.3))).values()) <= 4


@pytest.mark.parametrize("pockets", [[30, 10, 2], [2, 20, 20], [2, 10, 30]])
def test_a_first_plan_needs_no_search_where_the_pockets_are_just_enough(pockets):
    assert construct(Instance(compile_project(screws_in_trays(40, pockets, trays=2)), Objective.CYCLE), Random(0))


def test_a_sequence_that_overdraws_a_tray_is_refused():
    stops = [
        Stop(f"screw.{task}{copy}", at)
        for copy in ("", "#2", "#3")
        for task, at in (("pick", "tray1"), ("place", None))
    ]
    sequence = {Arm.LEFT: (*stops, Stop("box.pick"), Stop("box.place")), Arm.RIGHT: ()}
    with pytest.raises(NoPlanError, match="Tray 1 has 2 pockets, but 3 of Screw are picked from it"):
        evaluate(compile_project(screws_in_trays(3, [2, 2], trays=2)), sequence, Objective.MAKESPAN, work_limit=0.1)


@pytest.mark.parametrize("station", [None, "tray2"])
@pytest.mark.parametrize("strategy", Strategy)
def test_every_search_empties_a_tray_before_it_parks_there(compiled, strategy, station):
    settings = Settings(objective=Objective.CYCLE, strategy=strategy, workers=1, work_limit=0.2)
    plan = solve_problem(compile_project(parked_on_a_tray(station=station)), settings)
    visits = {visit.task: visit for route in plan.arms.values() for visit in route}
    assert visits["screw.pick"].end_ms <= visits["park"].start_ms
    assert visits["again"].end_ms <= visits["screw.pick"].start_ms + plan.period_ms


@pytest.mark.parametrize("objective", Objective)
def test_the_proved_optimum_is_that_of_enumeration(compiled, objective):
    seeds = count(1_000 * list(Objective).index(objective))
    projects = (with_random_trays(random_project(seed, most_parts=2, richness=0, spare=1), seed) for seed in seeds)
    for project in islice((each for each in projects if len(compile_workload(each).tasks) <= 6), 12):
        assert_proves_what_enumeration_finds(compile_project(project), objective)
