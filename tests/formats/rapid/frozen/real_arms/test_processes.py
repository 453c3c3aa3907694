"""The rules of a process in the program for real arms. The long runs are in benchmarks/programs.py."""

import pytest

from frida_studio import api
from frida_studio.errors import InputError
from frida_studio.formats.rapid import prepare_export
from frida_studio.formats.rapid.rendering import BUILT_IN_TEMPLATES
from frida_studio.model import Arm
from frida_studio.model.edits.assembly import with_nodes
from tests.builders import two_sided
from tests.formats.rapid import process_cells, trials
from tests.formats.rapid.cell import first_plan, with_rapid
from tests.formats.rapid.real_cell import RealCell


def without_meshes(cell):
    """Judging the board's many paths on them takes a minute."""
    cell.touches = list
    return cell


@pytest.fixture(scope="module")
def board(irb14000, compiled):
    return without_meshes(process_cells.board())


@pytest.fixture(scope="module")
def tooled(irb14000, compiled):
    return process_cells.two_hands_and_a_tool()


@pytest.mark.parametrize("name", ["board", "tooled"])
def test_the_rules_are_kept_through_refills_failed_grips_and_stops(request, name):
    cell = request.getfixturevalue(name)
    assert abs(trials.period_error(cell)) < 0.03 and cell.process.refills_s
    assert trials.failed_grips(cell, 1, products=2) == []
    assert [trials.way_home(cell, seed) for seed in (1, 2)] == [[], []]


def test_a_missed_most_time_is_called_scrap_and_the_judge_notices_silence(board):
    slow = board.edited(r"(?=FridaAtMost \d)", "WaitTime 7; ")
    assert board.load(products=1, modules=slow).run().faults() == [] and board.process.scrapped == 1
    silent = board.edited(r"FridaAtMost \d.*", "WaitTime 7;")
    assert board.load(products=1, modules=silent).run().faults() == ["1 were too late, and 0 called scrap"]


def test_a_machine_without_signals_gets_its_run_time_and_a_virtual_controller_needs_none(board):
    assert board.load(products=1, is_real=False).run().faults() == []
    assert without_meshes(RealCell(api.load("example:board"), board.given_plan)).load(products=1).run().faults() == []


def test_the_tool_and_the_pockets_are_remembered_across_the_way_home(tooled):
    tooled.load(products=3)
    while tooled.process.tools.get(Arm.LEFT) != "usual fingers" or not tooled.arms[Arm.LEFT].is_moving:
        tooled.run(events=1)
    assert tooled.faults_on_the_way_home() == []
    tooled.pendant.clear()
    assert tooled.start_anew().run().faults() == []
    assert "usual fingers" in tooled.pendant and "all pockets" not in str(tooled.pendant)
    assert "Output is full after 5 products." in tooled.export.files["SETUP.txt"]


def test_an_own_template_that_would_drop_a_rule_is_refused(tooled, tmp_path):
    older = (BUILT_IN_TEMPLATES / "arms_hand.mod.j2").read_text().replace("program.rules", "false")
    (tmp_path / "arms_hand.mod.j2").write_text(older)
    with pytest.raises(InputError, match=r"arms_hand\.mod\.j2 knows nothing of delays"):
        prepare_export(with_rapid(tooled.project, templates=str(tmp_path)), tooled.given_plan, tmp_path / "out")


def test_the_top_view_refuses_what_it_has_not_checked(compiled, tmp_path):
    project = two_sided()
    project = with_nodes(project, project.assembly.nodes["lid"].changed(positions=[(5, 0, 0)]))
    with pytest.raises(InputError, match="RAPID for positions is exported only in the collision mode 'arms'"):
        prepare_export(project, first_plan(project), tmp_path)
