"""Reading measured travel times and task durations. A file may hold several tables, as matrices or as rows."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from frida_studio.errors import InputError
from frida_studio.formats.sheets.files.grid import read_book
from frida_studio.formats.sheets.receipt import Receipt
from frida_studio.formats.sheets.tables.captions import captions_of, note_unused, require_known_unit
from frida_studio.formats.sheets.times.directions import require_no_open_direction
from frida_studio.formats.sheets.times.finding import TimeTableFinder
from frida_studio.formats.sheets.times.lists import read_list
from frida_studio.formats.sheets.times.matrices import read_matrix
from frida_studio.formats.sheets.times.tally import Tally, described
from frida_studio.formats.sheets.wording.glossary import Glossary
from frida_studio.formats.sheets.wording.names import Directory
from frida_studio.formats.sheets.wording.quantities import Unit
from frida_studio.formats.sheets.wording.statements import Answer
from frida_studio.geometry.travel import measured_ms
from frida_studio.model import Arm, Project
from frida_studio.model.edits.times import MoveKey, with_durations, with_travel_times
from frida_studio.planning.compiling.workload import action_names


@dataclass
class MeasuredTimes:
    travel: dict[MoveKey, int] = field(default_factory=dict)
    durations: dict[tuple[Arm, str], int] = field(default_factory=dict)
    receipt: Receipt = field(default_factory=Receipt, compare=False, repr=False)

    def __str__(self) -> str:
        return described(len(self.travel), len(self.durations))

    def applied_to(self, project: Project) -> Project:
        """The project with these times. One that it has already keeps the positions at which it was first measured."""
        known = {(arm, *move): time for arm in Arm for move, time in measured_ms(project, arm).items()}
        fresh = {move: time for move, time in self.travel.items() if known.get(move) != time}
        return with_durations(with_travel_times(project, fresh) if fresh else project, self.durations)


def directories(project: Project) -> tuple[Directory, Directory]:
    """The directories of the stations and of the tasks."""
    stations = {station: project.station_name(station) for station in project.positions}
    return Directory("station", stations), Directory("task", action_names(project))


def read_times(
    path: Path,
    project: Project,
    unit: Unit | None = None,
    arm: Arm | None = None,
    *,
    by_flags: bool = False,
    meanings: Iterable[tuple[str, str]] = (),
) -> MeasuredTimes:
    """Read a sheet of measured times. `unit` and `arm` serve for tables that do not state their own.

    With `by_flags`, messages call those `--unit` and `--arm`. `meanings` has texts of the file with what they mean.
    """
    glossary = Glossary(meanings)
    finder = TimeTableFinder(*directories(project), glossary)
    book = read_book(path, finder.is_header, finder.names)
    found = MeasuredTimes(receipt=Receipt.of(book))
    given_unit = Answer("unit", unit, f"--unit {unit}" if by_flags else "your answer")
    given_arm = Answer("arm", arm, f"--arm {arm}" if by_flags else "your answer")
    tally = Tally(finder.stations, finder.tasks, found.receipt, given_unit, given_arm, glossary)
    with book.explaining():
        tables = finder.tables(book, found.receipt)
        if not tables:
            raise InputError(
                f"{path}: no table of times was found.{finder.why_none(book)} A table has the columns 'from', 'to' and "
                "'time', or 'task' and 'time', or this project's stations along its first row and column."
            )
        captions, directions = captions_of(tables, glossary), {}
        glossary.require_all_used(book)
        for table in tables:
            for line in table.lines:
                require_known_unit(line, line.text)
            if not table.body:
                found.receipt.passed_over.append(f"{table.header.where()}, a head with no rows under it")
            elif table.is_matrix:
                directions[table] = read_matrix(table, captions, tally, book.separator)
            else:
                read_list(table, captions, tally, book.separator)
        tally.require_arms()
        require_no_open_direction(directions)
        given_unit.require_agreement(tables[0].header)
        given_arm.require_agreement(tables[0].header)
        for (owner, subject), time in tally.close().items():
            if len(subject) == 1:
                found.durations[owner, subject[0]] = time
            else:
                found.travel[owner, subject[0], subject[1]] = time
        if not found.travel and not found.durations:
            others = (
                f" Passed over: {'; '.join(lines[:3])}."
                if (lines := found.receipt.passed_over[len(book.unseen) :])
                else ""
            )
            raise InputError(f"{path}: the tables hold no times.{others}")
    note_unused(tables, found.receipt)
    found.receipt.meanings = glossary.lines()
    return found
