"""Times with a row for each move or task. One table may hold both, and may repeat them, as a robot's log does."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping

from frida_studio.formats.sheets.files.rows import Row, quoted
from frida_studio.formats.sheets.tables.captions import Captions, arm_question, require_known_unit
from frida_studio.formats.sheets.tables.columns import (
    ArmColumn,
    choose,
    column_question,
    is_unclear,
    pass_over,
    require_distinct,
    require_understood,
)
from frida_studio.formats.sheets.tables.table import Heading, Section, Table
from frida_studio.formats.sheets.times.decimal_commas import require_headed, require_no_split_times
from frida_studio.formats.sheets.times.tally import SourceColumn, Subject, Tally
from frida_studio.formats.sheets.wording.glossary import Glossary, MeaningNeededError
from frida_studio.formats.sheets.wording.headings import (
    ColumnRole,
    arms_in,
    is_certainly_time,
    is_known,
    labels_an_aside,
)
from frida_studio.formats.sheets.wording.phrases import unit_stated, units_in, words_in
from frida_studio.formats.sheets.wording.quantities import is_blank, is_moment, looks_like_time
from frida_studio.formats.sheets.wording.statements import Statement
from frida_studio.planning.words import listed


def read_list(table: Table, captions: Mapping[Section, Captions], tally: Tally, separator: str) -> None:
    headings = table.headings()
    tests = {
        ColumnRole.TASK: tally.tasks.knows,
        ColumnRole.FROM: tally.stations.knows,
        ColumnRole.TO: tally.stations.knows,
    }
    keys = {role: found.column for role, suits in tests.items() if (found := choose(table, headings, role, suits))}
    first_key = min(keys.values())
    arm_column = ArmColumn(table, headings, first_key)
    timed, units = _time_columns(table, headings), _unit_column(table, headings)
    unread = [
        each
        for each in headings
        if each.column not in keys.values() and each not in (*timed, units, arm_column.heading)
    ]
    numeric = [heading for heading in unread if _could_be_times(table, heading, first_key)]
    require_understood(table, numeric, ("left", "right", "time", "arm"), "could be times")
    unclear = [heading for heading in unread if is_unclear(heading, arm_column)]
    if not arm_column.heading and not all(arms_in(heading.title) for heading in timed):
        require_understood(table, unclear, ("arm",), "could say which arm a row is for")
    if ColumnRole.FROM in keys:
        worded = [each for each in unclear if not all(map(looks_like_time, table.values(each.column)))]
        require_understood(
            table,
            [each for each in timed if not is_known(each.title)],
            ("time", "left", "right"),
            "could be for the way back",
        )
        require_understood(table, worded, (), "could say which way a move runs")
    for heading in unread:
        pass_over(table, heading, tally.receipt)
    if not timed:
        numeric = [each for each in unread if any(map(looks_like_time, table.values(each.column)))]
        cause = "no column holds times: name it 'time', or name two 'left' and 'right'."
        if not numeric:
            table.header.fail(cause)
        titles = listed(quoted(each.title) for each in numeric)
        raise MeaningNeededError(
            f"{table.header.place()}: {cause} Not taken for measured times: {titles}.",
            (column_question(table, each, ("left", "right", "time")) for each in numeric),
        )
    is_log = any(heading.role is ColumnRole.PRODUCT for heading in headings)
    run = table.sections[0]
    others = [
        each for each in headings if each.role is ColumnRole.UNKNOWN and each.parts and each != arm_column.heading
    ]
    repeats: dict[tuple[object, ...], list[Row]] = defaultdict(list)
    for section in table.sections:
        if not is_log and not all(labels_an_aside(line.text) for line in section.captions):
            run = section
        sources = [_source(heading, section, captions[section], arm_column, run, tally.glossary) for heading in timed]
        for source in sources:
            source.unit_column = units.column if units else None
        for row in section.rows:
            require_no_split_times(table, row, [heading.column for heading in timed], separator)
            subject = _subject(row, keys, tally)
            for source in sources:
                if tally.read(source, row, subject) is not None:
                    arms = tuple(statement.value for statement in arm_column.statements(row))
                    repeats[run, source.column, arms, subject].append(row)
    tally.receipt.cautions += _unlike_repeats(list(repeats.values()), others)


def _unlike_repeats(repeats: list[list[Row]], others: list[Heading]) -> Iterator[str]:
    """Cautions about rows that count as repeats though they differ in an unknown column, such as "tool"."""
    for heading in others:
        for first, *rows in repeats:
            texts = (row for row in rows if not looks_like_time(row[heading.column]))
            if unlike := next((row for row in texts if row[heading.column] != first[heading.column]), None):
                places = f"{first.where()} and row {unlike.number}"
                yield f"Counted as repeats, though they differ in {heading.name}: {places}."
                break


def _source(
    heading: Heading, section: Section, captions: Captions, arm_column: ArmColumn, run: Section, glossary: Glossary
) -> SourceColumn:
    """A column of times with what its heading states. Columns such as "run 1" and "run 2" are of one series."""
    source = SourceColumn(section, captions, arm_column, heading.column, series=(run, tuple(words_in(heading.title))))
    for row, text in heading.parts:
        require_known_unit(row, text, heading.column)
        where = row.where(heading.column)
        source.units += [Statement.at(unit, where, text) for unit in sorted(units_in(text))]
        arms = arms_in(text)
        if len(arms) > 1 and "both" not in words_in(text):
            row.fail(f"{quoted(text)} names two arms. Give each a column, or write 'both'.", heading.column)
        source.arms.append([Statement.at(arm, where, text) for arm in arms])
        if not is_known(written := row.as_written(heading.column)):
            source.unclear += arm_question(written, where, glossary)
    return source


def _time_columns(table: Table, headings: list[Heading]) -> list[Heading]:
    """The columns that hold measured times. An average counts only where the single times are not there."""
    has_maximum = any("max" in words_in(heading.title) for heading in headings)
    timed = [
        heading
        for heading in headings
        if heading.role in (ColumnRole.TIME, ColumnRole.AVERAGE)
        and (is_certainly_time(heading.title) or any(map(looks_like_time, table.values(heading.column))))
        and not (has_maximum and "min" in words_in(heading.title))
    ]
    durations = [each for each in timed if not (cells := table.values(each.column)) or not all(map(is_moment, cells))]
    if any(table.values(each.column) for each in durations):
        timed = [each for each in timed if each in durations or arms_in(each.title) or units_in(each.title)]
    single = {arms_in(each.title) for each in timed if each.role is ColumnRole.TIME and table.values(each.column)}
    timed = [
        each
        for each in timed
        if each.role is ColumnRole.TIME or not (arms_in(each.title) in single if arms_in(each.title) else single)
    ]
    require_distinct([heading for heading in timed if table.values(heading.column)])
    return timed


def _unit_column(table: Table, headings: list[Heading]) -> Heading | None:
    """The column of units, known by its heading or else by holding nothing but units."""
    of_units = (
        heading
        for heading in headings
        if (cells := table.values(heading.column)) and all(unit_stated(cell) and cell.isalpha() for cell in cells)
    )
    return choose(table, headings, ColumnRole.UNIT, unit_stated) or next(of_units, None)


def _could_be_times(table: Table, heading: Heading, first_key: int) -> bool:
    """Whether a column with an unknown heading holds numbers, other than row numbers in the margin."""
    numbers = list(filter(looks_like_time, table.values(heading.column)))
    is_count = not heading.parts and heading.column < first_key and all(map(str.isdigit, numbers))
    if heading.role is not ColumnRole.UNKNOWN or not numbers or is_count:
        return False
    require_headed(table, heading)
    require_known_unit(heading.row, heading.title, heading.column)
    return True


def _subject(row: Row, keys: dict[ColumnRole, int], tally: Tally) -> Subject:
    task, origin, target = (
        "" if role not in keys or (is_blank(cell := row[keys[role]]) and not directory.knows(cell)) else cell
        for role, directory in (
            (ColumnRole.TASK, tally.tasks),
            (ColumnRole.FROM, tally.stations),
            (ColumnRole.TO, tally.stations),
        )
    )
    is_move = origin and target and origin != target
    if task and is_move and not tally.tasks.knows(task) and set(words_in(task)) <= {"move", "travel"}:
        task = ""
    if task and is_move:
        row.fail(f"this row names both the task {quoted(task)} and a move. Leave out the one that its time is not for.")
    if task or not {ColumnRole.FROM, ColumnRole.TO} <= keys.keys():
        return (tally.tasks.find(row, task),)
    if ColumnRole.TASK in keys and not origin and not target:
        row.fail("this row names neither a task nor a move.")
    return tally.stations.find(row, origin), tally.stations.find(row, target)
