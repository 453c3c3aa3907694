"""Whole plans for real arms, judged by the real meshes."""

import pytest

from benchmarks.real_cells import judged, random_process, tried
from frida_studio import load
from frida_studio.model import Grip, Side
from tests import outside
from tests.judged import briefly, solved, verdict
from tests.real_sizes import real_size_project
from tests.small_cells import CELLS, edited, planned

pytestmark = pytest.mark.usefixtures("compiled", "irb14000")


def job(name):
    return load(outside.path(f"cases/jobs/{name}.frida"))


@pytest.mark.parametrize("name", CELLS)
def test_a_small_cell_gets_a_plan_in_which_nothing_touches(name):
    assert verdict(*planned(name)).faults == []


def test_the_case_study_has_no_fault_and_beats_the_top_view():
    project = load("example:thesis")
    plan = solved(project, "makespan", 0.05)
    assert judged(project, plan)[:2] == ([], []) and plan.period_ms < 82_100


@pytest.mark.parametrize("seed", [0, 1])
def test_a_cell_of_real_sizes_gets_a_sound_plan(seed):
    assert tried("cell", briefly(real_size_project(seed)))[0][0] == "plans without a fault"


def test_a_random_process_gets_a_sound_plan():
    assert tried("process", briefly(random_process(0)))[0][0] == "plans without a fault"


@pytest.mark.parametrize("name", ["first-layout", "cards-two-cups", "cup-blames-jig", "trays-20mm-apart"])
def test_a_job_with_real_sizes_gets_a_plan_as_it_stands(name):
    project = job(name)
    assert verdict(project, solved(project), most_products=1).faults == []


def test_a_brick_is_laid_across_another():
    project = edited(job("crossed-bricks"), across={"size": (32, 16, 10), "turns": [90]})
    found = verdict(project, solved(project))
    assert found.faults == []
    assert found.put_down["along.place"][:3, 0] == pytest.approx([1, 0, 0], abs=1e-3)
    assert found.put_down["across.place"][:3, 0] == pytest.approx([0, 1, 0], abs=1e-3)


def test_a_vial_enters_a_balance_from_the_side():
    project = edited(
        job("side-entry"),
        vial={"grip": Grip(side=Side.MINUS_X)},
        rack={"surface_below": 40},
        balance={"approach": Side.MINUS_X, "surface_below": 40},
    )
    assert verdict(project, solved(project)).faults == []
