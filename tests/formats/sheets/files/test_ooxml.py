"""Workbooks as other programs write them, and names that XML cannot hold."""

import zipfile

import pytest

from frida_studio.errors import InputError
from frida_studio.formats.sheets.files.grid import read_book, write_sheets
from frida_studio.formats.sheets.times.reader import read_times
from tests.formats.sheets.saved import STARTER, taken, xlsx_file

MAIN = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
CHOICE = (
    b'<m:AlternateContent xmlns:m="urn:m"><m:Choice><odd/></m:Choice><m:Fallback>%s</m:Fallback></m:AlternateContent>'
)


def rewritten(folder, changes):
    source, path = xlsx_file(folder, {"Sheet": "task,left (s)|Pick Base,2.9"}), folder / "other.xlsx"
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w") as new:
        parts = {name: old.read(name) for name in old.namelist()}
        for before, after in changes.items():
            assert any(before in part for part in parts.values())
            parts = {name: part.replace(before, after) for name, part in parts.items()}
        for name, part in parts.items():
            new.writestr(name, part)
    return path


@pytest.mark.parametrize(
    "changes",
    [
        {
            MAIN: b"http://purl.oclc.org/ooxml/spreadsheetml/main",
            b"schemas.openxmlformats.org/officeDocument/2006/rel": b"purl.oclc.org/ooxml/officeDocument/rel",
        },
        {b"</font>": b'<extLst><ext uri="x"><extLst/></ext></extLst></font>'},
        {b"</fonts>": CHOICE % b"<font/>" + b"</fonts>"},
        {b"Pick Base": b"Pick_x0020_Base_x000D_"},
    ],
    ids=["strict", "extension", "alternative", "escapes"],
)
def test_other_dialects_are_read(tmp_path, changes):
    assert taken(read_times(rewritten(tmp_path, changes), STARTER)) == {"left base.pick": 2900}


@pytest.mark.parametrize("changes", [{b"<font>": b'<font odd="1">'}, {MAIN: b"urn:unknown"}])
def test_a_whole_workbook_that_cannot_be_read_is_not_called_damaged(tmp_path, changes):
    with pytest.raises(InputError, match="save it anew"):
        read_times(rewritten(tmp_path, changes), STARTER)


def test_any_text_reads_back_from_a_workbook(tmp_path):
    texts = ("Tray\uffff", "a\ufffeb", "a\x01b", "a_x000D_b", "a_x005F_b", "a_x0041\x02b", "Tray \U0001f600")
    write_sheets(tmp_path / "names.xlsx", {"Names": [texts]})
    assert read_book(tmp_path / "names.xlsx", bool, []).rows[0].cells == texts
