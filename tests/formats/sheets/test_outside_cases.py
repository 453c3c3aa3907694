"""Sheets from outside the project, where they are at hand."""

import pytest
from openpyxl import load_workbook

from frida_studio import load
from frida_studio.cli import main
from frida_studio.errors import InputError
from frida_studio.formats.sheets.sequences.sheet import read_sequence
from frida_studio.formats.sheets.times.reader import read_times
from frida_studio.formats.sheets.times.template import write_template
from frida_studio.formats.sheets.wording.glossary import MeaningNeededError
from frida_studio.model import Arm
from frida_studio.planning import Stop, compile_project
from tests import outside
from tests.formats.sheets.saved import STARTER, said, taken

CASES = outside.path("cases")

TASKS = {"left base.pick": 2900, "right base.pick": 3100, "left base.place": 4100, "right base.place": 4200}
LEFT = {"left tray1 fixture1": 3200, "left fixture1 tray1": 3400}
RIGHT = {"right tray3 fixture1": 2200, "right fixture1 tray3": 2400}
TIMES = {
    "m-title-left-tray.csv": RIGHT,
    "m-two-second-unnamed.csv": LEFT | RIGHT,
    **dict.fromkeys(["m-to-from.csv", "m-remarks.csv", "m-dash-diagonal.csv", "r-merged-arm.xlsx", "m.ods"], LEFT),
    **dict.fromkeys(["k-hidden-sheet.xlsx", "k-measured-by.csv", "k-total.csv", "k-TROB.csv"], TASKS),
    **dict.fromkeys(["k-mmss.xlsx", "k-merged-two-row-head.xlsx"], TASKS),
}


@pytest.mark.parametrize("name", TIMES)
def test_times_are_read(name):
    assert taken(read_times(CASES / name, STARTER)) == TIMES[name]


def test_the_hidden_sheet_is_named():
    assert "sheet 'old', which is hidden" in said(read_times(CASES / "k-hidden-sheet.xlsx", STARTER))


def test_a_chinese_code_page_is_read():
    assert taken(read_times(CASES / "m-gbk.csv", load(CASES / "gbk.frida"))) == LEFT


@pytest.mark.parametrize(
    ("name", "cause"), [("k-typo.csv", "nearest heading is 'right'"), ("k-minutes.csv", "conflict")]
)
def test_times_are_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        read_times(CASES / name, STARTER)


@pytest.mark.parametrize("name", ["s-stations-plural.csv", "s-sheet-per-arm.xlsx", "s-step-sorted.csv"])
def test_sequences_are_read(name):
    stops = read_sequence(CASES / name, compile_project(STARTER)).stops
    assert stops[Arm.LEFT] == (
        Stop("base.pick", "tray1"),
        Stop("base.place"),
        Stop("spring.pick"),
        Stop("spring.place"),
    )
    assert len(stops[Arm.RIGHT]) == 5


@pytest.mark.parametrize("name", ["strict.xlsx", "extlst.xlsx", "x000d.xlsx"])
def test_workbooks_of_other_programs_are_read(name):
    times = taken(read_times(outside.path(f"cases/faults/{name}"), STARTER))
    assert times == {"left base.pick": 2900, "right base.pick": 3100, "left cap.pick": 2500, "right cap.pick": 2600}


@pytest.mark.parametrize(
    ("name", "meanings", "expected"),
    [
        (
            "nach-von.csv",
            {"nach \\ von (s)": "left to/from"},
            {"left fixture1 tray1": 3200, "left tray1 fixture1": 1400},
        ),
        (
            "swedish-tabs.xlsx",
            {"Vänster arm": "left", "Höger arm": "right"},
            {"left base.pick": 2900, "right cap.pick": 4000},
        ),
        (
            "links-rechts.csv",
            {"links (s)": "left", "rechts (s)": "right"},
            {"left base.pick": 2900, "right base.pick": 3100},
        ),
    ],
)
def test_times_in_other_languages_wait_for_their_meanings(name, meanings, expected):
    path = outside.path(f"cases/faults/{name}")
    with pytest.raises(MeaningNeededError) as stop:
        read_times(path, STARTER, arm=Arm.LEFT)
    assert [question.text for question in stop.value.questions] == list(meanings)
    assert taken(read_times(path, STARTER, meanings=meanings.items())) == expected


def test_steps_under_a_german_heading_give_the_order(capsys):
    project, sheet = (str(outside.path(f"cases/faults/schritt.{kind}")) for kind in ("frida", "csv"))
    command = ["evaluate", project, "--sequence", sheet, "--work-limit", "1"]
    assert main(command) == 2 and '--read "Schritt=MEANING"' in capsys.readouterr().err
    assert main([*command, "--read", "Schritt=step"]) == 0 and "1. Pick Base" in capsys.readouterr().out


def test_a_name_that_xml_cannot_hold_survives_the_template(tmp_path):
    project = load(outside.path("cases/faults/uffff.frida"))
    write_template(tmp_path / "times.xlsx", project)
    book = load_workbook(tmp_path / "times.xlsx")
    book["Travel, left arm"]["C2"] = 2.5
    book.save(tmp_path / "times.xlsx")
    assert taken(read_times(tmp_path / "times.xlsx", project)) == {"left tray jig": 2500}
