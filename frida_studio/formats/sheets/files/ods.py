"""Reading OpenDocument spreadsheets, as LibreOffice saves them."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

from frida_studio.errors import InputError
from frida_studio.formats.sheets.files.pages import MAX_COLUMNS, Page, clock_text, number_text
from frida_studio.formats.sheets.files.rows import MAX_CELLS, too_many_cells

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_DURATION = re.compile(r"(-)?P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def ods_pages(path: Path, archive: zipfile.ZipFile) -> list[Page]:
    content = archive.read("content.xml")
    if content.count(b"<") > 8 * MAX_CELLS:
        raise too_many_cells(path)
    if b"<!DOCTYPE" in content:
        raise ValueError("a spreadsheet declares no entities")
    root = fromstring(content)
    tables = root.findall(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    if not tables:
        raise InputError(f"{path}: this OpenDocument file is no spreadsheet.")
    reader = _Reader(path, root)
    return [reader.page(table) for table in tables]


class _Reader:
    def __init__(self, path: Path, root: Element) -> None:
        self.path, self.cells_seen = path, 0
        looks = [(style.get(f"{_STYLE}name"), part) for style in root.iter(f"{_STYLE}style") for part in style]
        self.hiding = {name for name, part in looks if part.get(f"{_TABLE}display") == "false"}
        self.striking = {name for name, part in looks if part.get(f"{_STYLE}text-line-through-style", "none") != "none"}

    def page(self, table: Element) -> Page:
        page = Page(table.get(f"{_TABLE}name", ""), table.get(f"{_TABLE}style-name", "") in self.hiding)
        if page.is_hidden:
            return page
        for columns, element in _runs(table.iter(f"{_TABLE}table-column"), "columns", 0):
            if _is_hidden(element):
                page.hidden_columns.update(range(columns.start, min(columns.stop, MAX_COLUMNS)))
        for numbers, row in _runs(table.iter(f"{_TABLE}table-row"), "rows", 1):
            cells = [(columns, cell, text) for columns, cell in _runs(iter(row), "columns", 0) if (text := _text(cell))]
            if cells:
                self.cells_seen += len(numbers) * cells[-1][0].stop
                if self.cells_seen > MAX_CELLS:
                    raise too_many_cells(self.path)
                if _is_hidden(row):
                    page.hidden_rows.update(numbers)
                for columns, cell, text in cells:
                    self._put(page, numbers, columns, cell, text)
        return page

    def _put(self, page: Page, numbers: range, columns: range, cell: Element, text: str) -> None:
        height, width = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
        for number in numbers:
            for column in columns:
                page.cells[number][column] = text
                if height * width > 1:
                    page.merges.append((range(number, number + height), range(column, column + width)))
                if cell.get(f"{_TABLE}style-name", "") in self.striking:
                    page.struck_out.add((number, column))


def _runs(elements: Iterator[Element], way: str, start: int) -> Iterator[tuple[range, Element]]:
    """Each row or column element with the range that it stands for, as equal neighbours are stored once."""
    for element in elements:
        count = max(1, int(element.get(f"{_TABLE}number-{way}-repeated", 1)))
        yield range(start, start + count), element
        start += count


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _text(cell: Element) -> str:
    """A cell's stored value as text, as what is shown may be rounded. A cell under a merged one is empty."""
    if cell.tag != f"{_TABLE}table-cell":
        return ""
    shown = "\n".join(map(_paragraph, cell.findall(f"{_TEXT}p"))).strip()
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "percentage", "currency") and not shown.startswith(("#", "Err:")):
        return number_text(float(cell.attrib[f"{_OFFICE}value"]), re.sub(r"[\d\s.,+-]", "", shown))
    if kind == "time" and (duration := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in duration.groups()[1:])
        total = ((days * 24 + hours) * 60 + minutes) * 60 + seconds
        in_hours = re.fullmatch(rf"0?{hours:.0f}:{minutes:02.0f}(?: ?[AP]M)?", shown)
        return clock_text(-total if duration[1] else total, not in_hours)
    if kind is None and not len(cell):
        return cell.get(f"{_TABLE}formula", "").removeprefix("of:")
    return cell.get(f"{_OFFICE}date-value") or shown


def _paragraph(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_paragraph(child) + (child.tail or "") for child in element)
