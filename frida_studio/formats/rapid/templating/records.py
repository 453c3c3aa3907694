"""The plain data that templates see. None of it has a method to call, or leads back to the program's own objects."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any


class Record:
    """Values by name. Jinja2 reads `record["left"]` as `record.left`, so an arm works as an index."""

    def __init__(self, kind: str, fields: tuple[str, ...]) -> None:
        self._kind, self._fields = kind, fields

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return ((name, vars(self)[name]) for name in self._fields if name in vars(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._kind == other._kind and list(self) == list(other)

    def __hash__(self) -> int:
        return hash(tuple(value for _, value in self if isinstance(value, str | int | float)))

    def __repr__(self) -> str:
        return f"{self._kind}({', '.join(f'{name}={value!r}' for name, value in self)})"


class Word(str):
    """A member of an enumeration: its text, with `name`, `value` and its properties."""


class NamedRow(tuple[Any, ...]):
    """A named tuple."""


class Answers:
    """Stands in for a method, with its result for each of the arguments that it can have."""

    def __init__(self, results: list[tuple[tuple[Any, ...], Any]]) -> None:
        self._results = results

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        asked = (*arguments, *named.values())
        for known, result in self._results:
            if known == asked:
                return result
        raise ValueError(f"there is nothing for {', '.join(map(repr, asked))}")


class OwnAxes:
    """Stands in for a station's `in_own_axes`, whose arguments cannot be listed."""

    def __init__(self, x: float, y: float, degrees: float) -> None:
        self._centre, self._angle = (x, y), math.radians(degrees)

    def __call__(self, point: tuple[float, float]) -> tuple[float, float]:
        offset = complex(*point[:2]) - complex(*self._centre)
        turned = offset * complex(math.cos(self._angle), -math.sin(self._angle))
        return turned.real, turned.imag
