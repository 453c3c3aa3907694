"""What the user says that a sheet's own words mean, and the questions that ask her for it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from frida_studio.errors import InputError
from frida_studio.formats.sheets.files.rows import Book, Row, folded, quoted
from frida_studio.formats.sheets.wording import phrases
from frida_studio.formats.sheets.wording.phrases import Direction
from frida_studio.planning.words import listed, nearest

ARMS = ("left", "right", "both")
DIRECTIONS = ("from/to", "to/from")
COLUMNS = ("arm", "task", "from", "to", "time", "station", "step")
UNITS = ("s", "ms", "min")
NOTE = "note"
MEANINGS = (*ARMS, *DIRECTIONS, *COLUMNS, *UNITS, NOTE)

_SPECIAL_IN_A_SHELL = re.compile(r'["“”„$`!%]|^-+')


@dataclass(frozen=True)
class Question:
    text: str
    """The text in question, as the file has it, or "column 3" for a column without a heading."""
    place: str
    choices: tuple[str, ...]
    """The meanings that are likely there."""

    @property
    def typed(self) -> str:
        """The text in a form that any shell takes between double quotes."""
        return " ".join(_SPECIAL_IN_A_SHELL.sub(" ", self.text).split()) or self.text


class MeaningNeededError(InputError):
    """Text that could bear on arm, direction or order is not understood."""

    def __init__(self, message: str, questions: Iterable[Question] = ()) -> None:
        super().__init__(message)
        self.questions = list({_key(each.text): each for each in questions}.values())


def _key(text: str) -> str:
    return folded(_SPECIAL_IN_A_SHELL.sub(" ", text).replace("\\", " ")) or folded(text)


class Glossary:
    """The meanings that the user gives to one file's texts. A text may have several, such as an arm and a direction."""

    def __init__(self, entries: Iterable[tuple[str, str]] = ()) -> None:
        self._meanings: dict[str, set[str]] = {}
        self._texts: dict[str, str] = {}
        self._used: set[str] = set()
        for text, meaning in entries:
            self._texts[_key(text)] = text
            words = self._meanings.setdefault(_key(text), set())
            words.update(re.sub(r" ?[\\/] ?", "/", folded(re.sub("[,:()]", " ", meaning))).split())
            if not words or not words <= set(MEANINGS):
                raise InputError(f"{quoted(text)} cannot mean {quoted(meaning)}, but only: {', '.join(MEANINGS)}.")
            for kind in (ARMS, DIRECTIONS + COLUMNS, UNITS):
                if len(rivals := sorted(words.intersection(kind))) > 1:
                    raise InputError(f"{quoted(text)} cannot mean both {listed(rivals)}.")

    @property
    def texts(self) -> list[str]:
        return list(self._texts.values())

    def leaves_arm_open(self, text: str) -> bool:
        """Whether the text, as the file has it, could name an arm in words that are not understood."""
        return not (self._meanings.get(_key(text), set()) & {*ARMS, NOTE} or phrases.is_understood(text))

    def read(self, text: str) -> str:
        """The text in words that the readers know. What it clearly states by itself, such as "(s)", is kept."""
        if not self._meanings or not text or (said := self._meanings.get(_key(text))) is None:
            return text
        self._used.add(_key(text))
        arm, direction, column, unit = (
            next((word for word in kind if word in said), "") for kind in (ARMS, DIRECTIONS, COLUMNS, UNITS)
        )
        if said != {NOTE} and column in ("", "time"):
            arm = arm or phrases.arm_in_corner(text) or ""
            unit = unit or phrases.odd_unit_in(text) or ""
            if not column and not direction and (stated := phrases.direction_stated(text, is_corner=True)):
                direction = DIRECTIONS[stated is Direction.COLUMN_TO_ROW]
        if column in ("", "time"):
            unit = unit or phrases.unit_stated(text) or ""
        runs = re.findall(r"\d+", text)[:1] if column == "time" else []
        words = [NOTE] if said == {NOTE} else [arm, direction, column, *runs]
        return " ".join(filter(None, [*words, unit and f"({unit})"]))

    def apply_to(self, book: Book, is_name: Callable[[str], bool]) -> None:
        """Put the meanings in place of every cell's text, except where that names a station or a task."""
        if self._meanings:
            for at, row in enumerate(book.rows):
                cells = tuple(cell if is_name(cell) else self.read(cell) for cell in row.cells)
                if cells != row.cells:
                    book.rows[at] = replace(row, cells=cells, written=row.cells)

    def line(self, row: Row) -> Row:
        """A title row with its meaning applied. It counts as one text, however many cells it has."""
        text, margin = row.text_as_written, ("",) * min(row.own)
        if (meant := self.read(text)) == text:
            return row
        return replace(row, cells=(*margin, meant), written=(*margin, text), copies=frozenset())

    def headed(self, row: Row, width: int) -> Row:
        """A head with the meanings that its empty cells are given by number."""
        cells = [row[column] for column in range(width)]
        for column, cell in enumerate(cells):
            if not cell and _key(name := f"column {column + 1}") in self._meanings:
                cells[column] = self.read(name)
                written = tuple(name if at == column else row.as_written(at) for at in range(width))
                row = replace(row, cells=tuple(cells), written=written)
        return row

    def require_all_used(self, book: Book) -> None:
        for key in self._meanings.keys() - self._used:
            texts = {text for row in book.rows for text in (row.sheet, *map(row.as_written, row.own))}
            raise InputError(
                f"{book.path}: no heading, title, cell or sheet's name is {quoted(self._texts[key])}, other than as "
                f"the name of a station or task.{nearest(self._texts[key], sorted(texts)[:2000])}"
            )

    def lines(self) -> list[str]:
        return [f"As you said, {quoted(text)} was read as '{self.read(text)}'." for text in self.texts]
