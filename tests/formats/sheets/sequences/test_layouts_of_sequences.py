"""Sequences as people lay them out."""

import re

import pytest

from frida_studio.errors import InputError
from frida_studio.formats.sheets.sequences.sheet import read_sequence
from frida_studio.model import Arm
from frida_studio.planning import Stop, compile_project
from tests.formats.sheets.saved import STARTER, csv_file, said, xlsx_file

PROBLEM = compile_project(STARTER)
STOPS = {Arm.LEFT: (Stop("base.pick", "tray1"), Stop("base.place")), Arm.RIGHT: (Stop("cap.pick"), Stop("cap.place"))}
LEFT, RIGHT = "|left,Pick Base,Tray 1|left,Place Base", "|right,Pick Cap|right,Place Cap"
LEFT_ALONE, RIGHT_ALONE = "task,station|Pick Base,Tray 1|Place Base", "task|Pick Cap|Place Cap"
EXPORTED = "arm,step,task,station,start (ms)"

READ = [
    *(
        f"arm,task,{title}{LEFT}{RIGHT}"
        for title in ("Station name", "Stations", "station_id", "Tray", "Location", "Station(s)")
    ),
    f"Robot arm,Operation,Where{LEFT}{RIGHT}",
    f"Cells left empty are open|arm,task,station{LEFT}{RIGHT}|Total,4||Written by,day shift",
    f"arm,task,station{LEFT}||arm,station,task|right,,Pick Cap|right,-,Place Cap",
    "arm,task,station,Remarks,s|T_ROB_L,Pick Base,Tray 1,Tray 2,2.9|T_ROB_L,Place Base,any|R,Pick Cap|R,Place Cap",
    "arm,task,station|left,Pick Base,Tray 1|,Place Base|right,Pick Cap|,Place Cap",
    f"Left arm|{LEFT_ALONE}||R arm|{RIGHT_ALONE}",
    f"Left arm|{LEFT_ALONE}|Right arm|Pick Cap|Place Cap",
    "Left arm,,,Right arm|task,station,,task|Pick Base,Tray 1,,Pick Cap|Place Base,,,Place Cap",
    "Left arm,,Right arm|task,station,task,station|Pick Base,Tray 1,Pick Cap|Place Base,,Place Cap",
    "step,left,left station,right|1,Pick Base,Tray 1|2,Place Base,,Pick Cap|3,-,,Place Cap",
    "step,arm,task,station|10,left,Place Base|2,right,Place Cap|9,left,Pick Base,Tray 1|1,right,Pick Cap",
    "Order,arm,task,station|L2,left,Place Base|L1,left,Pick Base,Tray 1|1b,right,Place Cap|1a,right,Pick Cap",
    "step,arm,task,station|1,left,Pick Base,Tray 1|,left,Place Base|1,right,Pick Cap|1,right,Place Cap",
    f"{EXPORTED}|left,2,Place Base,,900|left,1,Pick Base,Tray 1,0|right,1,Pick Cap,,0|right,2,Place Cap,,900",
]


@pytest.mark.parametrize("text", READ)
def test_ordinary_layouts_are_read(tmp_path, text):
    assert read_sequence(csv_file(tmp_path, text), PROBLEM).stops == STOPS


@pytest.mark.parametrize(
    "sheets",
    [
        {"One": f"arm,task,station{LEFT}", "Two": f"arm,task{RIGHT}"},
        {"Notes": "Cell 4", "Left": LEFT_ALONE, "T_ROB_R": RIGHT_ALONE},
        {"Plan": f"arm,task,station{LEFT}{RIGHT}", "Times": "task,left (s),right (s)|Pick Base,2.9,3.1"},
        {"Plan": f"arm,task,station{LEFT}{RIGHT}", "Times": "arm,task,time (s)|left,Pick Base,2.9"},
        {"Plan": f"arm,task,station{LEFT}{RIGHT}", "Tasks": "task,description|Pick Base,from above"},
        {"Plan": f"arm,task,station{LEFT}{RIGHT}", "Right": RIGHT_ALONE},
    ],
)
def test_all_sheets_of_a_workbook_are_read(tmp_path, sheets):
    assert read_sequence(xlsx_file(tmp_path, sheets), PROBLEM).stops == STOPS


REFUSED = [
    (f"arm,task,staton{LEFT}", "row 2: column 3 'staton' holds the station 'Tray 1'"),
    (f"arm,task{LEFT}", "column 3 without a heading holds the station 'Tray 1'"),
    ("arm,task,station,station id|left,Pick Base,Tray 1,tray2", "'tray2', where another column has 'Tray 1'"),
    (f"arm,taks{RIGHT}", "row 1: … nearest heading to 'taks' is 'task'"),
    ("setp,arm,task|2,left,Place Base|1,left,Pick Base", "nearest heading is 'step'"),
    (f"Left arm|arm,task{RIGHT}", "row 3, column 1 'right' says the right arm, but row 1 'Left arm' says the left arm"),
    (f"Left tray first|{LEFT_ALONE}", "row 3: the arm is missing … does not clearly say so"),
    (f"Left arm|{LEFT_ALONE}||{RIGHT_ALONE}", "row 7: the arm is missing"),
    ("Left arm|task|Pick Bsae", "row 3: there is no task 'Pick Bsae'"),
    ("arm,task|both,Pick Base", "a task is done by one arm"),
    (f"arm,task{RIGHT}||Second try|arm,task{RIGHT}", "row 7: the right arm already does 'Pick Cap' in row 2"),
    ("step,arm,task|2,left,Place Base|1,left,Pick Base|2,left,Pick Cap", "row 4: … same step here as in row 2"),
    ("step,arm,task|2,left,Place Base|1,left,Pick Base|,left,Pick Cap", "row 4: the step is missing"),
    ("step,arm,task|1,left,Pick Base|last,left,Place Base", "row 3, column 1: 'last' is no number of a step"),
    ("No.,arm,task|2,left,Place Base|1,left,Pick Base", "row 3: … before row 2 … Name the column 'step'"),
    (
        f"{EXPORTED}|left,3,Pick Cap,,20|left,4,Place Cap,,30|left,1,Pick Base,,0|left,2,Place Base,,10",
        "row 4: … Delete that column if you have moved the rows",
    ),
]


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=[text for text, _ in REFUSED])
def test_a_refusal_names_the_true_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=".*".join(map(re.escape, cause.split(" … ")))):
        read_sequence(csv_file(tmp_path, text), PROBLEM)


def test_two_sheets_with_different_orders_for_one_arm_are_refused(tmp_path):
    path = xlsx_file(tmp_path, {"A": f"arm,task{RIGHT}", "B": "arm,task|right,Pick Button"})
    with pytest.raises(
        InputError, match=r"sheet 'B', row 2: the right arm already has a sequence, in sheet 'A', row 2"
    ):
        read_sequence(path, PROBLEM)


def test_the_receipt_says_where_the_order_comes_from(tmp_path):
    text = "Mine|step,arm,task,station,time (s)|2,left,Place Base,,4.1|1,left,Pick Base,Tray 1,2.9"
    assert said(read_sequence(csv_file(tmp_path, text), PROBLEM)).splitlines() == [
        "Left arm: 2 tasks, 1 with a station",
        "  From rows 3 to 4: arm by column 2 'arm'; in the order of column 1 'step', which is not that of the rows",
        "    1. Pick Base: Tray 1",
        "    2. Place Base: station open",
        "Right arm: nothing",
        "Passed over:",
        "  row 2, column 5 'time (s)', with 2 numbers",
        "  row 1 'Mine'",
    ]
