"""What only a workbook has, and the code pages of CSV files."""

from datetime import date, time, timedelta

import pytest
from openpyxl.styles import Font

from frida_studio.errors import InputError
from frida_studio.formats.sheets.times.reader import read_times
from tests.builders import part, project_of, station, sub, two_sided
from tests.formats.sheets.saved import STARTER, csv_file, ods_file, said, taken, xlsx_file

PICK = "task,left (s)|Pick Base,2.9"


@pytest.mark.parametrize(
    ("text", "merges"),
    [
        ("task,time (s)|,left,right|Pick Base,3,3", "A1:A2 B1:C1"),
        ("Times in seconds||task,left,right|Pick Base,3", "A1:XFD2 B4:C4"),
        ("task,arm,time (s)|Pick Base,left,3|,right,3", "A2:A3"),
        ("arm,task,time (s)|left,Pick Cap|,Pick Base,3|right,Pick Base,3", "A2:A3 A4:A1048576"),
    ],
)
def test_a_merged_cell_counts_for_all_that_it_covers(tmp_path, text, merges):
    path = xlsx_file(tmp_path, {"Sheet": text}, lambda sheet: [sheet.merged_cells.add(each) for each in merges.split()])
    assert taken(read_times(path, STARTER)) == {"left base.pick": 3000, "right base.pick": 3000}


def test_what_is_hidden_or_struck_out_is_passed_over_and_said(tmp_path):
    def hide(sheet):
        sheet.parent["Old"].sheet_state = "hidden"
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["C"].hidden = True
        sheet["A4"].font = sheet["B5"].font = Font(strike=True)

    text = "task,left (s),right (s)|Pick Base,2.9,9|Pick Cap,9|Place Cap,9|Press Cap,9"
    times = read_times(
        xlsx_file(tmp_path, {"Notes": "Speed,200", "Old": "task,left (s)|Pick Cap,9", "New": text}, hide), STARTER
    )
    assert taken(times) == {"left base.pick": 2900}
    assert times.receipt.passed_over == [
        "sheet 'Old', which is hidden",
        "sheet 'New', row 3, which is hidden",
        "sheet 'New', column 3, which is hidden",
        "sheet 'New', row 4, which is struck out",
        "sheet 'New', row 5, column 2 '9', which is struck out",
        "sheet 'Notes', which has no table of this kind, with its numbers in row 1",
    ]


def test_a_refusal_tells_of_a_hidden_sheet(tmp_path):
    path = xlsx_file(
        tmp_path, {"Cover": "Cell 4", "Times": PICK}, lambda sheet: setattr(sheet, "sheet_state", "hidden")
    )
    with pytest.raises(InputError, match=r"no table of times .* sheet 'Times', which is hidden"):
        read_times(path, STARTER)


def formatted(tmp_path, value, number_format):
    def put(sheet):
        sheet["B2"], sheet["B2"].number_format = value, number_format

    return read_times(xlsx_file(tmp_path, {"Sheet": PICK}, put), STARTER)


@pytest.mark.parametrize(
    ("value", "number_format"),
    [(time(0, 0, 2, 900_000), "mm:ss.0"), (timedelta(seconds=2.9), "[h]:mm:ss.00"), (2900, '0 "ms"'), (2.9, "0")],
)
def test_a_cell_counts_by_its_value_and_the_unit_that_it_shows(tmp_path, value, number_format):
    assert taken(formatted(tmp_path, value, number_format)) == {"left base.pick": 2900}


@pytest.mark.parametrize(
    ("value", "number_format", "cause"),
    [
        (time(0, 3), "h:mm", "stored as hours and minutes"),
        (date(2026, 2, 3), "d-mmm", "is a date"),
        ("=1+1", "0", "no result yet"),
    ],
)
def test_what_a_spreadsheet_made_of_a_time_is_refused(tmp_path, value, number_format, cause):
    with pytest.raises(InputError, match=f"row 2, column 2: .*{cause}"):
        formatted(tmp_path, value, number_format)


def cell(text, attributes='office:value-type="string"'):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def row(*cells, attributes=""):
    return f"<table:table-row {attributes}>{''.join(cells)}</table:table-row>"


def test_an_ods_file_is_read_by_its_values(tmp_path):
    head = row(cell("task"), cell("left (s)"), cell("right (s)"))
    rounded = cell("2,9", 'office:value-type="float" office:value="2.94" table:number-columns-repeated="2"')
    clock = cell(
        "00:04,1", 'office:value-type="time" office:time-value="PT00H00M04.1S" table:number-columns-spanned="2"'
    )
    remarked = "<table:table-cell><office:annotation><text:p>9</text:p></office:annotation></table:table-cell>"
    rows = [
        row("<table:table-cell/>", attributes='table:number-rows-repeated="3"'),
        f"<table:table-header-rows>{head}</table:table-header-rows>",
        row(cell("Pick<text:s/><text:span>Base</text:span>"), rounded),
        row(cell("Place Base"), clock, "<table:covered-table-cell/>", remarked),
        row(cell("Pick Cap"), rounded, attributes='table:visibility="collapse"'),
        row(
            '<table:table-cell table:number-columns-repeated="16384"/>',
            attributes='table:number-rows-repeated="1048000"',
        ),
    ]
    tables = (
        f'<table:table table:name="New">{"".join(rows)}</table:table>'
        f'<table:table table:name="Old" table:style-name="ta2">{head}{row(cell("Press Cap"), rounded)}</table:table>'
    )
    styles = '<style:style style:name="ta2"><style:table-properties table:display="false"/></style:style>'
    times = read_times(ods_file(tmp_path, tables, styles), STARTER)
    assert taken(times) == {
        "left base.pick": 2940,
        "right base.pick": 2940,
        "left base.place": 4100,
        "right base.place": 4100,
    }
    assert times.receipt.passed_over == ["sheet 'New', row 7, which is hidden", "sheet 'Old', which is hidden"]


def test_an_ods_file_that_repeats_a_cell_without_end_is_refused(tmp_path):
    endless = row(cell("1"), attributes='table:number-rows-repeated="999999999"')
    with pytest.raises(InputError, match="more than the limit"):
        read_times(ods_file(tmp_path, f"<table:table>{endless}</table:table>"), STARTER)


def named(name):
    return project_of(
        [station("tray1", 330, 360, name=name), *two_sided().cell.stations[1:]], part("lid"), sub("box", "lid")
    )


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("料盘1", "gbk"),
        ("トレイ表", "cp932"),
        ("트레이", "cp949"),
        ("Лоток", "cp1251"),
        ("Łódź", "cp1250"),
        ("Låda", "cp850"),
        ("Låda", "mac-roman"),
    ],
)
def test_a_code_page_is_known_by_the_projects_names(tmp_path, name, encoding):
    times = read_times(csv_file(tmp_path, f"left (s),{name},Output|{name},,3.2", encoding), named(name))
    assert taken(times) == {"left tray1 output": 3200} and "not Unicode" in said(times)


def test_names_that_no_code_page_shows_lead_to_advice(tmp_path):
    with pytest.raises(InputError, match="save it as UTF-8"):
        read_times(csv_file(tmp_path, "left (s),料盘2,夹具|料盘2,,3.2", "gbk"), named("料盘1"))
