"""A robot's log that was cut off or damaged."""

import re
from random import Random

import pytest

from frida_studio.errors import InputError
from frida_studio.formats.sheets.files.logs import HEAD
from frida_studio.formats.sheets.times.reader import read_times
from tests.formats.sheets.saved import STARTER, csv_file, said, taken
from tests.teaching import damaged

RUN = f"{HEAD}\r\n1,T_ROB_L,home-left,tray1,,2.140\r\n1,T_ROB_R,,,base.pick,2.700\r\n"
TIMES = {"left home-left tray1": 2140, "right base.pick": 2700}
ROW = "1,T_ROB_L,tray1,fixture1,,12.345"


@pytest.mark.parametrize("after", ["", RUN], ids=["at the end", "before a new start"])
def test_a_row_cut_off_anywhere_is_passed_over_and_named(tmp_path, after):
    for length in range(1, len(ROW)):
        times = read_times(csv_file(tmp_path, RUN + ROW[:length] + after), STARTER)
        assert taken(times) == TIMES
        assert f"row 4 '{ROW[:length]}', which is cut off" in said(times)


@pytest.mark.parametrize(
    ("text", "time"),
    [(RUN + ROW, 12345), (RUN.replace("2.700", "2.7") + ROW[:-2], 12300), (f"{RUN}{ROW[:-2]}\r\n", 12300)],
    ids=["no line end", "saved by a spreadsheet", "typed"],
)
def test_a_whole_last_row_counts(tmp_path, text, time):
    assert taken(read_times(csv_file(tmp_path, text), STARTER)) == TIMES | {"left tray1 fixture1": time}


@pytest.mark.parametrize("junk", ["\0\0\0", "\x81,"])
def test_bytes_that_are_no_text_are_refused_with_their_line(tmp_path, junk):
    with pytest.raises(InputError, match=r"sheet\.csv.* line 4"):
        read_times(csv_file(tmp_path, RUN + junk + RUN, "latin-1"), STARTER)


def test_a_damaged_log_is_read_or_refused_with_its_place(tmp_path):
    path, refused = tmp_path / "log.csv", []
    for seed in range(200):
        path.write_bytes(damaged(RUN + RUN, Random(seed)))
        try:
            assert taken(read_times(path, STARTER))
        except InputError as error:
            refused.append(str(error))
    assert 60 < len(refused) < 200
    assert [each for each in refused if not re.match(rf"{re.escape(str(path))}.*((row|line) \d|no table)", each)] == []
