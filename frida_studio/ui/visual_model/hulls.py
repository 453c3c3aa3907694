"""The one kind of shape that is drawn: a smooth hull around a few rounded boxes and cylinders."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from frida_studio.robot.frames import Floats

Range = tuple[float, float]


class Lump(NamedTuple):
    x: Range
    y: Range
    z: Range
    axis: str = ""
    """The axis along which the lump is a cylinder; empty for a box."""
    edge: float = 0
    """The radius by which its edges are rounded."""


class Hull(NamedTuple):
    lumps: tuple[Lump, ...]
    fineness: int = 5
    """The number of vertices in a quarter turn."""


def block(size_x: float, size_y: float, z: Range) -> Hull:
    edge = min(3, min(size_x, size_y, z[1] - z[0]) / 6)
    return Hull((Lump((-size_x / 2, size_x / 2), (-size_y / 2, size_y / 2), z, "", edge),), 2)


def ball(radius: float) -> Hull:
    across = -radius, radius
    return Hull((Lump(across, across, across, "", radius),))


def outermost(solid: Hull, directions: Floats) -> Floats:
    """[direction, xyz]: the point that lies furthest out in each of these unit directions."""
    centres, flat, round_, edges = _dimensions(solid)
    across = directions * round_
    bulge = across * round_ / np.maximum(np.sqrt((across * across).sum(axis=2, keepdims=True)), 1e-12)
    points = centres + np.sign(directions) * flat + bulge + directions * edges
    return np.asarray(points[(points * directions).sum(axis=2).argmax(axis=0), np.arange(len(directions))])


@lru_cache(maxsize=1024)
def _dimensions(solid: Hull) -> tuple[Floats, Floats, Floats, Floats]:
    """As [lump, 1, xyz]: the centres, the half sizes of the flat and of the round sides, and the edges' radii."""
    ranges = np.array([lump[:3] for lump in solid.lumps], dtype=float)[:, None]
    edges = np.array([lump.edge for lump in solid.lumps], dtype=float)[:, None, None]
    is_round = np.array([[lump.axis not in ("", axis) for axis in "xyz"] for lump in solid.lumps])[:, None]
    halves = np.maximum((ranges[..., 1] - ranges[..., 0]) / 2 - edges, 0)
    return ranges.mean(axis=-1), halves * ~is_round, halves * is_round, edges


@lru_cache(maxsize=1024)
def triangles(solid: Hull) -> Floats:
    """[triangle, corner, point or normal, xyz], anticlockwise from outside."""
    directions, corners = _globe(solid.fineness)
    normals = np.roll(directions, "zxy".index(solid.lumps[0].axis or "z"), axis=1)
    return np.stack([outermost(solid, normals), normals], axis=1)[corners].astype(np.float32)


@cache
def _globe(fineness: int) -> tuple[Floats, list[tuple[int, int, int]]]:
    """Directions and their triangles. There is one on either side of each main plane, so that flat sides are flat."""
    quarter = np.linspace(1e-3, np.pi / 2 - 1e-3, fineness)
    around = np.concatenate([quarter + turn * np.pi / 2 for turn in range(4)])
    down, count = around[: 2 * fineness, None], len(around)
    directions = np.broadcast_arrays(np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down))
    last = count * (len(down) - 1)
    corners = [(0, step, step + 1) for step in range(1, count - 1)]
    corners += [(last, last + step + 1, last + step) for step in range(1, count - 1)]
    for here in range(last):
        beside = here - here % count + (here + 1) % count
        corners += [(here, here + count, beside + count), (here, beside + count, beside)]
    return np.stack(directions, axis=-1).reshape(-1, 3), corners


def distance_along(solid: Hull, start: Floats, direction: Floats) -> float | None:
    """How many steps of `direction` it takes to meet the solid; None for a ray that misses it."""
    centres, flat, round_, edges = _dimensions(solid)
    toward = centres - start
    off_the_ray = toward - (toward @ direction)[..., None] * direction / (direction @ direction)
    if len(centres) == 1 and np.linalg.norm(off_the_ray) > np.linalg.norm(flat + round_ + edges):
        return None
    corners = triangles(solid)[:, :, 0] - start
    # The ray passes through a triangle if it is on the same side of all three edges.
    weights = -np.cross(np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1)) @ direction
    met = (weights >= 0).all(axis=1) & (weights.sum(axis=1) > 0)
    depths = (weights[met] * (corners[met] @ direction)).sum(axis=1) / weights[met].sum(axis=1)
    return float(depths[depths > 0].min() / (direction @ direction)) if (depths > 0).any() else None
