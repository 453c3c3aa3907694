"""A table of a sheet: its head of one or two rows, its body, and the lines around it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from frida_studio.formats.sheets.files.rows import Row, quoted
from frida_studio.formats.sheets.wording.headings import ColumnRole, arms_in, role_of
from frida_studio.formats.sheets.wording.phrases import units_in
from frida_studio.formats.sheets.wording.quantities import is_blank

_SELF_EXPLAINED = (
    ColumnRole.FROM,
    ColumnRole.TO,
    ColumnRole.TASK,
    ColumnRole.STATION,
    ColumnRole.STEP,
    ColumnRole.PRODUCT,
    ColumnRole.NOTE,
    ColumnRole.NUMBER,
)


@dataclass(frozen=True)
class Heading:
    column: int
    parts: tuple[tuple[Row, str], ...]
    """The heading's text from each row of the head, top down."""
    row: Row
    """The main row of the head."""

    @cached_property
    def title(self) -> str:
        return " ".join(text for _, text in self.parts)

    @cached_property
    def role(self) -> ColumnRole:
        own = role_of(self.row[self.column])
        return own if own in _SELF_EXPLAINED else role_of(self.title)

    @property
    def as_written(self) -> str:
        """The text by which the user explains the column: its lowest unknown part, or else its lowest."""
        written = [(row.as_written(self.column), text) for row, text in self.parts if row[self.column]]
        unknown = [each for each in written if role_of(each[1]) is ColumnRole.UNKNOWN]
        return (unknown or written)[-1][0] if written else f"column {self.column + 1}"

    @property
    def name(self) -> str:
        return f"column {self.column + 1} {quoted(self.title) if self.parts else 'without a heading'}"


@dataclass(eq=False)
class Section:
    """Rows with no line of text between them."""

    captions: list[Row]
    rows: list[Row] = field(default_factory=list)


@dataclass(eq=False)
class Table:
    header: Row
    sections: list[Section]
    """The table's sections. The first one's captions include the lines above the head."""
    is_matrix: bool
    upper: Row | None = None
    lower: Row | None = None
    footnotes: list[Row] = field(default_factory=list)

    @property
    def body(self) -> list[Row]:
        return [row for section in self.sections for row in section.rows]

    @property
    def lines(self) -> list[Row]:
        """Its captions and footnotes."""
        return [*(line for section in self.sections for line in section.captions), *self.footnotes]

    def values(self, column: int) -> list[str]:
        return [row[column] for row in self.body if not is_blank(row[column])]

    def headings(self) -> list[Heading]:
        """The headings of all columns that have a heading or any content."""
        head = [row for row in (self.upper, self.header, self.lower) if row]
        columns = {column for row in (*head, *self.body) for column in row.own}
        return [Heading(column, _parts(head, column), self.header) for column in sorted(columns)]


def _parts(head: list[Row], column: int) -> tuple[tuple[Row, str], ...]:
    parts: dict[str, Row] = {}
    for row, below in zip(head, [*head[1:], None], strict=True):
        if text := row[column] or (below and _reaching_over(row, below, column)):
            parts.setdefault(text, row)
    return tuple((row, text) for text, row in parts.items())


def _reaching_over(row: Row, below: Row, column: int) -> str:
    """The upper heading that spans this column from its left, as a CSV file keeps only a merged range's first cell."""
    start = next((each for each in range(column, -1, -1) if row[each]), column)
    grouped = [
        ColumnRole.TIME,
        ColumnRole.AVERAGE,
        *([ColumnRole.TASK, ColumnRole.STATION, ColumnRole.STEP] if arms_in(row[start]) else []),
    ]
    is_group = role_of(below[column]) in grouped and all(below[each] for each in range(start, column))
    is_unit_only = units_in(below[column]) and not arms_in(below[column]) and not arms_in(row[start])
    return row[start] if is_group and not is_unit_only else ""
