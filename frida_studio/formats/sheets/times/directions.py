"""Which way a matrix's moves run: from row to column, or from column to row."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NoReturn

from frida_studio.formats.sheets.files.rows import Row, quoted
from frida_studio.formats.sheets.tables.captions import Captions
from frida_studio.formats.sheets.tables.table import Heading, Section, Table
from frida_studio.formats.sheets.times.tally import Tally
from frida_studio.formats.sheets.wording import phrases
from frida_studio.formats.sheets.wording.glossary import DIRECTIONS, MeaningNeededError, Question
from frida_studio.formats.sheets.wording.phrases import Direction
from frida_studio.formats.sheets.wording.quantities import UNIT_WORDS, is_blank
from frida_studio.formats.sheets.wording.statements import Statement, agreed

_NUMBERED = re.compile(r"Sheet|[^\W\d]* ?\d+")
"""The default name of a new sheet, in any language."""


def corner_of(table: Table, labels: int) -> str:
    """The text in a matrix's corner. `labels` is the column of the rows' stations."""
    return ", ".join(dict.fromkeys(filter(None, table.header.cells[: labels + 1])))


def direction_of(
    table: Table, labels: int, ends: list[Heading], section: Section, captions: Captions, tally: Tally
) -> Statement[Direction]:
    """A matrix's direction. It is from row to column by default, unless unknown text stands where a direction would."""
    header, corner = table.header, corner_of(table, labels)
    own = [*_stated_in(table, labels, ends), *captions.directions]
    found = agreed(header, "direction", own or captions.usual_directions)
    if not phrases.direction_stated(corner, is_corner=True):
        is_hint = not found and (phrases.end_named(corner) == "to" or phrases.hints_at_a_direction(corner))
        for column in reversed(header.own):
            if column <= labels and (is_hint or _is_unclear(header[column])):
                _ask(header, header.as_written(column), header.where(column))
    if found and own:
        return found
    # The corner is where a matrix says what it is. Where that is bare, a title or the sheet's name does.
    is_bare = set(phrases.words_in(corner)) <= UNIT_WORDS.keys()
    unclear = []
    for line in (*reversed(section.captions), *table.footnotes):
        if _is_unclear(line.text):
            unclear.append((line.text_as_written, line.where()))
            if heads_columns(line, table, labels):
                _ask(header, *unclear[-1])
        if not found and phrases.hints_at_a_direction(line.text):
            _ask(header, line.text_as_written, line.where())
    if not found and _is_unclear(tally.glossary.read(header.sheet)):
        unclear.append((header.sheet, "the sheet's name"))
    if unclear and is_bare:
        _ask(header, *unclear[0])
    if unclear and not found:
        tally.receipt.cautions.append(
            f"The matrix in {header.where()} was read from row to column. Check that {quoted(unclear[0][0])} does not "
            "say otherwise."
        )
    return found or Statement(Direction.ROW_TO_COLUMN, "")


def heads_columns(line: Row, table: Table, labels: int) -> bool:
    """Whether it stands right over the stations, unlike a title that a comma has split."""
    is_set_in = min(line.own) > labels or all(len(cell.split()) == 1 for cell in line.filled)
    return line.number == table.header.number - 1 and max(line.own) > labels and is_set_in


def _is_unclear(text: str) -> bool:
    return not (phrases.has_only_known_words(text) or _NUMBERED.fullmatch(text) or is_blank(text) or text == "\\")


def _ask(header: Row, text: str, place: str) -> NoReturn:
    raise MeaningNeededError(
        f"{header.path}, {place}: {quoted(text)} does not say whether the moves go from row to column (from/to) or "
        "from column to row (to/from), in words that are understood.",
        [Question(text, place, DIRECTIONS)],
    )


def _stated_in(table: Table, labels: int, ends: list[Heading]) -> list[Statement[Direction]]:
    """The directions stated by the corner, by a "to" above the columns, and by a "from" beside the rows."""
    header, corner, found = table.header, corner_of(table, labels), []
    if direction := phrases.direction_stated(corner, is_corner=True):
        found.append(Statement.at(direction, header.where(labels), corner))
    cells = [(row, heading.column) for heading in ends for row in table.body if heading.column in row.own]
    for line in table.sections[0].captions[-1:]:
        if line.number < header.number and max(line.own) > labels:
            is_pair = {phrases.end_named(cell) for cell in line.filled} >= {"from", "to"}
            cells += [(line, column) for column in line.own if column > labels or is_pair]
    for row, column in cells:
        if end := phrases.end_named(row[column]):
            is_usual = (end == "to") == (column > labels)
            direction = Direction.ROW_TO_COLUMN if is_usual else Direction.COLUMN_TO_ROW
            found.append(Statement.at(direction, row.where(column), row[column]))
    return found


def require_no_open_direction(directions: Mapping[Table, Statement[Direction]]) -> None:
    """Refuse a matrix that states no direction if another runs from column to row."""
    turned = next((each for each in directions.values() if each.value is Direction.COLUMN_TO_ROW), None)
    for table, direction in directions.items():
        if turned and not direction.source:
            table.header.fail(
                f"this matrix does not say which way its moves run, while for another {turned}. "
                "Write 'from \\ to' or 'to \\ from' in its corner."
            )
