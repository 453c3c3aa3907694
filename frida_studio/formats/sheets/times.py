"""Reading measured travel times and task durations. A file may hold several tables, as matrices or as rows."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from frida_studio.errors import InputError
from frida_studio.formats.sheets.grid import Row, folded, read_rows
from frida_studio.formats.sheets.names import Directory, arm_in
from frida_studio.formats.sheets.quantities import Unit, time_ms, units_in
from frida_studio.geometry.travel import measured_ms
from frida_studio.model import OUT_OF_REACH, Arm, Project
from frida_studio.model.edits.times import Move, with_durations, with_travel_times
from frida_studio.planning.words import counted
from frida_studio.planning.workload import action_names

_TIME_TITLES = {"time", "duration", "travel", "measured", "ms", "s", "seconds", "milliseconds"}


class UnitNeededError(InputError):
    """The file does not say whether its times are seconds or milliseconds."""


class ArmNeededError(InputError):
    """The file does not say which arm a table is for."""


@dataclass
class MeasuredTimes:
    travel: dict[Move, int] = field(default_factory=dict)
    durations: dict[tuple[Arm, str], int] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{counted(len(self.travel), 'travel time')} and {counted(len(self.durations), 'task duration')}"

    def applied_to(self, project: Project) -> Project:
        """A time that the project already has keeps the positions at which it was first measured."""
        known = {(arm, *move): time for arm in Arm for move, time in measured_ms(project, arm).items()}
        fresh = {move: time for move, time in self.travel.items() if known.get(move) != time}
        return with_durations(with_travel_times(project, fresh) if fresh else project, self.durations)


def directories(project: Project) -> tuple[Directory, Directory]:
    """Of the stations and of the tasks."""
    stations = {station: project.station_name(station) for station in project.positions}
    return Directory("station", stations), Directory("task", action_names(project))


def read_times(path: Path, project: Project, unit: Unit | None = None, arm: Arm | None = None) -> MeasuredTimes:
    """`unit` and `arm` serve for tables that do not state their own."""
    reader = _Reader(project, unit, arm)
    rows = read_rows(path, reader.is_header)
    for captions, header, body in reader.tables(rows):
        reader.read_table(captions, header, body)
    if not any(map(reader.is_header, rows)):
        raise InputError(
            f"{path}: no table of times was found. One has the columns 'from', 'to' and 'time', or 'task' and 'time', "
            "or this project's stations along its first row and column."
        )
    if not reader.found.travel and not reader.found.durations:
        raise InputError(f"{path}: the tables hold no times.")
    return reader.found


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z]+", folded(text))


def _arms_in(text: str) -> set[Arm]:
    return {arm for arm in Arm if arm in _words(text) or f"rob_{arm[0]}" in folded(text)}


class _Reader:
    def __init__(self, project: Project, unit: Unit | None, arm: Arm | None) -> None:
        self.stations, self.tasks = directories(project)
        self.unit, self.arm = unit, arm
        self.found = MeasuredTimes()

    def is_header(self, row: Row) -> bool:
        return self._lists_rows(row) or self._heads_matrix(row)

    def _lists_rows(self, row: Row) -> bool:
        titles = set(map(folded, row.cells)) - {""}
        return {"from", "to"} <= titles or ("task" in titles and len(titles) > 1)

    def _heads_matrix(self, row: Row) -> bool:
        first = next((column for column, cell in enumerate(row.cells) if self.stations.knows(cell)), 0)
        rest = [cell for cell in row.cells[first:] if cell]
        known = sum(map(self.stations.knows, rest))
        return (
            first > 0
            and 2 * known >= len(rest)
            and not any(re.match(r"[-−+]?[\d.,]+\s*m?s?$", cell) for cell in rest if not self.stations.knows(cell))
        )

    def _is_caption(self, row: Row) -> bool:
        filled = [cell for cell in row.cells if cell]
        return len(filled) == 1 and not self.stations.knows(filled[0]) and not self.tasks.knows(filled[0])

    def tables(self, rows: list[Row]) -> Iterator[tuple[list[str], Row, list[Row]]]:
        """Each header with its rows, and with what is written above it, the nearest first."""
        captions: list[str] = []
        titles: list[str] = []
        table: tuple[list[str], Row, list[Row]] | None = None
        for number, row in enumerate(rows):
            if number and row.sheet != rows[number - 1].sheet:
                yield from [table] if table else ()
                table, captions, titles = None, [], []
            if self._lists_rows(row) or (self._heads_matrix(row) and not self._continues(table, row)):
                yield from [table] if table else ()
                titles = titles if table else captions
                table, captions = ([*reversed(captions), row.sheet, *titles], row, []), []
            elif table is None or self._is_caption(row):
                captions.append(" ".join(row.cells))
            else:
                table[2].append(row)
        yield from [table] if table else ()

    def _continues(self, table: tuple[list[str], Row, list[Row]] | None, row: Row) -> bool:
        """A row whose times are left empty, such as "left, Tray 1, Tray 2", looks like the head of a matrix."""
        if table is None:
            return False
        filled = [cell for cell in row.cells if cell]
        return len(filled) == 1 or (self._lists_rows(table[1]) and sum(map(self.stations.knows, filled)) <= 2)

    def read_table(self, captions: list[str], header: Row, body: list[Row]) -> None:
        if self._lists_rows(header):
            self._read_list(captions, header, body)
        else:
            self._read_matrix(captions, header, body)

    def _read_matrix(self, captions: list[str], header: Row, body: list[Row]) -> None:
        corner = min((next(column for column, cell in enumerate(row.cells) if cell) for row in body), default=0)
        captions = [" ".join(header.cells[: corner + 1]), *captions]
        targets = {
            column: self.stations.find(header, cell)
            for column, cell in enumerate(header.cells)
            if column > corner and cell
        }
        for row in body:
            origin = self.stations.find(row, row[corner])
            self._require_heading(row, {corner, *targets})
            times = {
                target: time
                for column, target in targets.items()
                if (time := self._time(row, column, captions)) is not None
            }
            others = [times.get(target) for target in targets.values() if target != origin]
            if len(others) > 1 and set(others) == {OUT_OF_REACH}:
                times.setdefault(origin, OUT_OF_REACH)
            for target, time in times.items():
                self._note(self.found.travel, (self._arm(header, captions), origin, target), time, row)

    def _read_list(self, captions: list[str], header: Row, body: list[Row]) -> None:
        titles = [folded(cell) for cell in header.cells]
        column = {
            title: titles.index(title) if title in titles else None for title in ("arm", "from", "to", "task", "unit")
        }
        timed = [
            number
            for number, words in enumerate(map(_words, titles))
            if words
            and number not in column.values()
            and words[0] in _TIME_TITLES | set(Arm)
            and not {"estimate", "estimated"} & set(words)
        ]
        if not timed:
            header.fail("no column holds times: name it 'time', or name two 'left' and 'right'.")
        for row in body:
            self._require_heading(row, {number for number, title in enumerate(titles) if title})
            is_task = column["from"] is None or bool(row[column["task"]])
            key = (
                (self.tasks.find(row, row[column["task"]]),)
                if is_task
                else tuple(self.stations.find(row, row[column[end]]) for end in ("from", "to"))
            )
            for number in timed:
                near = [row[column["unit"]], header[number], *captions]
                if (time := self._time(row, number, near)) is None:
                    continue
                if is_task and time == 0:
                    row.fail("a task cannot take no time. Leave the cell empty to keep the estimate.")
                arm = self._arm(header, near) if column["arm"] is None else arm_in(row, row[column["arm"]])
                self._note(self.found.durations if is_task else self.found.travel, (arm, *key), time, row)

    def _require_heading(self, row: Row, headed: set[int]) -> None:
        for column, cell in enumerate(row.cells):
            if column not in headed and re.fullmatch(r"-?[\d.,]+", cell):
                row.fail(
                    f"'{cell[:40]}' stands in column {column + 1}, which has no heading. Has a decimal comma split a time?"
                )

    def _time(self, row: Row, column: int, captions: list[str]) -> int | None:
        """None for an empty cell."""
        if not row[column]:
            return None
        stated = next((units for units in map(units_in, captions) if units), set())
        if len(stated) == 1 and self.unit not in (None, *stated):
            row.fail(f"the file gives its times in {stated.pop()}, but {self.unit} was asked for.")
        try:
            time = time_ms(row[column], stated.pop() if len(stated) == 1 else self.unit)
        except ValueError as error:
            raise InputError(f"{row.place}, column {column + 1}: {error}.") from error
        if time is None:
            raise UnitNeededError(
                f"{row.place}: the file does not say whether '{row[column]}' is seconds or milliseconds."
            )
        return time

    def _arm(self, header: Row, captions: list[str]) -> Arm:
        stated = next((arms for arms in map(_arms_in, captions) if len(arms) == 1), None)
        if stated:
            return stated.pop()
        if self.arm is None:
            raise ArmNeededError(f"{header.place}: the file does not say which arm this table is for.")
        return self.arm

    def _note(self, table: dict[Any, int], key: tuple[Any, ...], time: int, row: Row) -> None:
        if table.setdefault(key, time) != time:
            row.fail(f"this time was already given as {table[key]} ms, and is now {time} ms.")
