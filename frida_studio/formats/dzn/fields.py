"""The assignments of several data files, handed out by the shape that they must have."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from frida_studio.errors import InputError
from frida_studio.formats.dzn.parser import Assignment, parse
from frida_studio.formats.text import read_text
from frida_studio.model.limits import MAX_ZONE
from frida_studio.planning.words import counted


class MissingFieldError(InputError):
    """A field that none of the given files has. The user may have left a file out."""


class Fields:
    """The assignments of a set of `.dzn` files, by name in any letter case."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.files = ", ".join(str(path) for path in paths)
        self._assignments: dict[str, Assignment] = {}
        for path in paths:
            for assignment in parse(read_text(path), path):
                earlier = self._assignments.setdefault(assignment.name.lower(), assignment)
                if earlier.value != assignment.value:
                    self.fail(earlier.name, f"it is given again, differently, in {path}, line {assignment.line}")

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._assignments

    def _get(self, name: str) -> Assignment:
        if name not in self:
            raise MissingFieldError(
                f"{self.files}: {name} is missing. An instance takes an assembly file, a cell file and, "
                "for zone collisions, the cell's zones file."
            )
        return self._assignments[name.lower()]

    def path_of(self, name: str) -> Path:
        return self._get(name).path

    def fail(self, name: str, cause: str) -> NoReturn:
        assignment = self._get(name)
        raise InputError(f"{assignment.path}, line {assignment.line}, in {name}: {cause}.")

    def number(self, name: str, low: int, high: int) -> int:
        return self._number(name, self._get(name).value, low, high, "")

    def members(self, name: str, high: int) -> frozenset[int]:
        return self._set(name, self._get(name).value, 1, high, "")

    def numbers(self, name: str, length: int, low: int, high: int) -> list[int]:
        items = self._row(name, self._get(name).value, length, "")
        return [self._number(name, item, low, high, f"entry {number}: ") for number, item in enumerate(items, start=1)]

    def table(
        self, name: str, low: int, high: int, rows: int | None = None, columns: int | None = None
    ) -> list[list[int]]:
        return [
            [
                self._number(name, item, low, high, f"row {row}, column {column}: ")
                for column, item in enumerate(items, 1)
            ]
            for row, items in enumerate(self._rows(name, rows, columns), start=1)
        ]

    def zone_list(self, name: str, length: int) -> list[frozenset[int]]:
        return self._zones(name, self._row(name, self._get(name).value, length, ""), "entry")

    def zone_table(self, name: str, size: int) -> list[list[frozenset[int]]]:
        return [
            self._zones(name, items, f"row {row}, column") for row, items in enumerate(self._rows(name, size, size), 1)
        ]

    def _zones(self, name: str, items: list[Any], where: str) -> list[frozenset[int]]:
        return [self._set(name, item, 0, MAX_ZONE, f"{where} {number}: ") for number, item in enumerate(items, start=1)]

    def _rows(self, name: str, rows: int | None, columns: int | None) -> list[list[Any]]:
        value = self._get(name).value
        if not isinstance(value, list) or not all(isinstance(row, list) for row in value):
            self.fail(name, "a table, [| … | … |], is needed")
        if rows is not None and len(value) != rows:
            self.fail(name, f"there should be {counted(rows, 'row')}, not {len(value)}")
        return [self._row(name, row, columns, f"row {number}: ") for number, row in enumerate(value, start=1)]

    def _row(self, name: str, value: Any, length: int | None, where: str) -> list[Any]:
        if not isinstance(value, list):
            self.fail(name, f"{where}a list, […], is needed")
        if length is not None and len(value) != length:
            self.fail(name, f"{where}there should be {counted(length, 'entry', 'entries')}, not {len(value)}")
        return value

    def _number(self, name: str, value: Any, low: int, high: int, where: str) -> int:
        if not isinstance(value, int):
            self.fail(name, f"{where}a number is needed")
        if not low <= value <= high:
            self.fail(name, f"{where}{value} is not between {low} and {high}")
        return value

    def _set(self, name: str, value: Any, low: int, high: int, where: str) -> frozenset[int]:
        if not isinstance(value, frozenset):
            self.fail(name, f"{where}a set, {{…}} or a..b, is needed")
        for member in value:
            self._number(name, member, low, high, where)
        return value
