"""The program for a hand-over, and for stacks."""

from functools import cache

import pytest

from frida_studio.model import Arm
from tests.formats.rapid.cell import first_plan
from tests.formats.rapid.real_arms import trials
from tests.formats.rapid.real_arms.cell import FlyingCell
from tests.passing import across, meeting

pytestmark = pytest.mark.usefixtures("irb14000")


@cache
def cell():
    """From a stack of three to another, with a hand-over that the compiler has added."""
    project = across(meeting())
    stations = [each.changed(layers=1 + 2 * (each.id != "meeting"), layer_pitch=22) for each in project.cell.stations]
    project = project.changed(cell=project.cell.changed(stations=stations))
    return FlyingCell(project, first_plan(project, "cycle"))


@pytest.mark.parametrize(("products", "refills"), [(1, 0), (2, 0), (20, 12)])
def test_each_product_is_passed_and_each_layer_used_in_turn(products, refills):
    assert trials.whole_run(cell(), products, products) == []
    assert len(cell().process.refills_s) == refills


def test_the_giver_holds_on_through_failed_grips():
    assert trials.failed_grips(cell(), 3) == []


def test_a_giver_that_lets_go_at_once_is_noticed():
    hasty = cell().edited(r"(FridaAwait [^\n]*\n)(\s*FridaLetGo [^\n]*\n)", r"\2\1", [Arm.RIGHT])
    assert "the giver's hand is empty" in trials.whole_run(cell(), None, 1, modules=hasty)


def test_both_targets_of_the_hand_over_can_be_touched_up():
    assert min(work.target.tolerance.mm for work in cell().works.values()) == 3
    assert trials.whole_run(cell(), 4, 2, touch_up=1) == []


@pytest.mark.parametrize("seed", [1, 3, 4, 5])
def test_a_product_that_is_given_up_leaves_no_gap_in_a_stack(seed):
    assert trials.way_home(cell(), seed) == []


def test_the_sheet_tells_of_both():
    sheet = cell().export.files["SETUP.txt"]
    assert "Hand over Bar at Meeting" in sheet and "a stack of 3 layers, which is emptied from the top" in sheet
