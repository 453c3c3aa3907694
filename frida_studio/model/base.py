"""The base class, value types and helpers that the rest of the model is built from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from enum import StrEnum
from itertools import count
from typing import Annotated, Any, Generic, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from frida_studio.model.limits import MAX_DURATION_MS, MAX_LENGTH_MM, MAX_NAME_LENGTH

OUT_OF_REACH = -1
"""Stands in place of a time that an arm cannot achieve at all."""

Id = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$")]
Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME_LENGTH)]
Coordinate = Annotated[float, Field(ge=-MAX_LENGTH_MM, le=MAX_LENGTH_MM, strict=True)]
Length = Annotated[float, Field(ge=1, le=MAX_LENGTH_MM, strict=True)]
Duration = Annotated[int, Field(ge=1, le=MAX_DURATION_MS, strict=True)]
Measurement = Annotated[int, Field(ge=OUT_OF_REACH, le=MAX_DURATION_MS, strict=True)]
Point = tuple[Coordinate, Coordinate]
"""Millimetres: x forward from the robot's base, y to its left."""
Position = tuple[Coordinate, Coordinate, Coordinate]
Degrees = Annotated[float, Field(ge=-360, le=360, strict=True)]
Grams = Annotated[float, Field(ge=0, le=100_000, strict=True)]

T = TypeVar("T")


class Arm(StrEnum):
    LEFT = "left"
    RIGHT = "right"

    @property
    def other(self) -> Arm:
        return Arm.RIGHT if self is Arm.LEFT else Arm.LEFT

    @property
    def home(self) -> str:
        """The station id of this arm's home."""
        return f"home-{self}"

    @property
    def aside(self) -> str:
        """The station id of the waypoint to which a real arm steps aside. No drawn station has a colon in its id."""
        return f"aside:{self}"


class Side(StrEnum):
    """Where a tool comes from, by the axes of a part or a station."""

    ABOVE = "above"
    PLUS_X = "+x"
    MINUS_X = "-x"
    PLUS_Y = "+y"
    MINUS_Y = "-y"

    @property
    def direction(self) -> tuple[float, float, float]:
        """Toward that side."""
        sign = -1.0 if self.startswith("-") else 1.0
        return sign * self.endswith("x") + 0.0, sign * self.endswith("y") + 0.0, float(self is Side.ABOVE)


class Frozen(BaseModel):
    """An immutable value that is valid whenever it exists."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def changed(self, **fields: Any) -> Self:
        """A validated copy with other values. `model_copy` would skip validation and keep stale caches."""
        return type(self)(**{name: getattr(self, name) for name in type(self).model_fields} | fields)


class PerArm(Frozen, Generic[T]):
    left: T
    right: T

    def __getitem__(self, arm: Arm) -> T:
        return self.left if arm == Arm.LEFT else self.right


class Area(Frozen):
    """A rectangle along the axes."""

    x: Coordinate
    y: Coordinate
    size_x: Length
    size_y: Length

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Least x, least y, greatest x, greatest y; `x` and `y` are the centre."""
        return self.x - self.size_x / 2, self.y - self.size_y / 2, self.x + self.size_x / 2, self.y + self.size_y / 2


def require_unique(ids: Iterable[str], what: str) -> None:
    for value, uses in Counter(ids).items():
        if uses > 1:
            raise ValueError(f"the {what} '{value}' is used {uses} times")


def fresh_id(prefix: str, taken: Iterable[str]) -> str:
    """The first of `prefix1`, `prefix2`, … that is free."""
    used = set(taken)
    return next(name for number in count(1) if (name := f"{prefix}{number}") not in used)
