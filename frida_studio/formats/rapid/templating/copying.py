"""The program's objects, copied into plain data under the same names.

A model, dataclass, named tuple or enumeration gives its public fields and properties, so a new field reaches the
templates by itself. A method does so only if it is listed here. Anything else is left out.
"""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Callable, Iterable, Iterator, Mapping
from enum import Enum
from functools import cache, cached_property
from typing import Any

import numpy as np
from pydantic import BaseModel

from frida_studio.formats.rapid.templating.records import Answers, NamedRow, OwnAxes, Record, Word
from frida_studio.model import Action, Arm, ArmZones, Assembly, Cell, MeasuredTravel, Project, Station, StationKind
from frida_studio.planning import Plan

PROPERTY_DEPTH = 3
"""How deep properties are followed, as each may give a new object with properties of its own."""

_METHODS: list[tuple[type, str, Callable[[Any], Iterable[tuple[Any, ...]]]]] = [
    (Action, "duration_ms", lambda _: zip(Arm)),
    (ArmZones, "station_ids", lambda _: [()]),
    (Assembly, "ancestors", lambda assembly: zip(assembly.nodes)),
    (Cell, "of_kind", lambda _: zip(StationKind)),
    (Plan, "legs", lambda _: zip(Arm)),
    (Plan, "sequence", lambda _: [()]),
    (Project, "moved_since", lambda project: zip(project.surveys)),
    (Project, "station_name", lambda project: zip(project.positions)),
    (MeasuredTravel, "moves", lambda _: zip(Arm)),
]
"""The methods that templates may call, each with all the arguments that it can have."""


class NotPlainError(TypeError):
    pass


class Copier:
    """Copies each object once, however often it is met. The objects must not change meanwhile."""

    def __init__(self) -> None:
        self._copies: dict[int, tuple[Any, Any]] = {}
        """Each copy by the id of its original. The original is kept too, so that its id is not used again."""
        self._unfinished: list[tuple[Any, Any]] = []

    def plain(self, value: Any) -> Any:
        result = self._copy(value)
        for _ in range(PROPERTY_DEPTH):
            pairs, self._unfinished = self._unfinished, []
            for original, copy in pairs:
                self._fill(copy, original, _properties(type(original)))  # type: ignore[arg-type]
                self._add_methods(copy, original)
        self._unfinished.clear()
        return result

    def _copy(self, value: Any) -> Any:
        kind = type(value)
        if value is None or kind in (str, int, float, bool):
            return value
        if kind in (tuple, list, set, frozenset):
            return kind(map(self._copy, value))
        if id(value) in self._copies:
            return self._copies[id(value)][1]
        if isinstance(value, Mapping):
            return {self._copy(key): self._copy(item) for key, item in value.items()}
        if isinstance(value, np.ndarray | np.generic):
            return self._copy(value.tolist())
        if isinstance(value, Iterator | range):
            return tuple(map(self._copy, value))
        fields = _fields(value)
        copy: Any = Record(kind.__name__, fields)
        if isinstance(value, str | tuple):
            copy = Word(value) if isinstance(value, str) else NamedRow(map(self._copy, value))
        self._copies[id(value)] = value, copy
        self._unfinished.append((value, copy))
        self._fill(copy, value, fields)
        return copy

    def _fill(self, copy: Any, original: Any, names: Iterable[str]) -> None:
        """Copy the named attributes. One that has no value here is left out, and fails only a template that uses it."""
        for name in names:
            with contextlib.suppress(NotPlainError, ArithmeticError, LookupError, ValueError):
                setattr(copy, name, self._copy(getattr(original, name)))

    def _add_methods(self, copy: Any, original: Any) -> None:
        for owner, name, arguments in _METHODS:
            if owner in type(original).__mro__:
                results = [(each, getattr(original, name)(*each)) for each in arguments(original)]
                setattr(copy, name, Answers(self._copy(results)))
        if type(original) is Station:
            copy.in_own_axes = OwnAxes(original.x, original.y, original.rotation)


def _fields(value: Any) -> tuple[str, ...]:
    if isinstance(value, Enum):
        return "name", "value"
    if isinstance(value, BaseModel):
        return tuple(type(value).model_fields)
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return tuple(field.name for field in dataclasses.fields(value) if not field.name.startswith("_"))
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return tuple(value._fields)
    raise NotPlainError(f"a template cannot be given a {type(value).__name__}")


@cache
def _properties(kind: type) -> list[str]:
    members = (member for base in kind.__mro__ if base is not BaseModel for member in vars(base).items())
    return [name for name, member in members if name[0] != "_" and isinstance(member, property | cached_property)]
