"""What the chart, the findings, the playback and the sheet make of several products in work."""

import itertools

import pytest

from frida_studio.formats.sheets.sequences.sheet import read_sequence, write_sequence
from frida_studio.model import Arm, Objective
from frida_studio.planning import Stop, compile_project
from frida_studio.planning.analysis.findings import findings
from frida_studio.planning.analysis.gantt.bars import BarKind, bars, products_of
from frida_studio.planning.analysis.in_work import in_work_words, product_name
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.playback.parts import PartTracks
from frida_studio.solver.evaluation import evaluate
from tests.overlapping import board_line, cured_box

UNLOADING_FIRST = "test.again", "board.place", "board.pick", "test"
IN_ORDER = "board.pick", "test", "test.again", "board.place"


def timed(project, order, objective=Objective.CYCLE):
    problem = compile_project(project)
    sequence = {Arm.LEFT: tuple(map(Stop, order)), Arm.RIGHT: ()}
    return Analysis(problem, evaluate(problem, sequence, objective, work_limit=2).plan)


def test_the_chart_tells_the_products_apart_and_shows_a_run_across_the_cycles_end():
    analysis = timed(board_line(), UNLOADING_FIRST)
    found, period_ms = bars(analysis), analysis.plan.period_ms
    assert [bar.product for bar in found if bar.kind in (BarKind.PICK, BarKind.PLACE)] == [0, 0, 1, 1]
    assert products_of(found) == [0, 1]
    runs = [bar for bar in found if bar.kind is BarKind.RUN]
    assert sum(bar.end_ms - bar.begin_ms for bar in runs) == 40_000
    assert all(0 <= bar.begin_ms < bar.end_ms <= period_ms for bar in runs)
    assert {bar.lane for bar in runs} == {"Machine 1"}
    assert next(bar for bar in found if bar.label == "Pick Board").detail.startswith("2nd product to finish: ")
    assert in_work_words(analysis.problem, analysis.plan)[0].startswith("2 products in work: ")


def test_each_nest_has_a_lane_in_which_no_two_products_lie_at_once():
    found = bars(timed(board_line(run_ms=90_000, nests=3), UNLOADING_FIRST))
    stays = sorted((bar.lane, bar.begin_ms, bar.end_ms) for bar in found if "nest" in bar.lane and not bar.label)
    assert {lane for lane, *_ in stays} == {f"Machine 1, nest {number}" for number in (1, 2, 3)}
    assert all(one[0] != other[0] or one[2] <= other[1] for one, other in itertools.pairwise(stays))


def test_a_fixture_is_held_for_the_whole_cure_of_each_product():
    analysis = timed(cured_box(), ("lid.pick", "lid.place", "box.pick", "box.place", "base.pick", "base.place"))
    held = [bar for bar in bars(analysis) if bar.lane == "Fixture 1"]
    assert analysis.plan.max_stage == 1
    assert 30_000 < sum(bar.end_ms - bar.begin_ms for bar in held) < analysis.plan.period_ms


def test_one_product_at_a_time_is_drawn_without_products():
    assert products_of(bars(timed(board_line(max_in_work=1), IN_ORDER))) == []


@pytest.mark.parametrize(
    ("settings", "order", "objective", "advice"),
    [
        ({}, IN_ORDER, Objective.MAKESPAN, "Choose the cycle time"),
        ({"max_in_work": 1}, IN_ORDER, Objective.CYCLE, "Allow more products in work"),
        ({}, UNLOADING_FIRST, Objective.CYCLE, "more nests"),
        ({"machines": 2}, UNLOADING_FIRST, Objective.CYCLE, "make 2 products a cycle"),
    ],
)
def test_findings_say_what_would_keep_the_arms_from_waiting_at_a_machine(settings, order, objective, advice):
    project = board_line(**settings)
    board = project.assembly.parts[0]
    pinned = board.changed(steps=[board.steps[0].changed(station="machine1")])
    project = project.changed(assembly=project.assembly.changed(parts=[pinned]))
    assert advice in findings(timed(project, order, objective))[0].text


def test_a_sheet_names_the_products_and_reads_back(tmp_path):
    analysis = timed(board_line(), UNLOADING_FIRST)
    write_sequence(path := tmp_path / "sequence.csv", analysis.problem, analysis.plan)
    assert path.read_text("utf-8-sig").count("2nd product to finish") == 2
    assert read_sequence(path, analysis.problem).stops == analysis.plan.sequence()


def test_a_board_lies_in_the_tester_when_a_cycle_begins_and_ends():
    analysis = timed(board_line(collisions="arms"), UNLOADING_FIRST)
    tracks, (unload, *_, load) = PartTracks(analysis.problem, analysis.trajectory), analysis.plan.arms[Arm.LEFT]

    def in_tester(time_ms):
        return sum(part.box.frame.shift[0] > 400 for part in tracks.at(time_ms))

    assert [in_tester(at) for at in (unload.start_ms - 1, unload.end_ms + 1, load.end_ms + 1)] == [1, 0, 1]
    assert len(tracks.at(unload.end_ms + 1, Arm.LEFT)) == 1


def test_the_products_of_earlier_cycles_have_names_of_their_own():
    names = ["2nd previous product", "previous product", "1st product to finish", "2nd product to finish"]
    assert [product_name(number) for number in range(-2, 2)] == names
