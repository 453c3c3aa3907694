import csv

import pytest
from openpyxl import load_workbook

from frida_studio.errors import InputError
from frida_studio.formats.sheets.sequences.sheet import read_sequence, write_sequence
from frida_studio.model import Arm
from frida_studio.planning import Stop, compile_project
from tests.builders import two_sided
from tests.formats.awkward import NAMES, awkward_project
from tests.formats.rapid.cell import first_plan


@pytest.fixture(scope="module")
def solved():
    project = awkward_project()
    return compile_project(project), first_plan(project)


@pytest.mark.parametrize(("name", "separator"), [("plan.csv", ","), ("plan.csv", ";"), ("plan.xlsx", ",")])
def test_an_exported_sequence_reads_back(tmp_path, solved, name, separator):
    write_sequence(tmp_path / name, *solved, separator)
    assert read_sequence(tmp_path / name, solved[0]).stops == solved[1].sequence()


def test_names_stay_text_in_the_csv(tmp_path, solved):
    write_sequence(tmp_path / "plan.csv", *solved)
    assert (tmp_path / "plan.csv").read_bytes().startswith(b"\xef\xbb\xbfarm,")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["station"] for row in rows} >= {name.replace("=", "'=") for name in NAMES}
    assert not any(row["task"].startswith("=") for row in rows)


def test_names_stay_text_in_a_workbook(tmp_path, solved):
    write_sequence(tmp_path / "plan.xlsx", *solved)
    assert {cell.data_type for cell in load_workbook(tmp_path / "plan.xlsx").active["D"]} == {"s"}


def test_ids_and_names_both_serve_and_a_station_may_be_open(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("Mine\n\n Task ;ARM;Station\npick  BASE;Left;tray 1\n;;\nlid.pick;R;\n", "utf-16")
    expected = {Arm.LEFT: (Stop("base.pick", "tray1"),), Arm.RIGHT: (Stop("lid.pick"),)}
    assert read_sequence(path, compile_project(two_sided())).stops == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("who,what\nleft,Pick Lid", "row 1: the headings 'who, what' are not understood"),
        ("arm,task\n", "row 1: no task follows"),
        ("arm,task,task\nleft,a,b", "row 1: there are several columns"),
        ("arm,task\nleft,Pick Lit", "row 2: there is no task 'Pick Lit'. The nearest match is 'Pick Lid'"),
        ("arm,task,station\nleft,,Tray 1", "row 2: the task is missing"),
    ],
)
def test_a_bad_sequence_is_refused_with_its_row(tmp_path, text, cause):
    (tmp_path / "mine.csv").write_text(text)
    with pytest.raises(InputError, match=f"mine.csv.*{cause}"):
        read_sequence(tmp_path / "mine.csv", compile_project(two_sided()))
