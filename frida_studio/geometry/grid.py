"""The squares of a grid that footprints touch.

A footprint is convex, so in each row of the grid it touches one unbroken span of squares.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from frida_studio.model import Point

GRID_MM = 20.0
"""The side of a square, unless that would give too many."""
MAX_SQUARES = 2_500
ROUNDING_MM = 1e-6

Numbers = NDArray[np.float64]


@dataclass(frozen=True)
class Grid:
    """A grid of squares on the table, numbered row by row. A row runs along x."""

    x_lines: Numbers
    y_lines: Numbers

    @classmethod
    def over(cls, low: Numbers, high: Numbers) -> Grid:
        """The grid that covers a rectangle. It has no square if `high` lies below `low`."""
        side = max(GRID_MM, float(np.sqrt(np.prod(np.maximum(high - low, 0)) / MAX_SQUARES)))
        first = np.floor(low / side)
        last = np.maximum(first, np.ceil(high / side))
        return cls(*(np.arange(first[axis], last[axis] + 1) * side for axis in range(2)))

    def centre(self, square: int) -> Point:
        row, column = divmod(square, len(self.x_lines) - 1)
        return float(self.x_lines[column : column + 2].mean()), float(self.y_lines[row : row + 2].mean())

    def touched(self, corners: tuple[Numbers, Numbers, Numbers], radius: float) -> NDArray[np.bool_]:
        """[square, triangle]: whether they are within the radius. A corner is a point per triangle, or one for all."""
        points, radius = np.stack(np.broadcast_arrays(*corners)), radius + ROUNDING_MM
        with np.errstate(divide="ignore", invalid="ignore"):
            crossings = self._edge_crossings(points, radius)
            extremes = np.concatenate([*self._disc_extremes(points, radius), crossings[:, :-1], crossings[:, 1:]])
        # NaN, for a row that the footprint does not enter, sorts after all lines and so leaves an empty span.
        first = np.array(np.searchsorted(self.x_lines[1:], np.fmin.reduce(extremes)), dtype=np.int16)
        beyond = np.array(np.searchsorted(self.x_lines[:-1], np.fmax.reduce(extremes), side="right"), dtype=np.int16)
        columns = np.arange(len(self.x_lines) - 1, dtype=np.int16)[:, None]
        return np.asarray((first[:, None] <= columns) & (columns < beyond[:, None])).reshape(-1, points.shape[1])

    def _disc_extremes(self, points: Numbers, radius: float) -> tuple[Numbers, Numbers]:
        """[corner, row, triangle]: the least and the greatest x of the disc around the corner, within the row."""
        x, y = points[:, None, :, 0], points[:, None, :, 1]
        off_row = np.maximum(np.maximum(self.y_lines[:-1, None] - y, y - self.y_lines[1:, None]), 0)
        half_width = np.sqrt(radius**2 - off_row**2)
        return x - half_width, x + half_width

    def _edge_crossings(self, points: Numbers, radius: float) -> Numbers:
        """[edge, line, triangle]: the x at which each edge, moved out to either side, crosses a line between rows."""
        along = np.roll(points, 1, axis=0) - points
        aside = along[..., ::-1] * (radius, -radius) / np.linalg.norm(along, axis=-1, keepdims=True)
        begin, along = np.concatenate([points + aside, points - aside])[:, None], np.concatenate([along] * 2)[:, None]
        share = (self.y_lines[:, None] - begin[..., 1]) / along[..., 1]
        return np.where((share >= 0) & (share <= 1), begin[..., 0] + share * along[..., 0], np.nan)
