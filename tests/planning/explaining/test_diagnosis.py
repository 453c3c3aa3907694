import pytest

from frida_studio.model import Arm, Project, Tool
from frida_studio.model.edits.assembly import unlink, with_nodes
from frida_studio.model.edits.cell import delete_stations, move_stations, with_arm, with_stations
from frida_studio.model.edits.times import with_travel_times
from frida_studio.planning.explaining.diagnosis import diagnose
from tests.builders import part, station, sub, two_sided

BOX = two_sided()
SUCKED = with_nodes(BOX, part("lid", Tool.SUCTION))
APART = move_stations(with_stations(SUCKED, station("camera", 100, 500)), {"fixture1": (330, -250)})


@pytest.mark.parametrize(
    ("project", "words", "blocks"),
    [
        (Project(), "The assembly is empty", True),
        (unlink(BOX, "lid"), "Lid is not linked", True),
        (with_nodes(BOX, sub("spare")), "Spare has no parts", True),
        (delete_stations(BOX, ["tray1"]), "2 part types but 1 tray", True),
        (delete_stations(BOX, ["output"]), "no output", True),
        (SUCKED, "no camera", True),
        (APART, "No arm reaches both Fixture 1 and Camera", True),
        (with_nodes(BOX, part("lid", arm=Arm.LEFT, station="tray2")), "left arm cannot reach Tray 2", True),
        (move_stations(BOX, {"tray2": (900, 0)}), "but 1 tray that reach and pinned choices leave", True),
        (with_arm(BOX, Arm.LEFT, home=(170, -300)), "touch even at their homes", True),
        (with_stations(BOX, station("tray3", 350, 380)), "Tray 1 and Tray 3 overlap", False),
        (with_stations(BOX, station("tray3", 600, 500)), "Tray 3 is out of reach of both arms", False),
        (
            move_stations(with_travel_times(BOX, {(Arm.LEFT, "tray1", "output"): 900}), {"tray1": (300, 300)}),
            "Tray 1 has moved",
            False,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_wrong_is_said_before_any_search(project, words, blocks):
    assert any(words in issue.message and issue.blocks == blocks for issue in diagnose(project)), diagnose(project)


def test_a_sound_project_has_no_issue():
    assert diagnose(BOX) == []


@pytest.mark.parametrize(("added", "needs_rank"), [("tray9", True), ("rack", False), ("meeting", False)])
def test_only_a_station_that_the_line_divides_needs_an_imported_rank(added, needs_rank):
    ranked = [each.changed(rank=number) for number, each in enumerate(two_sided().cell.stations)]
    project = with_stations(two_sided(collisions="split"), *ranked, station(added, 420, 90))
    assert any("has no rank" in issue.message for issue in diagnose(project)) == needs_rank


@pytest.mark.parametrize("kind", ["camera", "meeting"])
@pytest.mark.parametrize(("z", "overlaps"), [(150, False), (0, True)])
def test_a_point_in_the_air_overlaps_a_tray_only_if_it_is_no_higher(kind, z, overlaps):
    added = station(kind, 350, 380, z=z)
    for stations in ([added, *BOX.cell.stations], [*BOX.cell.stations, added]):
        project = BOX.changed(cell=BOX.cell.changed(stations=stations))
        assert any("overlap" in issue.message for issue in diagnose(project)) == overlaps


@pytest.mark.parametrize(("kind", "is_said"), [("camera", False), ("tray9", True)])
def test_only_what_stands_on_the_table_must_be_wholly_on_it(kind, is_said):
    project = with_stations(BOX, station(kind, 300, BOX.cell.table.bounds[3], z=150))
    assert any("not wholly on the table" in issue.message for issue in diagnose(project)) == is_said
