"""Travel times with stations along the first row and the first column."""

from __future__ import annotations

from collections.abc import Mapping

from frida_studio.formats.sheets.files.rows import quoted
from frida_studio.formats.sheets.tables.captions import Captions, arm_question, require_known_unit
from frida_studio.formats.sheets.tables.columns import ArmColumn, choose, is_unclear, pass_over, require_understood
from frida_studio.formats.sheets.tables.table import Heading, Section, Table
from frida_studio.formats.sheets.times.decimal_commas import require_headed, require_no_split_times
from frida_studio.formats.sheets.times.directions import corner_of, direction_of, heads_columns
from frida_studio.formats.sheets.times.tally import SourceColumn, Tally
from frida_studio.formats.sheets.wording import phrases
from frida_studio.formats.sheets.wording.glossary import NOTE, MeaningNeededError, Question
from frida_studio.formats.sheets.wording.headings import ColumnRole, is_known
from frida_studio.formats.sheets.wording.phrases import Direction, unit_stated
from frida_studio.formats.sheets.wording.quantities import is_blank, looks_like_time
from frida_studio.formats.sheets.wording.statements import Statement
from frida_studio.model import OUT_OF_REACH


def read_matrix(
    table: Table, captions: Mapping[Section, Captions], tally: Tally, separator: str
) -> Statement[Direction]:
    """Read a matrix of travel times into the tally, and return the direction in which it was read."""
    header, headings, stations = table.header, table.headings(), tally.stations
    first = next(column for column, cell in header.own.items() if stations.knows(cell))
    labels = max(range(first), key=lambda column: (sum(map(stations.knows, table.values(column))), -column))
    margin = [heading for heading in headings if heading.column < labels]
    others = [each for each in headings if each.column != labels and not stations.knows(each.title)]
    arm_column = ArmColumn(table, others, labels)
    unit_heading = choose(table, others, ColumnRole.UNIT, unit_stated)
    unit_column = unit_heading.column if unit_heading else None
    ends = [
        heading for heading in margin if (cells := table.values(heading.column)) and all(map(phrases.end_named, cells))
    ]
    timed = _station_columns(table, [heading for heading in headings if heading.column > labels], tally)
    unread = [
        each
        for each in headings
        if each.column not in (labels, *timed) and each not in (arm_column.heading, unit_heading, *ends)
    ]
    unclear = [heading for heading in unread if is_unclear(heading, arm_column)]
    _require_clear_margin(table, [heading for heading in unclear if heading in margin])
    for heading in unread:
        pass_over(table, heading, tally.receipt)
    corner = corner_of(table, labels)
    require_known_unit(header, corner)
    arm, unit = phrases.arm_in_corner(corner), unit_stated(corner)
    arms = [[Statement.at(arm, header.where(labels), corner)]] if arm else []
    units = [Statement.at(unit, header.where(labels), corner)] if unit else []
    in_corner = [
        question
        for column in header.own
        if column <= labels
        for question in arm_question(header.as_written(column), header.where(column), tally.glossary)
    ]
    for section in table.sections:
        if not (arm or arm_column.heading or captions[section].arms):
            _require_one_arm(table, labels, section, captions[section])
            beside = [heading for heading in unclear if heading not in margin]
            require_understood(table, beside, ("arm",), "could say which arm a row is for")
        direction = direction_of(table, labels, ends, section, captions[section], tally)
        sources = {
            column: SourceColumn(
                section, captions[section], arm_column, column, arms, units, unit_column, None, direction, in_corner
            )
            for column in timed
        }
        step = 1 if direction.value is Direction.ROW_TO_COLUMN else -1
        for row in section.rows:
            require_no_split_times(table, row, list(timed), separator)
            station = stations.find(row, row[labels])
            times = {other: tally.read(sources[at], row, (station, other)[::step]) for at, other in timed.items()}
            if _leads_nowhere(station, times):
                tally.take(next(iter(sources.values())), row, (station, station), OUT_OF_REACH)
    return direction


def _station_columns(table: Table, headings: list[Heading], tally: Tally) -> dict[int, str]:
    """The station of each column. A column of numbers must be a station's, unless its heading says what else it is."""
    columns = {}
    for heading in headings:
        require_headed(table, heading)
        is_other = heading.role in (
            ColumnRole.NOTE,
            ColumnRole.EXTRA,
            ColumnRole.AVERAGE,
        ) and not tally.stations.resembles(heading.title)
        if tally.stations.knows(heading.title) or (
            not is_other and any(map(looks_like_time, table.values(heading.column)))
        ):
            columns[heading.column] = tally.stations.find(table.header, heading.title)
    return columns


def _require_one_arm(table: Table, labels: int, section: Section, captions: Captions) -> None:
    for line in section.captions:
        is_open = any(each.place == line.where() for each in captions.unclear)
        if is_open and heads_columns(line, table, labels) and sum(column > labels for column in line.own) > 1:
            raise MeaningNeededError(
                f"{line.place()}: {quoted(line.text)} could give the columns to different arms. If it does, give each "
                "arm a matrix of its own.",
                [Question(line.text_as_written, line.where(), (NOTE,))],
            )


def _require_clear_margin(table: Table, unclear: list[Heading]) -> None:
    """Ask about unknown text beside the rows' stations, which could name their arm or mean "from" or "to"."""
    require_understood(table, [heading for heading in unclear if heading.parts], ("arm",), "could name the rows' arms")
    questions = [
        Question(row.as_written(column), row.where(column), ("from", "to", "left", "right", NOTE))
        for column in (heading.column for heading in unclear)
        for row in table.body
        if column in row.own and not is_blank(row[column]) and not row[column].isdigit() and not is_known(row[column])
    ]
    if questions:
        raise MeaningNeededError(
            f"{table.header.place()}: {quoted(questions[0].text)} beside the rows is not understood, and could name "
            "their arm or say which way their moves run.",
            questions,
        )


def _leads_nowhere(station: str, times: dict[str, int | None]) -> bool:
    """Whether a whole row is -1. That puts its station out of reach, even if the diagonal is left empty."""
    others = [time for other, time in times.items() if other != station]
    return times.get(station) is None and len(others) > 1 and set(others) == {OUT_OF_REACH}
