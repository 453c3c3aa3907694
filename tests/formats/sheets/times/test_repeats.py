"""A robot's log: moves and tasks in one table, each many times."""

import pytest

from frida_studio.errors import InputError
from frida_studio.formats.sheets.times.reader import read_times
from tests.formats.sheets.saved import STARTER, csv_file, said, taken, xlsx_file

HEAD = "product,arm,from,to,task,time (s)"
LOG = HEAD + "".join(
    f"|{product},T_ROB_L,tray1,fixture1,,{move}|{product},T_ROB_L,,,base.pick,{task}|{product},T_ROB_R,,,base.pick,2"
    for product, move, task in [(1, 3.9, 2.9), (2, 3.1, 2.8), (3, 3.2, 9.0)]
)


def test_repeated_rows_give_their_median_with_count_and_spread(tmp_path):
    times = read_times(csv_file(tmp_path, LOG), STARTER)
    assert taken(times) == {"left tray1 fixture1": 3200, "left base.pick": 2900, "right base.pick": 2000}
    assert "Tray 1 to Fixture 1: 3.2 s (median of 3, spread 0.8 s: 3.1 s to 3.9 s)" in said(times)
    assert times.receipt.passed_over == ["row 1, column 1 'product', which counts the repeats"]


@pytest.mark.parametrize(
    "text",
    [
        "arm,task,time (s)|left,Pick Base,2|left,Pick Base,4",
        "arm,task,time (s)|left,Pick Base,2||# after lunch|left,Pick Base,4",
        "arm,task,run 1 (s),run 2 (s),run 3 (s),mean (s)|left,Pick Base,2,7,3,4",
        f"{HEAD}|1,left,,,Pick Base,2|{HEAD}|1,left,,,Pick Base,3|Restarted|1,left,-,-,Pick Base,7",
        "task,left (s)|Pick Base,2|Pick Base,4||task,left (s)|Pick Base,3",
    ],
)
def test_repeats_in_other_forms(tmp_path, text):
    assert taken(read_times(csv_file(tmp_path, text), STARTER)) == {"left base.pick": 3000}


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("task,left (s)|Pick Base,2||task,left (s)|Pick Base,4", "row 5, column 2: .* 2.0 s in row 2, column 2"),
        ("task,left (s)|Pick Base,2|Second try|Pick Base,4", "row 4, column 2: .* 2.0 s in row 2"),
        ("task,left (s)|Pick Base,2|Pick Base,-1|Pick Base,2", "row 3, .* 2.0 s in row 2, .* now impossible"),
        ("left (s),Output|Tray 1,2|Tray 1,4", "row 3, .* Tray 1 to Output .* in row 2"),
        ("left (s),Output|Tray 1,2||arm,from,to,s|left,Tray 1,Output,4", "row 5, .* in row 2"),
    ],
)
def test_an_entry_that_differs_between_tables_is_a_conflict(tmp_path, text, places):
    with pytest.raises(InputError, match=places):
        read_times(csv_file(tmp_path, text), STARTER)


def test_two_sheets_are_two_tables(tmp_path):
    path = xlsx_file(tmp_path, {"May": "task,left (s)|Pick Base,2", "June": "task,left (s)|Pick Base,4"})
    with pytest.raises(InputError, match=r"sheet 'June', row 2.* in sheet 'May', row 2"):
        read_times(path, STARTER)


def test_repeats_that_differ_in_an_unknown_column_are_pointed_out(tmp_path):
    times = read_times(csv_file(tmp_path, "task,tool,left (s)|Pick Base,gripper,2|Pick Base,cup,4"), STARTER)
    assert times.receipt.cautions == ["Counted as repeats, though they differ in column 2 'tool': row 2 and row 3."]
