"""Where a product is cut, how nests are shared out, and the copies for several products a cycle."""

from collections import defaultdict

from frida_studio import load
from frida_studio.model import Built, Link, StationKind
from frida_studio.model.edits.assembly import with_nodes
from frida_studio.model.edits.cell import with_stations
from frida_studio.planning import compile_project
from frida_studio.planning.compiling.fingerprint import fingerprint
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.planning.explaining.diagnosis import diagnose
from tests.builders import parked_on_a_tray, station, sub, with_links
from tests.overlapping import board_line, cured_box, machine_step


def sections(project):
    found = defaultdict(set)
    for task in compile_workload(project).tasks:
        found[task.section].add(task.id)
    return list(found.values())


def messages(project, blocks):
    return " ".join(issue.message for issue in diagnose(project) if issue.blocks is blocks)


def test_a_machine_cuts_between_loading_and_unloading():
    assert sections(board_line()) == [{"board.pick", "test"}, {"test.again", "board.place"}]


def test_a_cure_cuts_a_fixture_and_nothing_else_does():
    assert sections(cured_box()) == [{"base.pick", "base.place"}, {"lid.pick", "lid.place", "box.pick", "box.place"}]
    assert len(sections(cured_box(cure_ms=0))) == 1


def test_parts_in_any_order_stay_together_before_their_cure():
    project = cured_box()
    project = with_nodes(project, *(node.changed(any_order=True) for node in project.assembly.parts))
    assert sections(project)[1] == {"box.pick", "box.place"}


def test_what_leaves_its_fixture_for_a_machine_and_comes_back_is_cut_there():
    project = with_stations(cured_box(cure_ms=0), station("machine1", 420, -60))
    box = project.assembly.nodes["box"].changed(steps=[machine_step("test", 9_000)])
    outer = sub("outer", "box", built=Built.IN_PLACE)
    project = project.changed(assembly=project.assembly.changed(sub_assemblies=[box, outer]))
    assert sections(project)[1] == {"test.again", "box.place", "outer.pick", "outer.place"}


def test_a_tray_that_is_parked_on_and_an_import_are_not_cut():
    assert not compile_workload(parked_on_a_tray()).has_cuts
    assert not compile_workload(load("example:thesis")).has_cuts


def test_each_product_of_a_cycle_has_its_own_tasks_and_links_but_shares_trays_and_output():
    project = with_links(board_line(products_per_cycle=2), Link(first="board.pick", second="board.place"))
    problem = compile_project(project)
    first, second = ([task for task in problem.tasks if task.product == number] for number in range(2))
    assert [f"{task.id}@2" for task in first] == [task.id for task in second]
    assert all(problem.tasks[each.first].product == problem.tasks[each.second].product for each in problem.precedences)
    shared = {task.choice for task in first} & {task.choice for task in second}
    assert {problem.choices[each].kind for each in shared} == {StationKind.TRAY, StationKind.OUTPUT}
    assert problem.linked_pairs == 2


def test_the_settings_leave_the_fingerprint_alone():
    assert fingerprint(board_line(products_per_cycle=2, max_in_work=4)) == fingerprint(board_line())


def test_nests_are_shared_out_equally_and_spare_ones_are_named():
    for nests, share, warning in ((4, 2, ""), (5, 2, "only 4 of them are used"), (2, None, "only 1 of them is used")):
        project = board_line(nests=nests, products_per_cycle=2 if share else 3)
        workload = compile_workload(project)
        assert workload.nests.get(workload.station_index["machine1"]) == share
        assert warning in messages(project, blocks=False) and ("nests" in messages(project, False)) == bool(warning)


def test_equal_machines_need_a_cycle_of_several_products():
    assert "make 2 products a cycle" in messages(board_line(machines=2), blocks=True)
    assert messages(board_line(machines=2, products_per_cycle=2), blocks=True) == ""


def test_the_output_needs_a_pocket_for_each_product_of_a_cycle():
    project = board_line(products_per_cycle=3)
    project = with_stations(project, project.cell.by_id["output"].changed(rows=2))
    assert "too few for the 3 products" in messages(project, blocks=True)
