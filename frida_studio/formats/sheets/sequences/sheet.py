"""The task sequence of each arm, as a sheet. What is exported reads back as a sequence file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from frida_studio.errors import InputError
from frida_studio.formats.sheets.files.grid import CellValue, read_book, write_sheets
from frida_studio.formats.sheets.files.rows import Book, Row, in_sheet, numbered, quoted
from frida_studio.formats.sheets.receipt import Receipt, ReceiptEntry, Share
from frida_studio.formats.sheets.sequences.lanes import Lane, SequenceFinder, lanes_of
from frida_studio.formats.sheets.sequences.ordering import Listed, in_order
from frida_studio.formats.sheets.tables.captions import Captions, arm_question, captions_of, note_unused
from frida_studio.formats.sheets.tables.table import Table
from frida_studio.formats.sheets.wording.glossary import Glossary, MeaningNeededError
from frida_studio.formats.sheets.wording.headings import ColumnRole
from frida_studio.formats.sheets.wording.names import Directory
from frida_studio.formats.sheets.wording.quantities import is_blank
from frida_studio.formats.sheets.wording.statements import agreed
from frida_studio.model import HOME_TASK, Arm
from frida_studio.planning import Plan, Problem, Sequence, Stop
from frida_studio.planning.analysis.holding import tools_taken
from frida_studio.planning.analysis.in_work import product_name, product_number
from frida_studio.planning.timeline import ASIDE_TASK_NAME, HOME_TASK_NAME
from frida_studio.planning.words import counted, listed

ASIDE_TASK = "aside:"
"""The task id that sheets use for stepping aside, in place of `HOME_TASK`. No other task's id has a colon."""


@dataclass(frozen=True)
class OwnSequence:
    stops: Sequence
    receipt: Receipt


def _directories(problem: Problem) -> tuple[Directory, Directory]:
    """The directories of the stations and of the tasks."""
    tasks = {task.id: task.name for task in problem.tasks} | {HOME_TASK: HOME_TASK_NAME}
    if Arm.LEFT.aside in problem.station_index:
        tasks[ASIDE_TASK] = ASIDE_TASK_NAME
    homes = {arm.home: f"{arm.capitalize()} home" for arm in Arm}
    stations = homes | {station.id: station.name for station in problem.stations}
    return Directory("station", stations), Directory("task", tasks)


def _label(tasks: Directory, task: str, station: str | None) -> str:
    return tasks.label(ASIDE_TASK if task == HOME_TASK and station in (Arm.LEFT.aside, Arm.RIGHT.aside) else task)


def read_sequence(path: Path, problem: Problem, meanings: Iterable[tuple[str, str]] = ()) -> OwnSequence:
    """Read a sequence sheet. `meanings` has texts of the file, each with what the user says it means."""
    finder = SequenceFinder(*_directories(problem), Glossary(meanings))
    book = read_book(path, finder.is_header, finder.names)
    receipt, stops = Receipt.of(book), {}
    with book.explaining():
        tables = finder.tables(book, receipt)
        if not tables:
            raise InputError(f"{path}: no row has the column names 'arm' and 'task'.{finder.why_none(book)}")
        found = _all_listed(book, tables, finder, receipt)
        if not found:
            tables[0].header.fail("no task follows the column names.")
        for arm in Arm:
            items, manner = in_order([item for item in found if item.arm is arm], receipt)
            stops[arm] = tuple(item.stop for item in items)
            if items:
                receipt.shares[arm] = _share(items, manner, finder)
    note_unused(tables, receipt)
    receipt.meanings = finder.glossary.lines()
    return OwnSequence(stops, receipt)


def _all_listed(book: Book, tables: list[Table], finder: SequenceFinder, receipt: Receipt) -> list[Listed]:
    """The rows of all sequence tables. A table that only says more about their tasks, such as durations, is skipped."""
    captions = captions_of(tables, finder.glossary)
    finder.glossary.require_all_used(book)
    lanes = [lane for table in tables for lane in lanes_of(table, finder, receipt)]

    def is_doubtful(lane: Lane) -> bool:
        has_arms = lane.arm_column.heading or lane.arms or captions[lane.table.sections[0]].arms
        has_times = any(heading.role is ColumnRole.TIME for heading in lane.table.headings())
        return lane.station is None and lane.step is None and (has_times or not has_arms)

    ordered = {
        id
        for lane in lanes
        if not is_doubtful(lane)
        for row in lane.table.body
        for id in finder.tasks.matches(row[lane.task])
    }
    found: list[Listed] = []
    for lane in lanes:
        if is_doubtful(lane) and all(
            ordered.intersection(finder.tasks.matches(row[lane.task])) for row in lane.table.body
        ):
            header = lane.table.header
            receipt.passed_over.append(f"the table under {header.where()} {quoted(header.text)}, which is no sequence")
        else:
            for section in lane.table.sections:
                found += _listed(lane, section.rows, captions[section], finder, receipt)
    return found


def _listed(
    lane: Lane, rows: list[Row], captions: Captions, finder: SequenceFinder, receipt: Receipt
) -> Iterator[Listed]:
    for row in rows:
        task, station = _name(row, lane.task, finder.tasks), _name(row, lane.station, finder.stations)
        if not task and not station:
            if not lane.has_company:
                receipt.passed_over.append(f"{row.where()} {quoted(row.text)}, which has no task")
            continue
        own = lane.arm_column.statements(row)
        if len(own) > 1:
            row.fail("a task is done by one arm: write left or right.")
        arm = agreed(row, "arm", [*own, *lane.arms, *captions.arms])
        if arm is None:
            where = "" if lane.arm_column.heading else " in a column 'arm', in a title or as the sheet's name"
            cause = f"the arm is missing: write left or right{where}."
            heading = lane.heading
            in_heading = arm_question(heading.as_written, heading.row.where(heading.column), finder.glossary)
            if lane.arm_column.heading or not (unclear := captions.unclear + in_heading):
                row.fail(cause)
            raise MeaningNeededError(f"{row.place()}: {cause}{captions.doubt}", unclear)
        stop = Stop(finder.tasks.find(row, task), finder.stations.find(row, station) if station else None)
        stop = replace(stop, task=HOME_TASK) if stop.task == ASIDE_TASK else stop
        yield Listed(arm.value, lane.arm_column.describe(row) if own else arm.source, stop, row, lane)


def _name(row: Row, column: int | None, directory: Directory) -> str:
    text = "" if column is None else row[column]
    is_open = is_blank(text) or text.lower() in ("any", "auto", "open", "*")
    return "" if is_open and not directory.knows(text) else text


def _share(items: list[Listed], manner: str, finder: SequenceFinder) -> Share:
    sheet = in_sheet(items[0].row.sheet) if len({item.row.sheet for item in items}) == 1 else "several sheets, "
    reasons = listed(dict.fromkeys(item.reason for item in items), 4)
    entries = [
        ReceiptEntry(
            f"{number}. {_label(finder.tasks, item.stop.task, item.stop.station)}",
            finder.stations.label(item.stop.station) if item.stop.station else "station open",
            item.row.where(),
        )
        for number, item in enumerate(items, start=1)
    ]
    return Share(
        f"{counted(len(items), 'task')}, {sum(bool(item.stop.station) for item in items)} with a station",
        [f"{sheet}{numbered('row', (item.row.number for item in items))}: arm by {reasons}; {manner}"],
        entries,
    )


def write_sequence(path: Path, problem: Problem, plan: Plan, separator: str = ",") -> None:
    """Write a plan's sequence sheet. Times are whole milliseconds, which read the same under every decimal sign."""
    stations, tasks = _directories(problem)
    rows: list[list[CellValue]] = [["arm", "step", "task", "station", "arrive (ms)", "start (ms)", "end (ms)"]]
    notes = {task: f"takes {tool}" for task, tool in tools_taken(problem, plan).items()}
    for visit in (visit for route in plan.arms.values() for visit in route if plan.max_stage):
        if (product := product_number(problem, plan, visit)) is not None:
            notes[visit.task] = product_name(product).lower()
    rows[0] += ["note"] if notes else []
    for arm in Arm:
        for number, visit in enumerate(plan.arms[arm], start=1):
            names = [_label(tasks, visit.task, visit.station), stations.label(visit.station)]
            rows.append([arm.value, number, *names, visit.arrive_ms, visit.start_ms, visit.end_ms])
            rows[-1] += [notes[visit.task]] if visit.task in notes else []
    write_sheets(path, {"Sequence": rows}, separator)
