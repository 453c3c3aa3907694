"""The tables of a sequence, and their columns. A lane is a column of tasks with the columns that go with it."""

from __future__ import annotations

from dataclasses import dataclass

from frida_studio.formats.sheets.files.rows import Row, quoted
from frida_studio.formats.sheets.receipt import Receipt
from frida_studio.formats.sheets.tables.columns import (
    ArmColumn,
    choose,
    column_question,
    is_unclear,
    pass_over,
    require_understood,
)
from frida_studio.formats.sheets.tables.finding import TableFinder
from frida_studio.formats.sheets.tables.table import Heading, Table
from frida_studio.formats.sheets.wording.glossary import MeaningNeededError
from frida_studio.formats.sheets.wording.headings import ColumnRole, arms_in, labels_an_aside, role_of
from frida_studio.formats.sheets.wording.phrases import arm_stated, arms_named, units_in, words_in
from frida_studio.formats.sheets.wording.quantities import is_blank, looks_like_time
from frida_studio.formats.sheets.wording.statements import Statement
from frida_studio.model import Arm


class SequenceFinder(TableFinder):
    COLUMNS = ("task", "arm", "step", "station", "left task", "right task", "left station", "right station")

    def heads_list(self, row: Row) -> bool:
        """Whether the row heads a sequence: with a column 'task', or with a column for each arm."""
        if any(
            looks_like_time(cell) or (self.knows(cell) and role_of(cell) is ColumnRole.UNKNOWN) for cell in row.filled
        ):
            return False
        arms = {arms_named(cell) for cell in row.filled}
        return ColumnRole.TASK in map(role_of, row.filled) or arms >= {(Arm.LEFT,), (Arm.RIGHT,)}

    def is_entry(self, table: Table, row: Row) -> bool:
        if any(map(self.tasks.knows, row.filled)):
            return True
        titles = table.header.own.items()
        columns = [at for at, title in titles if role_of(title) is ColumnRole.TASK or arms_named(title)]
        if any(self.tasks.resembles(row[column]) for column in columns):
            return True
        if labels_an_aside(row.filled[0]) or (len(row.own) == 1 and arm_stated(row.text)):
            return False
        is_placed = any(arms_named(cell) or self.stations.knows(cell) or cell.isdigit() for cell in row.filled)
        return is_placed and len(row.own) > 1

    def is_stray_entry(self, row: Row) -> bool:
        return any(map(self.tasks.knows, row.filled))

    def stands_alone(self, rows: list[Row]) -> bool:
        return any(map(self.heads_list, rows)) and any(map(self.is_stray_entry, rows))


@dataclass(frozen=True, eq=False)
class Lane:
    table: Table
    task: int
    station: int | None
    step: Heading | None
    start: Heading | None
    arm_column: ArmColumn
    arms: list[Statement[Arm]]
    heading: Heading
    """The heading of the column of tasks."""
    has_company: bool
    """Whether the table has a lane for the other arm."""


def lanes_of(table: Table, finder: SequenceFinder, receipt: Receipt) -> list[Lane]:
    headings = table.headings()
    of_tasks = [heading for heading in headings if heading.role is ColumnRole.TASK] or [
        heading for heading in headings if arms_named(heading.title)
    ]
    if not table.body or _is_about_something_else(table, headings, of_tasks):
        receipt.passed_over.append(f"{table.header.where()} {quoted(table.header.text)}, which heads no sequence")
        return []
    arm_column = ArmColumn(table, headings, of_tasks[0].column)
    owners = list(dict.fromkeys(arms_in(heading.title) for heading in of_tasks))
    start = next((heading for heading in headings if words_in(heading.title)[:1] == ["start"]), None)
    lanes, used = [], [arm_column.heading]
    for owner in owners if all(owners) else [()]:
        own = [heading for heading in headings if arms_in(heading.title) == owner]
        shared = [heading for heading in headings if not arms_in(heading.title)]
        task = choose(table, own, ColumnRole.TASK, finder.tasks.knows) or next(each for each in of_tasks if each in own)
        station = choose(table, own, ColumnRole.STATION, finder.stations.knows)
        if station is None and len(owners) == 1:
            station = choose(table, shared, ColumnRole.STATION, finder.stations.knows) or _of_stations(
                table, shared, finder
            )
        steps = ((group, role) for role in (ColumnRole.STEP, ColumnRole.NUMBER) for group in (own, shared))
        step = next(filter(None, (choose(table, group, role, looks_like_time) for group, role in steps)), None)
        arms = [Statement.at(arm, task.row.where(task.column), task.title) for arm in owner]
        column = station.column if station else None
        lanes.append(Lane(table, task.column, column, step, start, arm_column, arms, task, len(owners) > 1))
        used += [task, station, step]
    unread = [heading for heading in headings if heading not in used]
    unclear = [each for each in unread if is_unclear(each, arm_column) or _could_be_steps(table, each, lanes)]
    for heading in unread:
        _require_no_names(table, heading, lanes, finder)
    require_understood(table, unclear, ("step", "arm"), "could give the order or the arms")
    for heading in unread:
        pass_over(table, heading, receipt)
    return lanes


def _could_be_steps(table: Table, heading: Heading, lanes: list[Lane]) -> bool:
    """Whether a column could give the order, as numbers under "id" or "start" do in a table without steps."""
    cells = table.values(heading.column)
    is_other = (
        heading.role in (ColumnRole.NOTE, ColumnRole.TIME)
        or units_in(heading.title)
        or all(lane.step for lane in lanes)
    )
    return not is_other and len(set(cells)) > 1 and all(map(looks_like_time, cells))


def _of_stations(table: Table, headings: list[Heading], finder: SequenceFinder) -> Heading | None:
    """The one column that holds stations and has a heading such as "Tray" or "Pick-up station"."""
    found = [
        heading
        for heading in headings
        if heading.role is ColumnRole.UNKNOWN
        and words_in(heading.title)[-1:] in (["station"], ["tray"], ["fixture"])
        and any(map(finder.stations.knows, table.values(heading.column)))
    ]
    return found[0] if len(found) == 1 else None


def _is_about_something_else(table: Table, headings: list[Heading], of_tasks: list[Heading]) -> bool:
    """Whether the table is no sequence, as one of durations with a column of numbers for each arm is not."""
    timed = [each for each in headings if arms_in(each.title) and each.role is ColumnRole.TIME]
    has_times = any(looks_like_time(cell) for each in timed for cell in table.values(each.column))
    return not of_tasks or (has_times and not any(heading.role is ColumnRole.ARM for heading in headings))


def _require_no_names(table: Table, heading: Heading, lanes: list[Lane], finder: SequenceFinder) -> None:
    """A column that is passed over must not hold stations or tasks that the sequence then lacks."""
    if heading.role in (ColumnRole.NOTE, ColumnRole.EXTRA) and "station" not in words_in(heading.title):
        return
    for row in table.body:
        cell = row[heading.column]
        for what, directory, columns in (
            ("station", finder.stations, [lane.station for lane in lanes]),
            ("task", finder.tasks, [lane.task for lane in lanes]),
        ):
            taken = [row[column] for column in columns if column is not None and not is_blank(row[column])]
            is_rival = heading.role == what and not any(directory.are_one(cell, other) for other in taken)
            if directory.knows(cell) and (is_rival or not taken):
                other = f", where another column has {quoted(taken[0])}" if taken else ""
                choices = (what, f"left {what}", f"right {what}")
                raise MeaningNeededError(
                    f"{row.place()}: {heading.name} holds the {what} {quoted(cell)}{other}.",
                    [column_question(table, heading, () if taken and len(lanes) == 1 else choices)],
                )
