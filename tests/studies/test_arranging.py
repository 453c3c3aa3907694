"""The layout study from cells that do not work, in the top view, where it is quick."""

import threading
from random import Random

import psutil
import pytest
from pydantic import ValidationError

from frida_studio import InputError, NoPlanError, check
from frida_studio.formats.project_file import Work
from frida_studio.geometry.outlines import outline
from frida_studio.model import Area, CollisionMode, Objective, Obstacle, Project
from frida_studio.model.edits.cell import with_stations
from frida_studio.model.edits.obstacles import with_obstacles
from frida_studio.planning.compiling.fingerprint import fingerprint
from frida_studio.planning.explaining.diagnosis import diagnose
from frida_studio.studies import LAYOUT
from frida_studio.studies.effort import Effort
from frida_studio.studies.free_space import Footprint
from frida_studio.studies.layout import moves
from frida_studio.studies.side_searches import side_search_count, side_searches
from tests.builders import station, two_sided

pytestmark = pytest.mark.usefixtures("compiled")


def outcomes(project, work_limit=0.2, stop=None):
    return LAYOUT.run(Work(project), Effort(Work(project), work_limit, stop or threading.Event(), counts_work=True))


def with_all(project, **fields):
    return with_stations(project, *(each.changed(**fields) for each in project.cell.stations))


def says(outcome, words):
    return any(words in remark for remark in outcome.remarks)


HEAP = with_all(two_sided(), x=350, y=0)


@pytest.mark.parametrize("mode", [CollisionMode.SWEPT, CollisionMode.STATIONS, CollisionMode.SPLIT])
def test_a_heap_is_no_baseline_and_is_arranged(mode):
    *_, outcome = outcomes(HEAP.changed(cell=HEAP.cell.changed(collisions=mode)))
    assert outcome.shown(outcome.trials[0]) == ["As it stands", "no plan", "", "Tray 1 and Tray 2 overlap"]
    assert diagnose(outcome.best.project) == [] and check(outcome.best.project, outcome.best.plan) == []
    assert says(outcome, f"Best: {outcome.best.label}")


def test_locks_heights_and_obstacles_hold_and_a_long_station_is_turned_to_fit():
    wall = Obstacle(id="wall", name="Wall", x=330, y=-250, size_x=300, size_y=20, rotation=30)
    held = HEAP.cell.by_id["tray1"].changed(x=330, y=360, z=5, rotation=20, locked=True, z_limits=(50, 60))
    long = HEAP.cell.by_id["output"].changed(size_x=320, size_y=40)
    high = HEAP.cell.by_id["tray2"].changed(z=400, z_limits=(-50, 400))
    project = with_obstacles(with_stations(HEAP, held, long, high), wall)
    project = project.changed(cell=project.cell.changed(table=Area(x=340, y=0, size_x=260, size_y=1_000)))
    *_, outcome = outcomes(project)
    stations = outcome.best.project.cell.by_id
    assert stations["tray1"] == held and stations["output"].rotation in (90, 270)
    assert stations["tray2"].z == stations["fixture1"].z == 0
    assert min(outline(each).distance(outline(wall)) for each in stations.values()) >= 10 - 1e-6
    assert {new.id for _, new in moves(project, outcome.best.project)} <= {"tray2", "fixture1", "output"}


def test_a_stopped_study_keeps_its_best_so_far():
    stop = threading.Event()
    running = outcomes(HEAP, 1_000, stop)
    best = next(outcome.best for outcome in running if outcome.best)
    stop.set()
    (last,) = running
    assert last.best == best and says(last, "was stopped")


def test_a_side_search_hands_in_checked_layouts_and_leaves_no_process():
    children = psutil.Process().children()
    with side_searches(HEAP, Objective.MAKESPAN, 1, 600) as found:
        project, plan, _ = found.get(timeout=600)
    assert check(project, plan) == [] and project.settings == HEAP.settings
    assert psutil.Process().children() == children


@pytest.mark.parametrize(
    ("workers", "limit", "counts_work", "count"),
    [(2, 60, False, 1), (64, 60, False, 3), (1, 60, False, 0), (2, 5, False, 0), (2, 60, True, 0)],
)
def test_side_searches_keep_to_the_workers_and_never_disturb_a_work_limit(workers, limit, counts_work, count):
    project = HEAP.changed(settings=HEAP.settings.changed(workers=workers))
    assert side_search_count(project, Effort(Work(project), limit, threading.Event(), counts_work)) == count


def test_a_table_that_is_too_small_is_named_as_the_cause():
    *_, outcome = outcomes(HEAP.changed(cell=HEAP.cell.changed(table=Area(x=350, y=0, size_x=120, size_y=120))), 0.05)
    assert outcome.best is None and says(outcome, "did not fit on the table")


def test_what_no_layout_cures_is_refused_at_once():
    with pytest.raises(NoPlanError, match="The assembly is empty"):
        next(outcomes(Project()))
    with pytest.raises(InputError, match="nothing to move"):
        next(outcomes(with_all(HEAP, locked=True)))


def test_height_limits_are_in_order_and_do_not_outdate_a_plan():
    assert fingerprint(with_all(HEAP, z_limits=(0, 50))) == fingerprint(HEAP)
    with pytest.raises(ValidationError, match="lowest height of 'Tray 1' is above its highest"):
        station("tray1", 0, 0, z_limits=(50, 0))


def test_footprints_overlap_where_their_outlines_do():
    random, verdicts = Random(0), set()
    for _ in range(200):
        pair = [
            station("tray1", random.uniform(0, 150), random.uniform(0, 150), size_x=140, size_y=30, rotation=turn)
            for turn in (random.choice((0, 90, 25)), random.uniform(-180, 180))
        ]
        one, other = (Footprint.at(each.x, each.y, 70, 15, each.rotation) for each in pair)
        verdicts.add((one.depth_in(other, 0) > 0, outline(pair[0]).intersects(outline(pair[1]))))
    assert verdicts == {(True, True), (False, False)}
