"""Finding the tables of times among a file's rows, and the captions that go with each."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from frida_studio.formats.sheets.grid import Row, folded
from frida_studio.formats.sheets.names import Directory, arms_in
from frida_studio.formats.sheets.quantities import units_in

_LIKE_A_TIME = re.compile(r"[-−+]?[\d.,]+\s*m?s?")


@dataclass
class Table:
    header: Row
    captions: list[str]
    """What may state its arm and unit, the nearest first: the lines above it, its sheet's name, the sheet's title."""
    body: list[Row] = field(default_factory=list)

    @property
    def is_list(self) -> bool:
        """With a row for each move or task. Any other table is a from/to matrix."""
        return _heads_list(self.header)


def _heads_list(row: Row) -> bool:
    titles = set(map(folded, row.filled))
    return {"from", "to"} <= titles or ("task" in titles and len(titles) > 1)


@dataclass(frozen=True)
class TableFinder:
    stations: Directory
    tasks: Directory

    def is_header(self, row: Row) -> bool:
        return _heads_list(row) or self._heads_matrix(row)

    def tables(self, rows: Iterable[Row]) -> Iterator[Table]:
        for _, sheet in groupby(rows, key=lambda row: row.sheet):
            yield from self._tables_of_sheet(sheet)

    def _tables_of_sheet(self, rows: Iterable[Row]) -> list[Table]:
        tables: list[Table] = []
        above: list[str] = []
        for row in rows:
            current = tables[-1] if tables else None
            if self.is_header(row) and not (current and self._continues(current, row)):
                tables.append(Table(row, [*reversed(above), row.sheet, *(tables[0].captions if tables else ())]))
            elif current is None or self._is_caption(row):
                above.append(" ".join(row.filled))
                continue
            elif any(arms_in(line) or units_in(line) for line in above):
                # A line such as "Right arm" between the rows begins a new table under the same header.
                tables.append(Table(current.header, [*reversed(above), *current.captions], [row]))
            else:
                current.body.append(row)
            above = []
        return tables

    def _heads_matrix(self, row: Row) -> bool:
        """After a corner come mostly stations, and no times. A misspelt station must not hide the table."""
        first = next((column for column, cell in enumerate(row.cells) if cell and self.stations.knows(cell)), 0)
        if first == 0:
            return False
        headings = [cell for cell in row.cells[first:] if cell]
        unknown = [cell for cell in headings if not self.stations.knows(cell)]
        return 2 * len(unknown) <= len(headings) and not any(map(_LIKE_A_TIME.fullmatch, unknown))

    def _continues(self, table: Table, row: Row) -> bool:
        """A row whose times are left empty, such as "left, Tray 1, Tray 2", only looks like the head of a matrix."""
        if _heads_list(row):
            return False
        return len(row.filled) == 1 or (table.is_list and sum(map(self.stations.knows, row.filled)) <= 2)

    def _is_caption(self, row: Row) -> bool:
        first, *others = row.filled
        return not others and not self.stations.knows(first) and not self.tasks.knows(first)
