"""The real robot's meshes and poses, which are kept outside this repository."""

from functools import cache
from pathlib import Path

import numpy as np

from tests import outside

FINGER_TRAVEL_MM = 25


@cache
def triangles(name: str, folder: Path | None = None) -> np.ndarray:
    """[triangle, corner, xyz] in mm, from a binary STL file in metres."""
    file = (folder or outside.path("irb14000")) / "meshes" / f"{name}.stl"
    record = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("flags", "<u2")])
    return 1000 * np.frombuffer(file.read_bytes()[84:], record)["corners"].astype(float)


def fingers(opening_mm: float = 10, folder: Path | None = None) -> np.ndarray:
    """Both, in the flange's frame, each so far from closed."""
    one = triangles("finger", folder) + np.array([-opening_mm, -6.5, 83.7])
    return np.concatenate([one, one * [-1, -1, 1]])


def surface_points(mesh: np.ndarray, spacing_mm: float) -> np.ndarray:
    """Points on all triangles, no further apart than the spacing."""
    steps = np.ceil(np.linalg.norm(mesh - np.roll(mesh, 1, axis=1), axis=2).max(axis=1) / spacing_mm).astype(int)
    points = []
    for count in np.unique(np.maximum(steps, 1)):
        weights = np.array([(a, b, count - a - b) for a in range(count + 1) for b in range(count + 1 - a)]) / count
        points.append((weights @ mesh[np.maximum(steps, 1) == count]).reshape(-1, 3))
    return np.unique(np.concatenate(points).round(1), axis=0)
