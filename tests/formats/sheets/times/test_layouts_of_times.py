"""Tables as people lay them out give the same times as clean ones, or are refused with the true cause."""

import re

import pytest

from frida_studio.errors import InputError
from frida_studio.formats.sheets.times.reader import read_times
from tests.formats.sheets.saved import STARTER, csv_file, said, taken, xlsx_file

TASKS = {"left base.pick": 2900, "right base.pick": 3100, "left base.place": 4100, "right base.place": 4200}
LEFT = {"left tray1 fixture1": 3200, "left fixture1 tray1": 3400}
RIGHT = {"right tray3 fixture1": 2200, "right fixture1 tray3": 2400}
HEAD, BODY = "task,left (s),right (s)", "|Pick Base,2.9,3.1|Place Base,4.1,4.2"
LEFT_MATRIX, RIGHT_MATRIX = (
    ",Tray 1,Fixture 1|Tray 1,,3.2|Fixture 1,3.4,",
    ",Tray 3,Fixture 1|Tray 3,,2.2|Fixture 1,2.4,",
)
TRANSPOSED = ",Tray 1,Fixture 1|Tray 1,,3.4|Fixture 1,3.2,"
LEFT_ROWS, RIGHT_ROWS = "|Tray 1,Fixture 1,3.2|Fixture 1,Tray 1,3.4", "|Tray 3,Fixture 1,2.2|Fixture 1,Tray 3,2.4"

HEADS = [
    "task,T_ROB_L (s),T_ROB_R (s)",
    "Task name,L [s],R [s]",
    "Operation,time_left_s,time_right_s",
    "task,leftTimeSec,rightTimeSec",
    "task,left(s),right(s)",
    "task,Left arm in seconds,Right arm in seconds",
    "task,mean left (s),mean right (s)",
    "task,left gripper (s),right gripper (s)",
    "task,time (s),|,left,right",
    "task,left,right|,(s),(s)",
    "task,left,right|unit,s,s",
    ",Left arm,Right arm|task,time (s),time (s)",
    ",Time (s),|task,left,right",
    "task,Left arm,Right arm|task,time (s),time (s)",
    "Times in seconds|Left and right arm|task,left,right",
    "Times, version 2|Unit:,s|Settle time 100 ms|Measured by Ms Berg|task,left,right",
    "Times in ms unless stated otherwise|" + HEAD,
]
READ = [(head + BODY, TASKS) for head in HEADS] + [
    (HEAD + BODY + "|Total,7.0,7.3|Average per task,3.5,3.65", TASKS),
    (HEAD + BODY + "|,7.0,7.3", TASKS),
    (HEAD + BODY + "||Measured by,day shift|Date,2026-05-03|Speed,200|Gripper was slow, see log", TASKS),
    (HEAD + "|Base|Pick Base,2.9,3.1|Subtotal,2.9,3.1|Fixture|Place Base,4.1,4.2", TASKS),
    (HEAD + BODY + "|Pick Cap,-,n/a", TASKS),
    ("task,left,right" + BODY + "|All times in seconds", TASKS),
    ("task,left,right|Pick Base,0:02.9,00:00:03.100|Place Base,4.1 s,4200ms", TASKS),
    (HEAD + ",Measured by,Date,Count|Pick Base,2.9,3.1,day shift,2026-05-03,5|Place Base,4.1,4.2,,,5", TASKS),
    (HEAD + ",left speed (mm/s),Quantity|Pick Base,2.9,3.1,200.5,4|Place Base,4.1,4.2,200,4", TASKS),
    (HEAD + "|Pick Base,2.9,3.1,slow|Place Base,4.1,4.2", TASKS),
    ("No.," + HEAD + "|1,Pick Base,2.9,3.1|2,Place Base,4.1,4.2|,Total,7,7.3", TASKS),
    ("," + HEAD + "|0,Pick Base,2.9,3.1|1,Place Base,4.1,4.2", TASKS),
    (",Measured (s),,Estimate (s),|task,left,right,left,right|Pick Base,2.9,3.1,9,9|Place Base,4.1,4.2,9,9", TASKS),
    (
        "Left arm,,,Right arm|task,time (s),,task,time (s)|Pick Base,2.9,,Place Base,4.2|Place Base,4.1,,Pick Base,3.1",
        TASKS,
    ),
    (HEAD + BODY + "|Cycle time,12.5|Products per hour,288", TASKS),
    (HEAD + ",Faster arm|Pick Base,2.9,3.1,left|Place Base,4.1,4.2,left", TASKS),
    ("task,left (ms),right (ms),Samples|Pick Base,2900,3100,5|Place Base,4100,4200,5", TASKS),
    ("Accuracy (ms): 10|The controller logs in ms|" + HEAD + BODY, TASKS),
    ("time (s),,task|left,right|2.9,3.1,Pick Base|4.1,4.2,Place Base", TASKS),
    ("Left arm (s)|Columns are the start station and rows the end station|" + TRANSPOSED, LEFT),
    ("Left arm|from,to,time (s),Remarks|Tray 1,Output,,Tray 2" + LEFT_ROWS, LEFT),
    ("task,left (min:sec)|Pick Base,0:03", {"left base.pick": 3000}),
    ("from,Tray 1,Fixture 1,arm,unit|Tray 1,,3.2,left,s|Fixture 1,3400,,left,ms", LEFT),
    ("Left arm, ms|from,to,time|Tray 1,Fixture 1,3200|In seconds|Fixture 1,Tray 1,3.4", LEFT),
    ("task,left (min)|Pick Base,0.05", {"left base.pick": 3000}),
    ("task,left (s),min (s),max (s)|Pick Base,3,2.5,3.5", {"left base.pick": 3000}),
    ("arm,task,time,|left,Pick Base,3000,ms", {"left base.pick": 3000}),
    ("arm,task,time (s)|both,Pick Base,3", {"left base.pick": 3000, "right base.pick": 3000}),
    ("robot,side,task,time (s)|YuMi 1,R,Pick Base,3", {"right base.pick": 3000}),
    ("time,arm,task,duration (s)|14:03:22,left,Pick Base,3", {"left base.pick": 3000}),
    ("left arm (s),Tray 1,Fixture 1|Tray 1,-,3.2|Fixture 1,3.4,x", LEFT),
    ("left arm (s),Tray 1,Fixture 1,Remarks,Checked by,Why|Tray 1,,3.2,Output,AB,slow|Fixture 1,3.4,", LEFT),
    ("left arm (s),Tray 1,Fixture 1,Total|Tray 1,,3.2,3.2|Fixture 1,3.4,,3.4|Total,3.4,3.2,6.6", LEFT),
    ("left arm: to \\ from (s)" + TRANSPOSED, LEFT),
    ("T_ROB_L to/from [s]" + TRANSPOSED, LEFT),
    ("left (s) from → to ↓" + TRANSPOSED, LEFT),
    ("left (s) from → to" + LEFT_MATRIX, LEFT),
    ("Left arm (s)|Rows: destination; columns: origin|" + TRANSPOSED, LEFT),
    ("Left arm (s)|Moves go from column to row|" + TRANSPOSED, LEFT),
    ("Left arm (s)|,From|To" + TRANSPOSED, LEFT),
    ("Left arm (s)|To,From|" + TRANSPOSED, LEFT),
    ("Left arm (s)|From,To|" + LEFT_MATRIX, LEFT),
    ("Left arm (s)|Moves to and from the trays|Add a row to extend|left" + LEFT_MATRIX, LEFT),
    ("Left arm (s)|,,Tray 1,Fixture 1|To,Tray 1,,3.4|,Fixture 1,3.2,", LEFT),
    ("Times in seconds|arm,station,Tray 1,Fixture 1|left,Tray 1,,3.2|left,Fixture 1,3.4,", LEFT),
    ("Left arm|from/to (s)" + LEFT_MATRIX + "||R arm|from/to (s)" + RIGHT_MATRIX, LEFT | RIGHT),
    ("Times in s|left" + LEFT_MATRIX + "|right" + RIGHT_MATRIX, LEFT | RIGHT),
    (
        "left (s),Tray 1,Fixture 1,,R (s),Tray 3,Fixture 1|Tray 1,,3.2,,Tray 3,,2.2|Fixture 1,3.4,,,Fixture 1,2.4",
        LEFT | RIGHT,
    ),
    ("Left arm|from,to,time (s)" + LEFT_ROWS + "|Total for the left arm,,6.6|T_ROB_R" + RIGHT_ROWS, LEFT | RIGHT),
    ("arm,To station,From station,time (s)|left,Fixture 1,Tray 1,3.2|left,Tray 1,Fixture 1,3.4", LEFT),
    (
        "arm,from,to,s|L,Tray 1,Fixture 1,3.2|,Fixture 1,Tray 1,3.4|R,Tray 3,Fixture 1,2.2|,Fixture 1,Tray 3,2.4",
        LEFT | RIGHT,
    ),
    ("Left arm, seconds|" + LEFT_MATRIX + "||Tasks|task,time|Pick Base,3", LEFT | {"left base.pick": 3000}),
]


@pytest.mark.parametrize(("text", "expected"), READ, ids=[text for text, _ in READ])
def test_ordinary_layouts_are_read(tmp_path, text, expected):
    assert taken(read_times(csv_file(tmp_path, text), STARTER)) == expected
    assert taken(read_times(xlsx_file(tmp_path, {"Sheet1": text}), STARTER)) == expected


REFUSED = [
    ("task,left (s),rigth (s)" + BODY, "column 3 'rigth (s)' holds numbers … nearest heading is 'right'"),
    ("task,left (s),time rihgt (s)" + BODY, "nearest heading is 'right'"),
    ("task,left (s),höger" + BODY, "column 3 'höger' holds numbers"),
    ("task,left (ms),höger|Pick Base,2900,3100", "column 3 'höger' holds numbers"),
    ("task,time (s),|,left,rigth" + BODY, "nearest heading is 'right'"),
    ("task,left (s)," + BODY, "row 2: '3.1' stands in column 3, which has no heading"),
    ("task,left (s),left (s)" + BODY, "several columns named 'left (s)': 2 and 3"),
    ("task,left time (s),left grip (s)" + BODY, "already given as 2.9 s in row 2, column 2, and is now 3.1 s"),
    ("task,estimate (s)|Pick Base,3", "no column holds times … 'estimate (s)'"),
    ("taks,left (s),right (s)" + BODY, "row 1: … nearest heading to 'taks' is 'task'"),
    (HEAD + BODY + "||taks,right (s),left (s)|Pick Cap,1,2", "row 5: … head of another table"),
    ("left (s),Trey 1,Fixtur 1|Tray 1,,3.2", "row 1: … no station 'Trey 1'. The nearest match is 'Tray 1'"),
    ("left (s)" + LEFT_MATRIX + "||station,x,y|Output,330,330", "row 5: … head of another table"),
    ("Uppgift,Vänster|Pick Base,2.9", "row 1: the headings 'Uppgift, Vänster' are not understood"),
    ("Pick Base,2.9,3.1", "No row of headings stands above row 1"),
    ("task left right|Pick Base 2.9 3.1", "stands in one column"),
    ("<html><table>", "a document of another kind"),
    (HEAD + BODY + "|,1.5,1.5", "row 4: the task is missing"),
    (HEAD + "|Pick Base,slow,3.1", "row 2, column 2: 'slow' is not a time"),
    (HEAD + "|Pick Base,03.Feb,3.1", "'03.Feb' is a date"),
    (HEAD + "|Pick Base,14:03:22,3.1", "is it a time of day?"),
    (HEAD + "|Pick Base,2,9,", "'2,9' may be one time that its decimal comma has split"),
    ("task,left (s),Remarks|Pick Base,2,9", "'2,9' may be one time"),
    ("task,left (1/100 s)|Pick Base,290", "times in '1/100 s' cannot be read"),
    ("Times in seconds|task,left (µs)|Pick Base,290", "cannot be read"),
    ("Times in hundredths of a second|task,left|Pick Base,290", "row 1: times in 'hundredths' cannot be read"),
    ("Left arm|wrist,task,time (s)|right,Pick Base,3", "column 1 'wrist' holds arms"),
    ("arm,task,s|left,Pick Base,3|left,Pick Cap,3|,Place Base,3|right,Pick Base,3", "row 4: the arm is missing"),
    ("arm,task,from,to,s|left,Pick Base,Tray 1,Fixture 1,3", "names both the task 'Pick Base' and a move"),
    ("Left arm (s)|Transposed!|" + TRANSPOSED, "row 2: 'Transposed!' does not say whether"),
    ("Left arm|task,Arm 1 (s),Arm 2 (s)" + BODY, "column 2 'Arm 1 (s)' holds numbers"),
    ("Times in s|task,left,Right tray|Pick Base,2.9,3.5", "column 3 'Right tray' holds numbers"),
    ("name,left (s)|Pick Base,3", "row 1: the headings 'name, left (s)' are not understood"),
    ("left (s) to/from" + TRANSPOSED + "||right (s)" + RIGHT_MATRIX, "row 5: this matrix does not say which way"),
    ("Times in ms|task,left|Pick Base,900|seconds from here on|Pick Cap,2", "row 5: … does not say whether '2'"),
    (HEAD + BODY + "|Check part,1.5,1.5", "row 4: there is no task 'Check part'"),
    ("Left arm (s)|to" + LEFT_MATRIX, "'to' does not say whether"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=[text for text, _ in REFUSED])
def test_a_refusal_names_the_true_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=".*".join(map(re.escape, cause.split(" … ")))):
        read_times(csv_file(tmp_path, text), STARTER)


def test_the_receipt_has_what_each_arm_got_and_all_the_rest(tmp_path):
    text = f"Cell 4|{HEAD},Count,Remarks|Pick Base,2.9,-1,4,slow|Place Base,4.1,-|Total,7.0||Checked on day 3"
    assert said(read_times(csv_file(tmp_path, text), STARTER)).splitlines() == [
        "Left arm: 0 travel times and 2 task durations",
        "  From rows 3 to 4: arm and unit by row 2, column 2 'left (s)'",
        "    Pick Base: 2.9 s",
        "    Place Base: 4.1 s",
        "Right arm: 0 travel times and 1 task duration",
        "  From row 3: arm by row 2, column 3 'right (s)'",
        "    Pick Base: impossible",
        "Passed over:",
        "  row 5 'Total, 7.0'",
        "  row 2, column 4 'Count', with 1 number",
        "  row 2, column 5 'Remarks', with text such as 'slow'",
        "  row 4: '-' counts as empty (-1 would mean impossible)",
        "  row 1 'Cell 4'",
        "  row 7 'Checked on day 3'",
    ]


def test_a_time_that_no_robot_takes_is_pointed_out(tmp_path):
    times = read_times(csv_file(tmp_path, "task,left (ms)|Pick Base,3"), STARTER)
    assert "Check the unit, as this is unusual for a robot: 0.003 s for Pick Base." in said(times)
