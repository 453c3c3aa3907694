"""Reading Excel's workbooks."""

from __future__ import annotations

import datetime
import re
import warnings
import zipfile
from pathlib import Path
from typing import IO, Any
from xml.etree.ElementTree import iterparse

from frida_studio.errors import InputError
from frida_studio.formats.sheets.files.ooxml import plain_workbook, unescaped
from frida_studio.formats.sheets.files.pages import MAX_COLUMNS, Page, clock_text, number_text
from frida_studio.formats.sheets.files.rows import MAX_CELLS, too_many_cells


def xlsx_pages(path: Path, archive: zipfile.ZipFile) -> list[Page]:
    # Counting tags takes a moment, where parsing them would take many seconds.
    parts = [archive.read(name) for name in archive.namelist() if name.endswith(".xml")]
    if any(sum(part.count(tag) for part in parts) > MAX_CELLS for tag in (b"<c ", b"<c>", b"<si>", b"<row")):
        raise too_many_cells(path)
    data = plain_workbook(archive)
    try:
        pages = _pages(path, data)
    except InputError:
        raise
    except Exception as error:
        raise _not_understood(path) from error
    if not any(page.cells or page.is_hidden for page in pages) and any(b"<v>" in part for part in parts):
        raise _not_understood(path)
    return pages


def _not_understood(path: Path) -> InputError:
    return InputError(
        f"{path}: this workbook is written in a way that cannot be read. Open it in a spreadsheet, and save it anew as "
        ".xlsx or CSV."
    )


def _pages(path: Path, data: IO[bytes]) -> list[Page]:
    from openpyxl import load_workbook

    pages, cells_seen = [], 0
    with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(data) as archive:
        sheets: list[Any] = load_workbook(data, read_only=True, data_only=True).worksheets
        for sheet in sheets:
            pages.append(page := Page(unescaped(sheet.title), sheet.sheet_state != "visible"))
            if page.is_hidden:
                continue
            sheet.reset_dimensions()
            for number, cells in enumerate(sheet.iter_rows(), start=1):
                if (cells_seen := cells_seen + 1 + len(cells)) > MAX_CELLS:
                    raise too_many_cells(path)
                for column, cell in enumerate(cells):
                    if cell.value is not None and (text := _cell_text(cell.value, cell.number_format or "")):
                        page.cells[number][column] = text
                        if cell.font and cell.font.strike:
                            page.struck_out.add((number, column))
            with archive.open(sheet._worksheet_path) as source:
                _add_layout(page, source)
    return pages


def _cell_text(value: object, number_format: str) -> str:
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return clock_text(value.total_seconds(), "s" in number_format.lower())
    if isinstance(value, int | float) and not isinstance(value, bool):
        literals = re.findall(r'"([^"]*)"|\\(.)', number_format.split(";")[0])
        return number_text(value, "".join(map("".join, literals)))
    return unescaped(str(value)).strip()


def _add_layout(page: Page, source: IO[bytes]) -> None:
    """Add the merges, hidden rows and columns, and uncalculated formulas.

    openpyxl omits them when it streams a sheet, and makes an object of each merged cell when it does not.
    """
    from openpyxl.utils.cell import coordinate_to_tuple

    number = 0
    for _, element in iterparse(source):
        tag, is_hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
        if tag == "row":
            number = int(element.get("r", number + 1))
            if is_hidden:
                page.hidden_rows.add(number)
            for column, cell in enumerate(element):
                formula = cell.findtext("{*}f")
                is_empty = cell.get("t") == "str" or '""' in (formula or "")
                if formula is not None and not cell.findtext("{*}v") and not is_empty:
                    # A formula that has never been calculated shows as itself, and is refused as no number.
                    at = coordinate_to_tuple(cell.attrib["r"])[1] - 1 if cell.get("r") else column
                    page.cells[number][at] = f"={formula}"
            element.clear()
        elif tag == "col" and is_hidden:
            page.hidden_columns.update(
                range(max(0, int(element.attrib["min"]) - 1), min(int(element.attrib["max"]), MAX_COLUMNS))
            )
        elif tag == "mergeCell" and (corners := re.fullmatch(r"([A-Z]+\d+):([A-Z]+\d+)", element.get("ref", ""))):
            (top, left), (bottom, right) = map(coordinate_to_tuple, corners.groups())
            page.merges.append((range(top, bottom + 1), range(left - 1, right)))
