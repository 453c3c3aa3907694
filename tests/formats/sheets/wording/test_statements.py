"""Arm, unit and direction come only from places that clearly state them, and these have to agree."""

import re

import pytest

from frida_studio.errors import InputError
from frida_studio.formats.sheets.times.reader import read_times
from frida_studio.formats.sheets.wording.phrases import arm_stated, units_in
from frida_studio.formats.sheets.wording.quantities import Unit
from frida_studio.formats.sheets.wording.statements import ArmNeededError, UnitNeededError
from frida_studio.model import Arm
from tests.formats.sheets.saved import STARTER, csv_file, said, taken, xlsx_file

MATRIX = ",Tray 2,Fixture 1|Tray 2,,2.2"
PICK = "task,time (s)|Pick Base,3"


@pytest.mark.parametrize(
    "text",
    [
        *("Right", "R", "R arm", "Arm R", "R-arm", "T_ROB_R", "ROB_R", "RightArm", "right-hand arm", "Right hand"),
        *("Times for the right arm", "Travel, right arm", "Arm:, right", "Operator, AB, Arm, right", "Right (2)"),
        *("Right arm, measured on 3 May", "Gearbox: right arm", "Gearbox line 3 right arm travel times", "Right - May"),
        *("Push button times for the right arm", "Right arm (cells left empty keep the estimate)", "YuMi right arm"),
        *("Measured with the right arm on Monday", "Right arm with gripper", "Right arm v2", "Right side"),
        *("Right arm (left arm parked)", "Right arm's times", "Right arm in seconds", "Push button (T_ROB_R)"),
    ],
)
def test_an_arm_is_stated(text):
    assert arm_stated(text) is Arm.RIGHT


@pytest.mark.parametrize(
    "text",
    [
        *("Blank cells left to the estimate", "Left tray", "Tray 1 (left)", "Left home", "All rights reserved"),
        *("The left arm was parked", "Measured while the left arm was parked", "Left arm (parked)", "Cell L"),
        *("Left arm: not measured", "Same as for the left arm", "Camera blocks left arm", "Left and right arm"),
        *("Note: left arm", "Read from left to right", "Waiting for the left arm", "Copied from left arm times"),
        *("Is this right?", "Left to measure", "Tray position, left", "Left hand tray", "Times are right"),
        *("Measured with the left arm at home", "Left arm blocked by the camera", "Left side of the table"),
        *("3 tasks left", "All right", "Stations to the left", "Left arm is in the way", "Left column is from"),
    ],
)
def test_a_stray_word_states_no_arm(text):
    assert arm_stated(text) is None


@pytest.mark.parametrize(
    "text", ["Settle time 100 ms", "Ms Berg", "From MS Excel", "waits 5 seconds", "min", "min / max", "in second shift"]
)
def test_a_stray_word_states_no_unit(text):
    assert not units_in(f"Cell 4; {text}")


CONFLICTS = [
    (f"Left arm|right (s){MATRIX}", {}, "row 2, column 1 'right (s)' says the right arm, but row 1 'Left arm' says"),
    (f"Left arm|Right arm|(s){MATRIX}", {}, "row 1 'Left arm' says the left arm, but row 2 'Right arm' says"),
    ("Left arm|arm,task,s|right,Pick Base,3", {}, "row 3, column 1 'right' says the right arm, but row 1"),
    ("arm,task,left (s)|right,Pick Base,3", {}, "row 2, column 1 'right' says the right arm, but row 1, column 3"),
    (f"Left arm|{PICK}", {"arm": Arm.RIGHT}, "row 1 'Left arm' says the left arm, but --arm right says the right"),
    (f"Left arm|{PICK}", {"unit": Unit.MILLISECONDS}, "row 2, column 2 'time (s)' says s, but --unit ms says ms"),
    ("Times in seconds|task,left (min)|Pick Base,0.05", {}, "'left (min)' says min, but row 1 'Times in seconds'"),
    ("task,left (s),unit|Pick Base,3,ms", {}, "row 2, column 3 'ms' says ms, but row 1, column 2 'left (s)' says s"),
    ("task,left (s)|Pick Base,3|All times in ms", {}, "says s, but row 3 'All times in ms' says ms"),
    (f"From row to column|left: to \\ from (s){MATRIX}", {}, "says from column to row, but row 1 'From row to"),
]


@pytest.mark.parametrize(("text", "given", "places"), CONFLICTS, ids=[text for text, *_ in CONFLICTS])
def test_a_conflict_is_refused_with_both_places(tmp_path, text, given, places):
    with pytest.raises(InputError, match=f"sheet.csv: the .* is in conflict: .*{re.escape(places)}"):
        read_times(csv_file(tmp_path, text), STARTER, **given, by_flags=True)


def test_a_sheets_name_states_its_arm_and_may_conflict(tmp_path):
    path = xlsx_file(tmp_path, {"T_ROB_L": PICK, "Right": "task,time (s)|Pick Base,4"})
    assert taken(read_times(path, STARTER)) == {"left base.pick": 3000, "right base.pick": 4000}
    with pytest.raises(InputError, match=r"row 1 'Left arm' says the left arm, but the sheet's name 'Right' says"):
        read_times(xlsx_file(tmp_path, {"Right": f"Left arm|{PICK}"}), STARTER)


@pytest.mark.parametrize(
    "text",
    [
        f"Blank cells left to the estimate|{PICK}",
        f"Left arm|task,time (s)|Place Base,4||{PICK}",
        f"Left arm|task,time (s)|Place Base,4||Höger|{PICK}",
        f"Left arm|(s){MATRIX}||Höger|{PICK}",
        "Left arm|task,time (s)|Place Base,4|Other arm|Pick Base,3",
        "Left arm|task,time (s)|Place Base,4|Rigth|Pick Base,3",
        "Left arm|task,time (s)|Place Base,4|Right arm average,May|Pick Base,3",
        "arm,task,time (s)|left,Place Base,4|,Pick Base,3",
    ],
)
def test_an_arm_that_is_not_stated_is_asked_for(tmp_path, text):
    with pytest.raises(ArmNeededError):
        read_times(csv_file(tmp_path, text), STARTER)
    times = read_times(csv_file(tmp_path, text), STARTER, arm=Arm.RIGHT, by_flags=True)
    assert taken(times)["right base.pick"] == 3000 and "arm by --arm right" in said(times)


def test_the_unit_of_travel_is_not_that_of_the_tasks_below(tmp_path):
    path = csv_file(tmp_path, "Travel in ms|left,Tray 1,Output|Tray 1,,900||task,left|Pick Base,3")
    with pytest.raises(UnitNeededError, match="row 6"):
        read_times(path, STARTER)
    assert taken(read_times(path, STARTER, Unit.SECONDS)) == {"left tray1 output": 900, "left base.pick": 3000}


def test_the_receipt_says_which_way_a_matrix_was_read(tmp_path):
    assert "From row 2: read from row to column; arm and unit by row 1, column 1 'left (s)'" in said(
        read_times(csv_file(tmp_path, f"left (s){MATRIX}"), STARTER)
    )
    assert "read from column to row; arm, unit and direction by row 1" in said(
        read_times(csv_file(tmp_path, f"left: to/from (s){MATRIX}"), STARTER)
    )
