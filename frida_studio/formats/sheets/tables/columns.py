"""Which column of a table is which, and what becomes of the others."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby

from frida_studio.formats.sheets.files.rows import Row, folded, in_sheet, quoted
from frida_studio.formats.sheets.receipt import Receipt
from frida_studio.formats.sheets.tables.table import Heading, Table
from frida_studio.formats.sheets.wording.glossary import ARMS, NOTE, MeaningNeededError, Question
from frida_studio.formats.sheets.wording.headings import ColumnRole, arms_in, is_known, spelling_hint
from frida_studio.formats.sheets.wording.phrases import arms_named
from frida_studio.formats.sheets.wording.quantities import is_blank, looks_like_time
from frida_studio.formats.sheets.wording.statements import Statement
from frida_studio.model import Arm
from frida_studio.planning.words import counted, listed


def choose(table: Table, headings: list[Heading], role: ColumnRole, suits: Callable[[str], object]) -> Heading | None:
    """The column for a role: the one with exactly that name, or else with a synonym, by its content if need be."""
    candidates = [heading for heading in headings if heading.role is role]
    require_distinct(candidates)
    exact = [heading for heading in candidates if folded(heading.title) == role]
    suitable = [heading for heading in candidates if any(map(suits, table.values(heading.column)))]
    return next(iter(exact or suitable or (candidates if role is not ColumnRole.ARM else [])), None)


def require_distinct(headings: list[Heading]) -> None:
    seen: dict[str, Heading] = {}
    for heading in headings:
        if (first := seen.setdefault(folded(heading.title), heading)) is not heading:
            heading.row.fail(
                f"there are several columns named {quoted(heading.title)}: {first.column + 1} and {heading.column + 1}."
            )


def column_question(table: Table, heading: Heading, choices: tuple[str, ...]) -> Question:
    sample = listed(map(quoted, dict.fromkeys(filter(None, (row[heading.column] for row in table.body)))), 3)
    return Question(heading.as_written, f"{heading.row.where(heading.column)}, with {sample}", (*choices, NOTE))


def require_understood(table: Table, headings: list[Heading], choices: tuple[str, ...], why: str) -> None:
    """Raise `MeaningNeededError` for those of the columns that hold anything."""
    if filled := [heading for heading in headings if any(row[heading.column] for row in table.body)]:
        first, others = filled[0], listed(each.name for each in filled[1:])
        content = "numbers" if any(map(looks_like_time, table.values(first.column))) else "text"
        raise MeaningNeededError(
            f"{table.header.place()}: {first.name} holds {content} that {why}, and "
            f"{'its heading is not understood' if first.parts else 'nothing says what it is'}."
            f"{spelling_hint(first.title)}{f' The same goes for {others}.' if others else ''}",
            (column_question(table, heading, choices) for heading in filled),
        )


def is_unclear(heading: Heading, arm_column: ArmColumn) -> bool:
    """Whether an unread column needs explaining. One headed like a column of arms does, unless another is that."""
    if heading.role is ColumnRole.ARM:
        return arm_column.heading is None
    return heading.role is not ColumnRole.NOTE and not is_known(heading.title)


class ArmColumn:
    """The column that says whose each row is, if the table has one."""

    def __init__(self, table: Table, headings: list[Heading], first_key: int) -> None:
        of_arms = [
            heading
            for heading in headings
            if heading.role in (ColumnRole.UNKNOWN, ColumnRole.ARM)
            and (values := table.values(heading.column))
            and all(map(arms_named, values))
        ]
        in_margin = (heading for heading in of_arms if not heading.parts and heading.column < first_key)
        self.heading = choose(table, headings, ColumnRole.ARM, arms_named) or next(in_margin, None)
        self._carried: dict[int, Row] = {}
        self._is_mixed = False
        has_column_per_arm = any(heading.role is ColumnRole.TIME and arms_in(heading.title) for heading in headings)
        if self.heading is None and of_arms and not has_column_per_arm:
            raise MeaningNeededError(
                f"{table.header.place()}: {of_arms[0].name} holds arms, but may not say whose the rows are.",
                [column_question(table, of_arms[0], ("arm",))],
            )
        if self.heading:
            _require_arms(table.body, self.heading.column)
            self._carry_down(table.body, self.heading.column)

    def _carry_down(self, rows: list[Row], column: int) -> None:
        """Let an arm that is written once hold for the rows below it. That is what a CSV file keeps of merged cells."""
        written = [arms_named(row[column]) for row in rows if row[column]]
        self._is_mixed = len(set(written)) > 1
        if self._is_mixed and len(written) == len(list(groupby(written))) and rows[0][column]:
            for row in rows:
                if row[column]:
                    top = row
                self._carried[row.number] = top

    def statements(self, row: Row) -> list[Statement[Arm]]:
        """A statement for each arm that the row is for."""
        if self.heading is None:
            return []
        source, column = self._carried.get(row.number, row), self.heading.column
        if is_blank(source[column]):
            return []
        return [Statement.at(arm, source.where(column), source[column]) for arm in arms_named(source[column])]

    def require_no_gap(self, row: Row) -> None:
        """Refuse a row without an arm if the column names both arms elsewhere."""
        if self._is_mixed:
            row.fail("the arm is missing: write left or right.")

    def describe(self, row: Row) -> str:
        assert self.heading
        return self.heading.name + (", where each arm stands above its rows" if not row[self.heading.column] else "")


def _require_arms(rows: list[Row], column: int) -> None:
    if odd := [row for row in rows if not is_blank(row[column]) and not arms_named(row[column])]:
        first = {row.as_written(column): row for row in reversed(odd)}
        raise MeaningNeededError(
            f"{odd[0].place()}: {quoted(odd[0][column])} is no arm.",
            [Question(text, row.where(column), ARMS) for text, row in first.items()][::-1],
        )


def pass_over(table: Table, heading: Heading, receipt: Receipt) -> None:
    if values := table.values(heading.column):
        numbers = sum(map(looks_like_time, values))
        content = counted(numbers, "number") if numbers else f"text such as {quoted(values[0])}"
        what = "which counts the repeats" if heading.role is ColumnRole.PRODUCT else f"with {content}"
        receipt.passed_over.append(f"{in_sheet(heading.row.sheet)}row {heading.row.number}, {heading.name}, {what}")
