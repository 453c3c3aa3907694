"""Coordinate frames and boxes, as values that can be compared and hashed."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Vector = tuple[float, float, float]

_CORNER_SIGNS = np.array(list(product((-1, 1), repeat=3)))


def turn_about(axis: str, angle: float) -> Floats:
    first, second = (("xyz".index(axis) + step) % 3 for step in (1, 2))
    turn = np.eye(3)
    turn[first, first] = turn[second, second] = math.cos(angle)
    turn[second, first], turn[first, second] = math.sin(angle), -math.sin(angle)
    return turn


def vector(values: ArrayLike) -> Vector:
    x, y, z = (np.asarray(values, dtype=float).round(6) + 0.0).tolist()
    return x, y, z


@dataclass(frozen=True, eq=False)
class Frame:
    """A frame within another. The columns of `turn` are its axes, and `outer @ inner` chains two frames."""

    shift: Floats
    turn: Floats

    @classmethod
    def at(cls, point: ArrayLike = (0, 0, 0), z: float = 0, y: float = 0, x: float = 0) -> Frame:
        """Turned by so many degrees about z, then about its own y and x, as RAPID's `OrientZYX` does."""
        turn: Floats = np.eye(3)
        for axis, degrees in zip("zyx", (z, y, x), strict=True):
            turn = turn @ turn_about(axis, math.radians(degrees)) if degrees else turn
        return cls(np.array(point, dtype=float), turn)

    @classmethod
    def pointing(cls, point: ArrayLike, z_axis: ArrayLike, x_toward: ArrayLike) -> Frame:
        """With this z axis, and its x axis as near to the other direction as it can be."""
        z = np.array(z_axis, dtype=float)
        x = np.array(x_toward, dtype=float)
        x = x - z * (x @ z)
        x /= np.linalg.norm(x)
        return cls(np.array(point, dtype=float), np.column_stack([x, np.cross(z, x), z]))

    @cached_property
    def rows(self) -> Floats:
        """Its axes and its origin, each in terms of the outer frame's."""
        rows = np.zeros((4, 4))
        rows[:3, :3], rows[3, :3], rows[3, 3] = self.turn.T, self.shift, 1
        return rows

    @cached_property
    def inverse(self) -> Frame:
        return Frame(-self.turn.T @ self.shift, self.turn.T)

    @cached_property
    def _key(self) -> bytes:
        return (self.rows.round(6) + 0.0).tobytes()

    def __matmul__(self, inner: Frame) -> Frame:
        return Frame(self.shift + self.turn @ inner.shift, self.turn @ inner.turn)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Frame) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)


@dataclass(frozen=True)
class Box:
    """A box around the origin of its frame, along that frame's axes."""

    frame: Frame
    half: Vector
    """Half its size."""

    @classmethod
    def between(cls, least: ArrayLike, greatest: ArrayLike) -> Box:
        least, greatest = np.array(least, dtype=float), np.array(greatest, dtype=float)
        return cls(Frame.at((least + greatest) / 2), vector((greatest - least) / 2))

    @classmethod
    def around(cls, boxes: Iterable[Box]) -> Box:
        """The smallest one along the outer axes that holds them all."""
        corners = np.concatenate([box.corners for box in boxes])
        return cls.between(corners.min(axis=0), corners.max(axis=0))

    @cached_property
    def corners(self) -> Floats:
        return np.asarray(self.frame.shift + (_CORNER_SIGNS * self.half) @ self.frame.turn.T)

    def within(self, outer: Frame) -> Box:
        """The same box in the frame that holds `outer`."""
        return Box(outer @ self.frame, self.half)
