"""Programs that were planned from above have a target for each task, and those come back too."""

import shutil
from random import Random

import pytest

from frida_studio.errors import InputError
from frida_studio.formats.project_file import read_work
from frida_studio.formats.rapid import prepare_export
from frida_studio.formats.rapid.taught.reader import read_taught_data
from frida_studio.model import Arm
from frida_studio.model.edits.cell import with_stations
from tests.builders import on_real_arms
from tests.formats.awkward import awkward_project
from tests.formats.rapid.cell import first_plan
from tests.released.frozen import MODES, SAMPLES
from tests.teaching import damaged, frame, pose, set_value, site, teach_target, write

WORK = read_work(SAMPLES / "swept.frida")


@pytest.fixture
def folder(tmp_path):
    prepare_export(WORK.project, WORK.plan, tmp_path).write()
    return tmp_path


def notes_of_export(folder):
    return "\n".join(prepare_export(WORK.project, WORK.plan, folder).notes)


def place(project, name):
    return next((each.x, each.y, each.z) for each in project.cell.stations if each.name == name)


@pytest.mark.parametrize("name", [*MODES, "awkward"])
def test_an_export_teaches_nothing_and_all_its_targets_are_known(tmp_path, name):
    project = awkward_project() if name == "awkward" else read_work(SAMPLES / f"{name}.frida").project
    export = prepare_export(project, first_plan(project), tmp_path)
    export.write()
    taught_data = read_taught_data(project, tmp_path)
    assert (taught_data.project, taught_data.notes) == (project, [])
    assert taught_data.count == sum(len(program.targets) for program in export.programs.values())


def test_a_released_module_that_was_taught_moves_its_stations():
    taught_data = read_taught_data(WORK.project, SAMPLES / "taught")
    assert place(taught_data.project, "Tray 1") == (330, 360, 3.42)
    assert place(taught_data.project, "Camera 1") == (330, -360, 153.42)
    assert "tFridaGripperL has been changed by 17.3 mm" in taught_data.notes[0]
    assert "pWait_Tray1 (3.4 mm)" in "".join(taught_data.notes)
    assert read_taught_data(taught_data.project, SAMPLES / "taught").shifts == []


def test_after_converting_the_hand_goes_where_it_went_with_longer_fingers():
    taught_data = read_taught_data(on_real_arms(WORK.project), SAMPLES / "taught")
    assert place(taught_data.project, "Tray 1") == pytest.approx((330, 360, 3.42 + 17.3), abs=0.1)
    assert place(taught_data.project, "Tray 2") == (330, -360, 3.42)
    assert read_taught_data(taught_data.project, SAMPLES / "taught").shifts == []


def test_after_converting_one_changed_cup_is_refused(folder):
    set_value(
        site(folder, Arm.RIGHT),
        "tFridaCup1R",
        "[TRUE,[[70,18.5,37.5],[0.7071,0,0.7071,0]],[1,[0,0,1],[1,0,0,0],0,0,0]]",
    )
    with pytest.raises(InputError, match="which cup"):
        read_taught_data(on_real_arms(WORK.project), folder)


def test_a_shifted_work_object_moves_all_targets_of_its_arm(folder):
    set_value(site(folder, Arm.LEFT), "wobjFridaL", frame(pose(y=-10), pose(y=-2, z=4)))
    assert "pAt_PickM3_Tray1 (12.6 mm)" in notes_of_export(folder)
    taught_data = read_taught_data(WORK.project, folder)
    assert place(taught_data.project, "Tray 1") == (330, 348, 4)
    assert taught_data.project.robot.left.home == (170, 368)
    assert place(taught_data.project, "Fixture 1") == (320, -6, 2)
    assert "pAt_PlaceScrew1_Fixture1 (6.3 mm)" in taught_data.notes[0]


@pytest.mark.parametrize(("point", "off"), [((330, 331, 0), "29.0"), ((330, 360, -8), "8.0"), ((331, 360, 0), "1.0")])
def test_an_export_names_a_target_that_the_plan_was_not_checked_for(folder, point, off):
    teach_target(folder, Arm.LEFT, "pAt_PickM3_Tray1", *point)
    assert f"pAt_PickM3_Tray1 ({off} mm)" in notes_of_export(folder)
    assert place(read_taught_data(WORK.project, folder).project, "Tray 1") == point


def test_an_export_names_a_leaning_hand_and_a_value_that_it_cannot_read(folder):
    set_value(site(folder, Arm.LEFT), "pAt_PickM3_Tray1", f"{pose(330, 360, tilt=150)[:-1]},[0,0,0,4],[0,0,0,0,0,0]]")
    assert "pAt_PickM3_Tray1 (leaning by 30.0°)" in notes_of_export(folder)
    set_value(site(folder, Arm.LEFT), "pAt_PickM3_Tray1", "pFridaHome")
    assert "not known whether the plan was checked" in notes_of_export(folder)


def test_the_targets_of_a_renamed_station_are_passed_over_and_named(folder):
    tray = next(each for each in WORK.project.cell.stations if each.name == "Tray 1")
    taught_data = read_taught_data(with_stations(WORK.project, tray.changed(name="Screws")), folder)
    assert "pAt_PickM3_Tray1" in taught_data.passed_over[0]


def test_a_damaged_released_module_is_refused_by_name_or_teaches_what_then_stays(tmp_path):
    shutil.copytree(SAMPLES / "taught", tmp_path, dirs_exist_ok=True)
    path, refused = site(tmp_path, Arm.LEFT), []
    text = path.read_bytes().decode("latin-1")
    for seed in range(60):
        write(path, damaged(text, Random(seed)))
        try:
            assert read_taught_data(read_taught_data(WORK.project, tmp_path).project, tmp_path).shifts == []
        except InputError as error:
            refused.append(str(error))
    assert 0 < len(refused) < 60 and all(message.startswith(str(path)) for message in refused)
