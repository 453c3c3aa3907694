"""What the exported files say."""

import re

from frida_studio.formats.rapid import prepare_export
from frida_studio.model import Arm
from tests.formats.rapid.cell import with_rapid
from tests.formats.rapid.syntax import rapidchecker

SIGNALS = {"start": "diGo", "stop": "diEnd", "busy": "doBusy", "done": "doDone", "fault": "doFault"}


def test_the_case_study_has_one_move_for_each_segment_and_few_stop_points(thesis):
    cycles = "".join(text for name, text in thesis.export.files.items() if name.endswith("FridaCycle.mod"))
    moves = re.findall(r"^ +Move(?:L|J|AbsJ) .*", cycles, re.MULTILINE)
    assert len(moves) == sum(each.kind != "work" for path in thesis.plan.motion.paths.values() for each in path)
    assert sum(",fine," in move for move in moves) <= 0.45 * len(moves)


def test_the_case_study_has_at_most_1400_lines_with_the_one_library_counted_once(thesis):
    files = thesis.export.files
    assert files["T_ROB_L/FridaLibrary.mod"] == files["T_ROB_R/FridaLibrary.mod"]
    assert sum(text.count("\n") for text in {text for name, text in files.items() if name.endswith(".mod")}) <= 1400
    assert thesis.export.notes == []


def test_an_outside_parser_accepts_the_modules_with_all_options(with_tool, with_room, tmp_path):
    options = {"signals": SIGNALS, "log_times": True, "integrated_vision": True}
    prepare_export(with_rapid(with_tool.project, **options), with_tool.plan, tmp_path / "tool").write()
    prepare_export(with_rapid(with_room.project, hand="hand"), with_room.plan, tmp_path / "room").write()
    result = rapidchecker(tmp_path)
    assert result.returncode == 0, result.stdout + result.stderr


def test_the_signals_file_declares_each_signal_and_one_with_devices_is_kept(starter, tmp_path):
    project, file = with_rapid(starter.project, signals=SIGNALS), tmp_path / "EIO.cfg"
    prepare_export(project, starter.plan, tmp_path).write()
    declared = dict(re.findall(r'-Name "(\w+)" -SignalType "(\w+)"', file.read_text()))
    assert declared == {name: name[:2].upper() for name in SIGNALS.values()}
    assert "EIO.cfg" in prepare_export(project, starter.plan, tmp_path).files
    file.write_text(mapped := file.read_text().replace('"DI"', '"DI" -Device "D652_10" -DeviceMap "4"', 1))
    (export := prepare_export(project, starter.plan, tmp_path)).write()
    assert file.read_text() == mapped and "EIO.cfg has been edited and is kept" in export.notes[0]


def test_the_sheet_states_each_tolerance(starter):
    sheet = starter.export.files["SETUP.txt"]
    assert all(f"{target.name}, 3 mm and 2 degrees" in sheet for target in starter.export.programs[Arm.LEFT].targets)
    assert "Absolute Accuracy" in sheet and "collision avoidance" in sheet


def test_a_template_in_the_folder_program_replaces_the_built_in_one(starter, tmp_path):
    (tmp_path / "program").mkdir()
    (tmp_path / "program" / "setup.txt.j2").write_text("{{ programs.left.targets | length }} targets")
    export = prepare_export(with_rapid(starter.project, templates=str(tmp_path)), starter.plan, tmp_path / "out")
    assert export.files["SETUP.txt"] == f"{len(export.programs[Arm.LEFT].targets)} targets"
    assert export.own_templates == [tmp_path / "program" / "setup.txt.j2"]
