"""What the places of a file say about one thing, and whether they agree."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from frida_studio.errors import InputError
from frida_studio.formats.sheets.files.rows import Row, quoted
from frida_studio.model import Arm

T = TypeVar("T")


class UnitNeededError(InputError):
    """The file does not say in which unit its times are."""


class ArmNeededError(InputError):
    """The file does not say which arm a table is for."""


@dataclass(frozen=True)
class Statement(Generic[T]):
    value: T
    source: str
    """The place and its words."""

    @classmethod
    def at(cls, value: T, where: str, text: str) -> Statement[T]:
        return cls(value, f"{where} {quoted(text)}")

    def __str__(self) -> str:
        return f"{self.source} says {_said(self.value)}"


def _said(value: object) -> str:
    return f"the {value} arm" if isinstance(value, Arm) else str(value)


def agreed(
    row: Row, what: str, statements: Iterable[Statement[T]], advice: str = "Correct one of them."
) -> Statement[T] | None:
    """The first of the statements. Raises `InputError` unless all say the same."""
    first = None
    for statement in statements:
        first = first or statement
        if statement.value != first.value:
            raise InputError(f"{row.path}: the {what} is in conflict: {first}, but {statement}. {advice}")
    return first


class Answer(Generic[T]):
    """An arm or a unit from the user. It serves where the file is silent, and must otherwise agree with the file."""

    def __init__(self, what: str, value: T | None, source: str) -> None:
        self.what, self.is_used = what, False
        self.statement = None if value is None else Statement(value, source)
        self._contrary: Statement[T] | None = None

    def settle(self, stated: Statement[T] | None) -> Statement[T] | None:
        if stated is None:
            self.is_used = True
        elif self.statement and stated.value != self.statement.value:
            self._contrary = self._contrary or stated
        return stated or self.statement

    def require_agreement(self, row: Row) -> None:
        if self.statement and self._contrary and not self.is_used:
            agreed(
                row,
                self.what,
                [self._contrary, self.statement],
                f"No table needs {self.statement.source}: leave it out, or correct the file.",
            )
