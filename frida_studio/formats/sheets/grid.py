"""CSV and xlsx files as rows of trimmed text, in and out."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NoReturn

from frida_studio.errors import InputError
from frida_studio.formats.atomic import write_file
from frida_studio.formats.text import read_bytes, read_text

MAX_CELLS = 300_000
MAX_UNPACKED_BYTES = 24 * 2**20
SEPARATORS = "\t;,|"

Cell = str | float | None
_LIVE_IN_A_SPREADSHEET = re.compile(r"'*(?:\s*[=+\-@]|[\t\r]|[\d\s.,:/%e+-]+$|true$|false$)", re.IGNORECASE)
_END = "\0"


@dataclass(frozen=True)
class Row:
    """An xlsx number comes with four or more decimals unless it is whole, so it is never taken for thousands."""

    path: Path
    sheet: str
    number: int
    cells: tuple[str, ...]

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def place(self) -> str:
        return f"{self.path}, " + (f"sheet '{self.sheet}', " if self.sheet else "") + f"row {self.number}"

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self.place}: {cause}")


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """For comparing names whatever their letter case, spacing and composition of accents."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def words_in(text: str) -> list[str]:
    return re.findall(r"[a-z]+", folded(text))


def column_numbers(header: Row, wanted: Iterable[str]) -> dict[str, int]:
    """Of those of the wanted columns that the header has."""
    titles = [folded(cell) for cell in header.cells]
    columns = {title: titles.index(title) for title in wanted if title in titles}
    for title in columns:
        if titles.count(title) > 1:
            header.fail(f"there are several columns named '{title}'.")
    return columns


def read_rows(path: Path, is_header: Callable[[Row], bool]) -> list[Row]:
    """All rows that are not empty. A text file's separator is the one under which a header shows."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old or password-protected Excel file. Save it as .xlsx or CSV.")
    if data.startswith(b"PK\x03\x04") or (data and path.suffix.lower() == ".xlsx"):
        return _workbook_rows(path, data)
    text = read_text(path)
    if sum(map(text.count, "\n" + SEPARATORS)) > MAX_CELLS:
        raise InputError(f"{path}: the file has more than the limit of {MAX_CELLS:,} cells.")
    for separator in SEPARATORS:
        if separator in text:
            rows, fault = _text_rows(path, text, separator)
            if any(map(is_header, rows)):
                if fault:
                    raise InputError(fault)
                return rows
    return []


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


def _workbook_rows(path: Path, data: bytes) -> list[Row]:
    from openpyxl import load_workbook

    rows: list[Row] = []
    cells_seen = 0
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _require_moderate_size(path, archive)
        with warnings.catch_warnings(action="ignore"):
            workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = load_workbook(io.BytesIO(data), read_only=True)
            for sheet, written in zip(workbook.worksheets, formulas.worksheets, strict=True):
                for each in (sheet, written):
                    each.reset_dimensions()
                for number, (values, sources) in enumerate(zip(sheet.values, written.values, strict=True), start=1):
                    cells_seen += 1 + len(values)
                    if cells_seen > MAX_CELLS:
                        raise InputError(f"{path}: the workbook has more than the limit of {MAX_CELLS:,} cells.")
                    if not values:
                        continue
                    # A formula that has never been calculated shows as itself, and is refused as no number.
                    shown = (
                        source if value is None and not _gives_empty_text(source) else value
                        for value, source in zip(values, sources, strict=True)
                    )
                    rows.append(Row(path, sheet.title, number, tuple(map(_cell_text, shown))))
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{path}: this is not a readable xlsx workbook; it may be damaged or cut off.") from error
    return [row for row in rows if any(row.cells)]


def _require_moderate_size(path: Path, archive: zipfile.ZipFile) -> None:
    """Counting tags takes a moment, where parsing them would take many seconds."""
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"{path}: the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB.")
    parts = [archive.read(name) for name in archive.namelist() if name.endswith(".xml")]
    if any(sum(part.count(tag) for part in parts) > MAX_CELLS for tag in (b"<c ", b"<c>", b"<si>", b"<row")):
        raise InputError(f"{path}: the workbook has more than the limit of {MAX_CELLS:,} cells.")


def _gives_empty_text(source: object) -> bool:
    return isinstance(source, str) and '""' in source


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value:.6f}"
    return "" if value is None else str(value).strip()


def write_sheets(path: Path, sheets: dict[str, Sequence[Sequence[Cell]]], separator: str = ",") -> None:
    """As xlsx if the name says so. In a CSV file the sheets follow each other, an empty row apart."""
    if path.suffix.lower() == ".xlsx":
        write_file(path, _workbook(sheets))
        return
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    for number, rows in enumerate(sheets.values()):
        writer.writerows([[]] * bool(number) + [list(_csv_cells(row, separator)) for row in rows])
    write_file(path, text.getvalue().encode("utf-8-sig"))


def _csv_cells(row: Sequence[Cell], separator: str) -> Iterable[str]:
    """An apostrophe keeps text from being run as a formula, or turned into a number or a date."""
    for cell in row:
        if isinstance(cell, str):
            yield f"'{cell}" if _LIVE_IN_A_SPREADSHEET.match(cell) else cell
        else:
            yield "" if cell is None else str(cell).replace(".", "," if separator == ";" else ".")


def _workbook(sheets: dict[str, Sequence[Sequence[Cell]]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook, data = Workbook(), io.BytesIO()
    workbook.remove(workbook.worksheets[0])
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "B2"
        for number, row in enumerate(rows, start=1):
            for column, value in enumerate(row, start=1):
                cell = sheet.cell(
                    number, column, ILLEGAL_CHARACTERS_RE.sub(" ", value) if isinstance(value, str) else value
                )
                if isinstance(value, str):
                    cell.data_type, cell.font = "s", Font(bold=number == 1)
                    dimension = sheet.column_dimensions[get_column_letter(column)]
                    dimension.width = max(dimension.width, min(40, len(value) + 2))
    workbook.save(data)
    return data.getvalue()
