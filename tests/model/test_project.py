import pytest

from frida_studio.model import Arm, Assembly, StationKind, StepKind, Tool
from frida_studio.model.edits.assembly import delete_nodes, duplicate_part, link, remove_step, with_nodes
from frida_studio.model.edits.cell import add_station, delete_stations, move_stations, with_stations
from frida_studio.model.edits.times import outdated_moves, with_travel_times
from frida_studio.planning.compiling.fingerprint import fingerprint
from tests.builders import part, station, sub, two_sided

BOX = two_sided()
NESTED = [sub(f"s{number}", f"s{number + 1}") for number in range(60)]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Assembly(sub_assemblies=[sub("a", "b"), sub("b", "a")]), "part of itself"),
        (lambda: Assembly(sub_assemblies=[*NESTED, sub("s60")]), "nested more than 50"),
        (lambda: Assembly(parts=[part("a"), part("a")]), "used 2 times"),
        (lambda: Assembly(parts=[part("a", quantity=600), part("b", quantity=600)]), "1200 parts"),
        (lambda: with_nodes(BOX, part("lid", station="output")), "no tray of this cell"),
        (lambda: station("tray", float("nan"), 0), "finite"),
        (lambda: link(BOX, "base", "lid"), "only a sub-assembly"),
    ],
)
def test_a_project_that_contradicts_itself_cannot_exist(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_a_cup_gets_a_photograph_that_can_be_removed():
    project = with_nodes(BOX, BOX.assembly.nodes["lid"].with_tool(Tool.SUCTION))
    [photo] = project.assembly.nodes["lid"].hand_steps
    lid = remove_step(project, "lid", photo.id).assembly.nodes["lid"]
    assert photo.kind is StepKind.PHOTO and (lid.tool, lid.hand_steps) == (Tool.SUCTION, ())
    assert lid.with_tool(Tool.SUCTION) == lid


def test_a_camera_hangs_over_the_tray_that_it_is_put_on_until_it_is_taken_off():
    project, camera = add_station(BOX, StationKind.CAMERA, (340, 350))
    project = move_stations(project, {"tray1": (300, 300)})
    assert (project.cell.by_id[camera].over, project.positions[camera]) == ("tray1", (300, 300))
    assert move_stations(project, {camera: (500, 300)}).cell.by_id[camera].over is None


def test_deleting_a_station_takes_its_pins_and_measurements_along():
    project = with_travel_times(with_nodes(BOX, part("lid", station="tray2")), {(Arm.RIGHT, "tray2", "output"): 900})
    project = delete_stations(project, ["tray2"])
    assert project.assembly.nodes["lid"].station is None and project.surveys == ()


def test_the_children_of_a_deleted_sub_assembly_take_its_place():
    project = link(link(with_nodes(BOX, sub("inner")), "inner", "box", 0), "lid", "inner")
    assert delete_nodes(project, ["inner"]).assembly.nodes["box"].children == ("lid", "base")


def test_a_duplicated_part_shares_its_tray():
    project, copy = duplicate_part(BOX, "base")
    assert project.assembly.nodes[copy].type_name == "Base"
    assert project.assembly.nodes["box"].children == ("base", copy, "lid")


def test_measuring_one_move_again_leaves_the_others_flagged():
    there, back = (Arm.LEFT, "tray1", "output"), (Arm.LEFT, "output", "tray1")
    project = move_stations(with_travel_times(BOX, {there: 900, back: 800}), {"tray1": (300, 300)})
    assert outdated_moves(with_travel_times(project, {there: 700})) == {back}


def test_a_plan_outlives_a_new_name_but_no_change_that_bears_on_it():
    tray, lid = BOX.cell.by_id["tray1"], BOX.assembly.nodes["lid"]
    assert fingerprint(
        with_nodes(with_stations(BOX, tray.changed(name="Bin")), lid.changed(name="Cap"))
    ) == fingerprint(BOX)
    assert fingerprint(with_nodes(BOX, lid.changed(name="Base"))) != fingerprint(BOX)
    assert fingerprint(with_stations(BOX, tray.changed(x=331))) != fingerprint(BOX)
