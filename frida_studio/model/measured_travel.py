"""Measured travel times, kept with the positions at which they were measured."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Self

from pydantic import model_validator

from frida_studio.model.base import Arm, Frozen, Id, Measurement, Point

TravelTable = dict[Id, dict[Id, Measurement]]


class MeasuredTravel(Frozen):
    """Travel times in ms from station to station, homes included, taken on one layout.

    `OUT_OF_REACH` from a station to itself keeps the arm from that station; between two stations it forbids that move.
    """

    positions: dict[Id, Point]
    left: TravelTable = {}  # noqa: RUF012 (pydantic copies defaults)
    right: TravelTable = {}  # noqa: RUF012

    def __getitem__(self, arm: Arm) -> TravelTable:
        return self.left if arm == Arm.LEFT else self.right

    def moves(self, arm: Arm) -> Iterator[tuple[str, str, int]]:
        for origin, row in self[arm].items():
            for target, time_ms in row.items():
                yield origin, target, time_ms

    @model_validator(mode="after")
    def _has_all_positions(self) -> Self:
        named = set().union(self.left, self.right, *self.left.values(), *self.right.values())
        if missing := named - self.positions.keys():
            raise ValueError(f"times to or from '{min(missing)}' are given without its position")
        return self
