import re
import zipfile

import pytest
from openpyxl import Workbook, load_workbook

from frida_studio.errors import InputError
from frida_studio.formats.sheets.files.grid import MAX_UNPACKED_BYTES
from frida_studio.formats.sheets.files.rows import MAX_CELLS
from frida_studio.formats.sheets.times.reader import MeasuredTimes, read_times
from frida_studio.formats.sheets.times.template import write_template
from frida_studio.formats.sheets.wording.phrases import units_in
from frida_studio.formats.sheets.wording.quantities import Unit, time_ms
from frida_studio.formats.sheets.wording.statements import ArmNeededError, UnitNeededError
from frida_studio.geometry.travel import estimated_ms
from frida_studio.model import Arm
from frida_studio.planning import compile_project
from tests.builders import part, project_of, station, sub, two_sided

LEFT, RIGHT = Arm
PROJECT = project_of(
    [station("tray1", 330, 360, name="Låda"), *two_sided().cell.stations[1:]], part("lid"), sub("box", "lid")
)
HEAD = "arm,from,to,time (s)\n"
ROWS = HEAD + "left,Låda,Fixture 1,1.5\nleft,Fixture 1,Output,-1\nleft,Output,Låda,\nleft,Output,Fixture 1,2.25\n"
MATRIX = "left (s),Låda,Fixture 1,Output\nLåda,,1.5,\nFixture 1,,,-1\nOutput,,2.25,\n"
TRAVEL = {(LEFT, "tray1", "fixture1"): 1500, (LEFT, "fixture1", "output"): -1, (LEFT, "output", "fixture1"): 2250}
SAVED_AS = {
    "clean": str.encode,
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "tabs": lambda text: text.replace(",", "\t").encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "byte-order mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "title": lambda text: f"Anna's times; cell S, May\n\n{text}".encode(),
    "empty rows": lambda text: text.replace("\n", "\n\n,,,\n").encode(),
    "empty first column": lambda text: re.sub("(?m)^", ",", text).encode(),
    "upper case": lambda text: text.upper().encode(),
    "stray spaces": lambda text: text.replace(",", " ,\u00a0").replace(" 1", "  1").encode(),
}


@pytest.fixture
def read(tmp_path):
    def read(content, name="mätt tid.csv", **given):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_times(tmp_path / name, PROJECT, **given)

    return read


def workbook(tmp_path, text):
    book = Workbook()
    for line in text.splitlines():
        book.active.append([float(cell) if re.fullmatch(r"[-\d.]+", cell) else cell for cell in line.split(",")])
    book.save(tmp_path / "made.xlsx")
    return (tmp_path / "made.xlsx").read_bytes()


@pytest.mark.parametrize("variant", SAVED_AS)
@pytest.mark.parametrize("text", [ROWS, MATRIX], ids=["rows", "matrix"])
def test_sheets_as_people_save_them_give_the_same_times(read, text, variant):
    assert read(SAVED_AS[variant](text)).travel == TRAVEL


@pytest.mark.parametrize("text", [ROWS, MATRIX], ids=["rows", "matrix"])
def test_a_workbook_gives_the_same_times(read, tmp_path, text):
    assert read(workbook(tmp_path, text), "times.xlsx").travel == TRAVEL


def test_an_empty_cell_keeps_the_estimate(read):
    problem = compile_project(read(ROWS).applied_to(PROJECT))
    tray, fixture = problem.station_index["tray1"], problem.station_index["fixture1"]
    assert problem.travel_ms[LEFT][tray][fixture] == 1500
    assert problem.travel_ms[LEFT][fixture][tray] == estimated_ms(PROJECT, LEFT, "fixture1", "tray1")


def test_a_row_of_minus_one_puts_the_station_out_of_reach(read):
    assert read("right,Låda,Fixture 1,Output\nOutput,-1,-1,\n").travel[RIGHT, "output", "output"] == -1


def test_durations_come_in_a_column_for_each_arm(read):
    found = read("task,left (ms),right (s)\nPick Lid,900,-1\n").durations
    assert found == {(LEFT, "lid.pick"): 900, (RIGHT, "lid.pick"): -1}


def test_a_caption_between_rows_changes_the_arm(read):
    found = read("Left arm\nfrom,to,time (s)\nLåda,Output,1\nRight arm\nOutput,Fixture 1,2\n").travel
    assert found == {(LEFT, "tray1", "output"): 1000, (RIGHT, "output", "fixture1"): 2000}


def test_unit_and_arm_are_never_guessed(read):
    text = "from,to,time\nLåda,Output,1500\n"
    with pytest.raises(UnitNeededError, match="row 2"):
        read(text, arm=LEFT)
    with pytest.raises(ArmNeededError):
        read(text, unit=Unit.MILLISECONDS)
    assert read(text, unit=Unit.MILLISECONDS, arm=RIGHT).travel == {(RIGHT, "tray1", "output"): 1500}
    with pytest.raises(InputError, match=r"'time \(s\)' says s, but your answer says ms"):
        read(ROWS, unit=Unit.MILLISECONDS)


@pytest.mark.parametrize("text", ["time (s)", "time_s", "Time[s]", "s", "All in seconds", "left / s", "to (s)"])
def test_seconds_are_stated(text):
    assert units_in(text) == {Unit.SECONDS}


@pytest.mark.parametrize("text", ["Anna's", "Cell S", "station(s)", "at 1 m/s", "Second try", "times"])
def test_a_stray_s_states_no_unit(text):
    assert not units_in(text)


@pytest.mark.parametrize(("text", "expected"), [("1 500", 1500), ("1,5 s", 1500), ("1.500,0", 1500), ("−1", -1)])
def test_times_as_people_write_them(text, expected):
    assert time_ms(text, Unit.MILLISECONDS) == expected


@pytest.mark.parametrize("name", ["template.csv", "template.xlsx"])
@pytest.mark.parametrize("separator", ",;")
def test_a_template_reads_back_as_the_measured_times_alone(tmp_path, name, separator):
    times = MeasuredTimes(TRAVEL | {(RIGHT, "tray2", "output"): 1001}, {(RIGHT, "lid.pick"): 1234})
    write_template(tmp_path / name, times.applied_to(PROJECT), separator)
    assert read_times(tmp_path / name, PROJECT) == times


def test_a_template_can_be_filled_in(tmp_path):
    path = tmp_path / "template.xlsx"
    write_template(path, PROJECT)
    book = load_workbook(path)
    book["Travel, right arm"]["C2"] = 2.5
    book.save(path)
    assert read_times(path, PROJECT).travel == {(RIGHT, "tray2", "fixture1"): 2500}


REFUSED = [
    ("", "empty"),
    ("just, some\nwords, here", "no table of times"),
    (HEAD, "hold no times"),
    (HEAD + "\nleft,Lada,Output,1", "row 3: there is no station 'Lada'. The nearest match is 'Låda'"),
    (MATRIX.replace("Output\n", "Outptu\n"), "row 1: there is no station 'Outptu'. The nearest match is 'Output'"),
    ("task,left (s)\nPik Lid,1", "row 2: there is no task 'Pik Lid'. The nearest match is 'Pick Lid'"),
    (HEAD + "middle,Låda,Output,1", "row 2: 'middle' is no arm"),
    (HEAD + "left,Låda", "row 2: the station is missing"),
    (HEAD + "left,Låda,Output,NaN", "row 2, column 4: 'NaN' is not a time"),
    (HEAD + "left,Låda,Output,1'30", "is not a time"),
    (HEAD + "left,Låda,Output,-2", "negative"),
    (HEAD + "left,Låda,Output,1e99", "over the limit"),
    (HEAD + "left,Låda,Output,1,5", "decimal comma"),
    (HEAD + 'left,Låda,Output,1,"note\nleft,Output,Låda,2\n', "row 2: a quotation mark is never closed"),
    ("left (s),Output,Output\nLåda,1,2", "already given"),
    ("arm,from,to,time (ms)\nleft,Låda,Output,1.500", "thousands separator"),
    ("task,left (s),unit\nPick Lid,1,mm", "'mm' is no unit"),
    ("task,left (s)\nPick Lid,0", "cannot take no time"),
    (HEAD + "," * MAX_CELLS, "limit"),
    (b"\xd0\xcf\x11\xe0 old", "Save it as .xlsx"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_a_bad_sheet_is_refused_with_file_place_and_cause(read, content, cause):
    with pytest.raises(InputError, match=f"mätt tid.csv.*{re.escape(cause)}"):
        read(content)


def test_a_bad_workbook_is_refused(read, tmp_path):
    for content, cause in [
        (b"", "empty"),
        (ROWS, "not a readable xlsx"),
        (workbook(tmp_path, ROWS)[:-200], "cut off"),
        (workbook(tmp_path, HEAD + "left,Låda,Output,=1+1"), "sheet 'Sheet', row 2, column 4"),
    ]:
        with pytest.raises(InputError, match=f"times.xlsx.*{cause}"):
            read(content, "times.xlsx")


@pytest.mark.parametrize(("piece", "count"), [(" ", MAX_UNPACKED_BYTES + 1), ("<c />", MAX_CELLS + 1)])
def test_an_oversized_workbook_is_refused_unparsed(tmp_path, piece, count):
    with zipfile.ZipFile(tmp_path / "large.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", piece * count)
    with pytest.raises(InputError, match="more than the limit"):
        read_times(tmp_path / "large.xlsx", PROJECT)
