"""Telling the heads and the rows of tables of times from the text around them."""

from __future__ import annotations

from itertools import pairwise

from frida_studio.formats.sheets.files.rows import Row, folded
from frida_studio.formats.sheets.tables.finding import TableFinder
from frida_studio.formats.sheets.tables.table import Table
from frida_studio.formats.sheets.wording.headings import ColumnRole, labels_an_aside, role_of
from frida_studio.formats.sheets.wording.phrases import arms_named
from frida_studio.formats.sheets.wording.quantities import is_blank, looks_like_time

_KEYS = (ColumnRole.TASK, ColumnRole.FROM, ColumnRole.TO)


class TimeTableFinder(TableFinder):
    COLUMNS = ("task", "from", "to", "arm", "time", "left", "right")

    def heads_list(self, row: Row) -> bool:
        if len(row.own) < 2 or any(map(looks_like_time, row.filled)):
            return False
        names = [cell for cell in row.filled if self.knows(cell)]
        if names and (arms_named(row.filled[0]) or ColumnRole.UNKNOWN in map(role_of, names)):
            return False
        # Stations may be called "Source" and "Target".
        roles = {role_of(cell) for cell in row.filled if cell not in names or folded(cell) in _KEYS}
        return ColumnRole.TASK in roles or {ColumnRole.FROM, ColumnRole.TO} <= roles

    def heads_matrix(self, row: Row, current: Table | None = None) -> bool:
        """Whether the row heads a matrix: a corner, then mostly stations and no times. Some may be misspelt."""
        first = self.first_station(row)
        if first is None or (current and self._continues(current, row)):
            return False
        unknown = {column: cell for column, cell in row.own.items() if not self.stations.knows(cell)}
        if any(looks_like_time(cell) for column, cell in unknown.items() if column > min(row.own)):
            return False
        odd = [cell for column, cell in unknown.items() if column > first and role_of(cell) is ColumnRole.UNKNOWN]
        return len(odd) <= len(row.own) - len(unknown)

    def first_station(self, row: Row) -> int | None:
        """The column of the row's first station, if there is room for a corner before it."""
        return next((column for column, cell in row.own.items() if self.stations.knows(cell)), None) or None

    def _continues(self, table: Table, row: Row) -> bool:
        """Whether the row continues the current table. "left, Tray 1, Tray 2" only looks like the head of a matrix."""
        stations = [column for column, cell in row.own.items() if self.stations.knows(cell)]
        if table.is_matrix:
            return len(row.own) == 1 or stations[0] < (self.first_station(table.header) or 0)
        roles = {column: role_of(table.header[column]) for column in row.own}
        is_move = (
            len(table.header.own) > 2
            and roles[stations[0]] in (ColumnRole.FROM, ColumnRole.TO)
            and all(
                roles[at] not in (ColumnRole.TIME, ColumnRole.AVERAGE) or looks_like_time(row[at]) for at in stations
            )
            and all(arms_named(row[column]) for column, role in roles.items() if role is ColumnRole.ARM)
        )
        return is_move or len(row.own) == 1 or any(map(self.tasks.knows, row.filled))

    def is_entry(self, table: Table, row: Row) -> bool:
        if table.is_matrix:
            keys = row.cells[: self.first_station(table.header)]
        else:
            keys = tuple(row[column] for column, title in table.header.own.items() if role_of(title) in _KEYS)
        if any(map(self.knows, keys)):
            return True
        label = next((key for key in keys if not is_blank(key)), row.filled[0])
        is_aside = (labels_an_aside(label) or labels_an_aside(row.filled[0])) and not self._is_misspelt(label)
        if is_aside or not any(map(looks_like_time, row.filled)):
            return False
        follows_an_entry = any(self.knows(cell) for last in table.sections[-1].rows[-1:] for cell in last.filled)
        return any(keys) or not (follows_an_entry and _adds_up(table, row))

    def _is_misspelt(self, text: str) -> bool:
        return self.stations.resembles(text) or self.tasks.resembles(text)

    def is_stray_entry(self, row: Row) -> bool:
        return any(map(self.knows, row.filled)) and any(map(looks_like_time, row.filled))

    def stands_alone(self, rows: list[Row]) -> bool:
        return any(
            (self.heads_matrix(head) and self.stations.knows(row.filled[0]) and min(row.own) < max(head.own))
            or (self.heads_list(head) and ColumnRole.TIME in map(role_of, head.filled))
            for head, row in pairwise(rows)
        )


def _adds_up(table: Table, row: Row) -> bool:
    """Whether it is a row of totals that has no label."""

    def number(text: str) -> float:
        return 0 if is_blank(text) else float(text.replace(",", "."))

    if len(body := table.body) < 2:
        return False
    try:
        return all(abs(sum(number(each[at]) for each in body) - number(cell)) < 0.051 for at, cell in row.own.items())
    except ValueError:
        return False
