"""A workbook's sheets as they look on the screen: a merged cell fills its range, and what is hidden is left out."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field

from frida_studio.formats.sheets.files.rows import MAX_CELLS, Book, Row, in_sheet, numbered, quoted, too_many_cells

HOURS_AND_MINUTES = "(h:mm)"
"""The mark that follows a clock time which is shown without seconds."""
MAX_COLUMNS = 16_384


@dataclass
class Page:
    """One sheet of a workbook as it is stored. Rows count from 1 and columns from 0."""

    name: str
    is_hidden: bool = False
    cells: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    merges: list[tuple[range, range]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck_out: set[tuple[int, int]] = field(default_factory=set)


def number_text(value: float, shown_beside: str = "") -> str:
    """A number as text, with the unit that the cell's format shows, if any."""
    digits = f"{value:.0f}" if float(value).is_integer() else f"{value:.6f}"
    unit = re.fullmatch(r"m?s|m?secs?|seconds|min|minutes|%", shown_beside.strip().lower())
    return f"{digits} {unit[0]}" if unit else digits


def clock_text(seconds: float, shows_seconds: bool) -> str:
    minutes, milliseconds = divmod(round(abs(seconds) * 1000), 60_000)
    start = f"{'-' * (seconds < 0)}{minutes // 60}:{minutes % 60:02}"
    return f"{start}:{milliseconds / 1000:06.3f}" if shows_seconds or milliseconds else f"{start} {HOURS_AND_MINUTES}"


def add_page(book: Book, page: Page) -> None:
    if page.is_hidden:
        book.unseen.append(f"sheet '{page.name}', which is hidden")
        return
    copies = _spread_merges(book, page)
    _note_unseen(book, page)
    for number, cells in sorted(page.cells.items()):
        if number not in page.hidden_rows and (number, min(cells)) not in page.struck_out:
            shown = (
                "" if column in page.hidden_columns or (number, column) in page.struck_out else cells.get(column, "")
                for column in range(max(cells) + 1)
            )
            row = Row(book.path, page.name, number, tuple(shown), frozenset(copies[number]))
            if row.own:
                book.rows.append(row)


def _spread_merges(book: Book, page: Page) -> dict[int, set[int]]:
    """Copy each merged cell's text over its range. Returns the columns that each row gained."""
    numbers, copies = sorted(page.cells), defaultdict(set)
    width, spread = 1 + max(map(max, page.cells.values()), default=0), 0
    for rows, columns in page.merges:
        if text := page.cells.get(rows.start, {}).get(columns.start):
            for number in numbers[bisect_left(numbers, rows.start) : bisect_left(numbers, rows.stop)]:
                for column in range(columns.start, min(columns.stop, width)):
                    if (spread := spread + 1) > MAX_CELLS:
                        raise too_many_cells(book.path)
                    if (number, column) != (rows.start, columns.start):
                        page.cells[number][column] = text
                        copies[number].add(column)
    return copies


def _note_unseen(book: Book, page: Page) -> None:
    """Note the hidden and struck-out rows, columns and cells. A row whose first cell is struck out is so as a whole."""
    sheet = in_sheet(page.name)
    used = {column for cells in page.cells.values() for column in cells}
    struck_rows = {number for number, column in page.struck_out if column == min(page.cells[number])}
    for noun, numbers, state in (
        ("row", page.hidden_rows & page.cells.keys(), "hidden"),
        ("column", {column + 1 for column in page.hidden_columns & used}, "hidden"),
        ("row", struck_rows, "struck out"),
    ):
        if numbers:
            book.unseen.append(f"{sheet}{numbered(noun, numbers)}, which {'are' if len(numbers) > 1 else 'is'} {state}")
    book.unseen += [
        f"{sheet}row {number}, column {column + 1} {quoted(page.cells[number][column])}, which is struck out"
        for number, column in sorted(page.struck_out)
        if number not in struck_rows
    ]
