"""What the lines around a table, and its sheet's name, state for its rows."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from frida_studio.formats.sheets.files.rows import Row, quoted
from frida_studio.formats.sheets.receipt import Receipt
from frida_studio.formats.sheets.tables.table import Section, Table
from frida_studio.formats.sheets.wording import phrases
from frida_studio.formats.sheets.wording.glossary import ARMS, NOTE, Glossary, MeaningNeededError, Question
from frida_studio.formats.sheets.wording.headings import ColumnRole, role_of
from frida_studio.formats.sheets.wording.phrases import unit_stated
from frida_studio.formats.sheets.wording.quantities import Unit
from frida_studio.formats.sheets.wording.statements import Statement
from frida_studio.model import Arm

T = TypeVar("T")


@dataclass
class Captions:
    """The arm, unit and direction that titles, footnotes and the sheet's name state for one section of a table."""

    arms: list[Statement[Arm]] = field(default_factory=list)
    units: list[Statement[Unit]] = field(default_factory=list)
    directions: list[Statement[phrases.Direction]] = field(default_factory=list)
    usual_arms: list[Statement[Arm]] = field(default_factory=list)
    """What is stated for more than this table. It yields to anything that the table states itself."""
    usual_units: list[Statement[Unit]] = field(default_factory=list)
    usual_directions: list[Statement[phrases.Direction]] = field(default_factory=list)
    unclear: list[Question] = field(default_factory=list)
    """The sheet's name and the lines that are not understood, and so may name an arm. The nearest is last."""

    @property
    def doubt(self) -> str:
        return "".join(f" {quoted(each.text)} ({each.place}) does not clearly say so." for each in self.unclear[-1:])


def arm_question(text: str, place: str, glossary: Glossary) -> list[Question]:
    return [Question(text, place, (*ARMS[:2], NOTE))] if glossary.leaves_arm_open(text) else []


def require_known_unit(row: Row, text: str, column: int | None = None) -> None:
    if odd := phrases.odd_unit_in(text):
        row.fail(f"times in '{odd}' cannot be read: give them in s, ms or min.", column)


def _stated_in(lines: Iterable[Row], find: Callable[[str], T | None]) -> list[Statement[T]]:
    return [Statement.at(value, line.where(), line.text) for line in lines if (value := find(line.text))]


def captions_of(tables: list[Table], glossary: Glossary) -> dict[Section, Captions]:
    result: dict[Section, Captions] = {}
    sheets = dict.fromkeys(table.header.sheet for table in tables)
    of_arms = (sheet for sheet in sheets if "arm" in phrases.words_in(sheet))
    if asked := [question for sheet in of_arms for question in arm_question(sheet, "the sheet's name", glossary)]:
        cause = f"the name of sheet {quoted(asked[0].text)} speaks of an arm, but is not understood."
        raise MeaningNeededError(f"{tables[0].header.path}: {cause}", asked)
    for sheet in sheets:
        result |= _captions_in_sheet(sheet, [table for table in tables if table.header.sheet == sheet], glossary)
    return result


def _captions_in_sheet(sheet: str, tables: list[Table], glossary: Glossary) -> dict[Section, Captions]:
    result = {}
    title, footnotes = tables[0].sections[0].captions, tables[-1].footnotes
    is_one_armed = sum(phrases.mentions_an_arm(line.text) for table in tables for line in table.lines) <= 1
    name, in_name = glossary.read(sheet), arm_question(sheet, "the sheet's name", glossary)

    def by_name(find: Callable[[str], T | None]) -> list[Statement[T]]:
        return [Statement.at(value, "the sheet's name", sheet)] if (value := find(name)) else []

    for table in tables:
        arms: list[Statement[Arm]] = []
        units: list[Statement[Unit]] = []
        directions: list[Statement[phrases.Direction]] = []
        unclear: list[Question] = []
        usual_units = _stated_in(table.sections[0].captions, unit_stated) or _stated_in(
            (line for line in (*title, *footnotes) if _covers(line, table)), unit_stated
        )
        for section in table.sections:
            own = [*section.captions, *(table.footnotes if len(tables) == len(table.sections) == 1 else ())]
            stated = _stated_in(section.captions, phrases.arm_stated)
            asked = [
                question
                for line in section.captions
                for question in arm_question(line.text_as_written, line.where(), glossary)
            ]
            if stated or asked:
                arms, unclear = stated, asked
            is_first = section is table.sections[0]
            turns_unit = not is_first and any(phrases.mentions_a_unit(line.text) for line in section.captions)
            units = _stated_in(filter(_is_firm, own) if is_first else own, unit_stated) or ([] if turns_unit else units)
            usual_units = [] if turns_unit else usual_units
            directions = _stated_in(own, phrases.direction_stated) or directions
            result[section] = captions = Captions(
                arms + by_name(phrases.arm_stated),
                units + by_name(unit_stated),
                directions + by_name(phrases.direction_stated),
                usual_units=usual_units,
                usual_directions=_stated_in((*title, *footnotes), phrases.direction_stated),
                unclear=in_name + unclear,
            )
            if unclear and (not is_first or any(phrases.mentions_an_arm(each.text) for each in unclear)):
                continue
            if is_one_armed and len(tables) == 1:
                captions.usual_arms = _stated_in(footnotes, phrases.arm_stated)
            elif is_one_armed and _is_only_one_of_its_kind(table, tables):
                captions.usual_arms = _stated_in((line for line in title if _covers(line, table)), phrases.arm_stated)
    return result


def _is_firm(line: Row) -> bool:
    """Whether its unit is surely that of all times in the table, so that a heading may not differ."""
    words = set(phrases.words_in(line.text))
    is_on_times = words & (phrases.TIME_WORDS | {"all", "unit", "units", "values"}) or phrases.arm_stated(line.text)
    return bool(is_on_times or phrases.is_plain_title(line.text)) and not words & {"unless", "otherwise", "default"}


def _holds_tasks(table: Table) -> bool:
    return ColumnRole.TASK in map(role_of, table.header.filled)


def _covers(line: Row, table: Table) -> bool:
    """Whether a title applies to a table. One about travel does not apply to tasks, nor the other way round."""
    words = set(phrases.words_in(line.text))
    own, other = phrases.MOVE_WORDS, phrases.TASK_WORDS
    if _holds_tasks(table):
        own, other = other, own
    return bool(words & own or not words & other)


def _is_only_one_of_its_kind(table: Table, tables: list[Table]) -> bool:
    """Whether the sheet has just one table of moves and one of tasks, so that a title's arm holds for both."""
    is_alone = len(tables) == 2 and _holds_tasks(tables[0]) != _holds_tasks(tables[1])
    return is_alone and all(phrases.is_plain_title(line.text) for line in table.sections[0].captions)


def note_unused(tables: list[Table], receipt: Receipt) -> None:
    """List as passed over each title and footnote that the receipt does not give as a source."""
    sources = "\n".join(source for share in receipt.shares.values() for source in share.sources)
    for table in tables:
        for line in table.lines:
            if (entry := f"{line.where()} {quoted(line.text)}") not in sources:
                receipt.passed_over.append(entry)
