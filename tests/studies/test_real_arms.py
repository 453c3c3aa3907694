import threading
from random import Random

import pytest

from frida_studio import check, solve
from frida_studio.formats.project_file import Work
from frida_studio.geometry.outlines import outline
from frida_studio.model import Arm, Obstacle, Settings
from frida_studio.model.edits.cell import move_stations
from frida_studio.model.edits.obstacles import with_obstacles
from frida_studio.planning import compile_project
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.studies import LAYOUT, TOOLS
from frida_studio.studies.effort import Effort
from frida_studio.studies.free_space import room_of
from frida_studio.studies.placing import Placing
from frida_studio.watch import unwatched
from tests.builders import on_real_arms, part, project_of, station, sub, two_sided

KERB = Obstacle(id="kerb", name="Kerb", x=320, y=130, size_x=200, size_y=120, height=20)
PROJECT = with_obstacles(on_real_arms(two_sided()), KERB).changed(settings=Settings(workers=1, work_limit=0.01))


@pytest.fixture(scope="module")
def analysis(compiled):
    return Analysis(compile_project(PROJECT), solve(PROJECT))


def studied(study, work, work_limit):
    return list(study.run(work, Effort(work, work_limit, threading.Event(), counts_work=True)))


def test_the_layout_study_shows_only_plans_for_real_arms(analysis):
    outcome = studied(LAYOUT, Work(PROJECT, analysis.plan), 0.25)[-1]
    assert outcome.best.plan.period_ms < outcome.trials[0].plan.period_ms
    assert all(trial.project.has_real_arms and check(trial.project, trial.plan) == [] for trial in outcome.trials)


@pytest.mark.parametrize("seed", range(3))
def test_stations_are_placed_clear_of_obstacles(analysis, seed):
    placed = Placing(PROJECT, analysis, Random(seed), room_of(PROJECT)).improved(lambda: False)
    assert placed.positions != PROJECT.positions
    assert not any(outline(each).intersects(outline(KERB)) for each in placed.cell.stations)


def test_a_place_that_real_arms_miss_is_not_confirmed_nor_tried_again(analysis):
    project = with_obstacles(PROJECT, Obstacle(id="roof", name="Roof", x=450, y=250, underside=130, height=150))
    room, under_it = room_of(project), (450, 250)
    assert room.confirms(PROJECT, analysis.problem, analysis.plan, unwatched)
    assert room.reaches(Arm.LEFT, "tray1", under_it)
    assert not room.confirms(move_stations(project, {"tray1": under_it}), analysis.problem, analysis.plan, unwatched)
    assert not room.reaches(Arm.LEFT, "tray1", under_it)


def test_two_cups_are_never_shown_as_worse_than_one(compiled):
    stations = [station("tray1", 330, 300), station("camera1", 450, 150, z=150), station("fixture1", 320, 0)]
    project = project_of([*stations, station("output", 480, -50)], part("pin", quantity=2), sub("box", "pin"))
    outcomes = studied(TOOLS, Work(on_real_arms(project)), 0.05)
    for outcome in outcomes:
        for one, two in zip(outcome.trials[1:3], outcome.trials[3:], strict=True):
            assert one.plan is None or two.plan.period_ms <= one.plan.period_ms
    assert all(check(trial.project, trial.plan) == [] for trial in outcomes[-1].trials)
    shown = [trial for outcome in outcomes for trial in outcome.trials]
    assert all(trial.plan.motion for trial in shown if trial.plan)
    assert any(trial.plan is None and trial.note.startswith("Estimated at") for trial in shown)
