"""Files as rows of trimmed text, in and out."""

from __future__ import annotations

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from frida_studio.errors import InputError
from frida_studio.formats.atomic import write_file
from frida_studio.formats.sheets.files.logs import without_torn_rows
from frida_studio.formats.sheets.files.ods import ods_pages
from frida_studio.formats.sheets.files.ooxml import escaped
from frida_studio.formats.sheets.files.pages import add_page
from frida_studio.formats.sheets.files.rows import MAX_CELLS, Book, Row, folded, too_many_cells
from frida_studio.formats.sheets.files.xlsx import xlsx_pages
from frida_studio.formats.text import decoded, encoding_of, read_bytes

MAX_UNPACKED_BYTES = 24 * 2**20
SEPARATORS = "\t;,|"

CellValue = str | float | None
Sheets = dict[str, Sequence[Sequence[CellValue]]]

_LIVE_IN_A_SPREADSHEET = re.compile(r"'*(?:\s*[=+\-@]|[\t\r]|[\d\s.,:/%e+-]+$|true$|false$)", re.IGNORECASE)
_END = "\0"


def read_book(path: Path, is_header: Callable[[Row], bool], names: Sequence[str]) -> Book:
    """Read a CSV, xlsx or ods file as rows.

    For CSV, `is_header` and `names` help to find the separator, and `names` the code page.
    """
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old or password-protected Excel file. Save it as .xlsx or CSV.")
    if data.startswith(b"PK\x03\x04") or (data and path.suffix.lower() in (".xlsx", ".ods")):
        return _read_workbook(path, data)
    encoding = encoding_of(path, data, names)
    text = decoded(path, data, encoding)
    if re.match(r"\s*(?:<\?xml|<!doctype|<html|<table|%PDF|\{\s*[\"\\])", text, re.IGNORECASE):
        raise InputError(f"{path}: this is a document of another kind, not a sheet. Save its table as .xlsx or CSV.")
    if sum(map(text.count, "\n" + SEPARATORS)) > MAX_CELLS:
        raise too_many_cells(path)
    text, torn = without_torn_rows(re.sub(r'^"?sep=.?"?(?=\n)', "", text))
    readings = {each: _text_rows(path, text, each) for each in SEPARATORS if each in text or each == ","}
    known = set(map(folded, names))

    def merit(separator: str) -> tuple[int, int, int]:
        rows = readings[separator][0]
        headings = sum(len(row.own) for row in rows if is_header(row))
        return (
            headings,
            0 if headings else sum(folded(cell) in known for row in rows for cell in row.filled),
            text.count(separator),
        )

    separator = max(readings, key=merit)
    rows, fault = readings[separator]
    if fault:
        raise InputError(fault)
    return Book(path, rows, torn, separator, "" if encoding.startswith("utf") else encoding.upper())


def _trimmed(text: str) -> str:
    text = text.strip()
    return text[1:] if text.startswith("'") and _LIVE_IN_A_SPREADSHEET.match(text[1:]) else text


def _text_rows(path: Path, text: str, separator: str) -> tuple[list[Row], str | None]:
    """The rows, and the fault that ended them early, if any. A quotation that is never closed swallows the end mark."""
    rows: list[Row] = []
    number = 0
    try:
        lines = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=separator, skipinitialspace=True)
        for number, cells in enumerate(lines, start=1):
            if cells == [_END]:
                return rows, None
            if any(trimmed := tuple(map(_trimmed, cells))):
                rows.append(Row(path, "", number, trimmed))
    except csv.Error:
        return rows, f"{path}, row {number + 1}: a cell is far too long. A quotation mark may be missing."
    return rows, f"{path}, row {number}: a quotation mark is never closed. The file may be cut off."


def _read_workbook(path: Path, data: bytes) -> Book:
    book, kind = Book(path), "ods" if path.suffix.lower() == ".ods" else "xlsx"
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _require_readable(path, archive)
            kind = "ods" if "content.xml" in archive.namelist() else "xlsx"
            pages = ods_pages(path, archive) if kind == "ods" else xlsx_pages(path, archive)
    except InputError:
        raise
    except Exception as error:
        cause = "it may be damaged or cut off" if data.startswith(b"PK") else "if it is text, let its name end in .csv"
        raise InputError(f"{path}: this is not a readable {kind} workbook; {cause}.") from error
    for page in pages:
        add_page(book, page)
    return book


def _require_readable(path: Path, archive: zipfile.ZipFile) -> None:
    names = archive.namelist()
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"{path}: the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB.")
    if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise InputError(f"{path}: this file is protected by a password. Save it without one.")
    if "content.xml" not in names and not any(re.fullmatch(r"xl/(?!styles).*\.xml", name) for name in names):
        raise InputError(f"{path}: this is an archive or a document of another kind. Save the sheet as .xlsx or CSV.")
    if "xl/workbook.bin" in names:
        raise InputError(f"{path}: this is a binary Excel workbook. Save it as .xlsx or CSV.")


def write_sheets(path: Path, sheets: Sheets, separator: str = ",") -> None:
    """Write sheets as xlsx if the name says so, and otherwise as CSV, one after the other and an empty row apart."""
    if path.suffix.lower() == ".xlsx":
        write_file(path, _workbook(sheets))
        return
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    for number, rows in enumerate(sheets.values()):
        writer.writerows([[]] * bool(number) + [list(_csv_cells(row, separator)) for row in rows])
    write_file(path, text.getvalue().encode("utf-8-sig"))


def _csv_cells(row: Sequence[CellValue], separator: str) -> Iterable[str]:
    """A row as CSV cells. An apostrophe keeps text from being run as a formula, or turned into a number or a date."""
    for cell in row:
        if isinstance(cell, str):
            yield f"'{cell}" if _LIVE_IN_A_SPREADSHEET.match(cell) else cell
        else:
            yield "" if cell is None else str(cell).replace(".", "," if separator == ";" else ".")


def _workbook(sheets: Sheets) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook, data = Workbook(), io.BytesIO()
    workbook.remove(workbook.worksheets[0])
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "B2"
        for number, row in enumerate(rows, start=1):
            for column, value in enumerate(row, start=1):
                cell = sheet.cell(number, column, escaped(value) if isinstance(value, str) else value)
                if isinstance(value, str):
                    cell.data_type, cell.font = "s", Font(bold=number == 1)
                    dimension = sheet.column_dimensions[get_column_letter(column)]
                    dimension.width = max(dimension.width, min(40, len(value) + 2))
    workbook.save(data)
    return data.getvalue()
