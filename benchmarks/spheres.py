"""Fits the spheres and hulls of resources/robots/irb14000.json to the robot's meshes, and prints them.

python -m benchmarks.spheres FOLDER
"""

from __future__ import annotations

import json
import sys
from pathlib import Path

import numpy as np

from frida_studio.robot.frames import Floats
from tests.meshes import FINGER_TRAVEL_MM, fingers, surface_points, triangles

COUNTS = {"link_1": 7, "link_2": 7, "link_3": 7, "link_4": 8, "link_5": 9, "link_6": 9, "hand": 9, "fingers": 8}
SPARE_MM = 0.5
"""For the surface between the sampled points."""
STARTS, ROUNDS, TRIES = 6, 60, 24


def fit(points: Floats, count: int) -> tuple[float, list[list[float]]]:
    """Spheres that hold all points, and how far at most they stand out from the points' convex hull."""
    random = np.random.default_rng(0)
    directions = random.normal(size=(400, 3))
    directions = np.concatenate([np.eye(3), -np.eye(3), directions / np.linalg.norm(directions, axis=1)[:, None]])
    extents = np.array([(points @ direction).max() for direction in directions])

    def depth(centres: Floats) -> Floats:
        return np.asarray((extents - centres @ directions.T).min(axis=1))

    def bulges(centres: Floats, among: Floats) -> Floats:
        return _distances(centres, among) - depth(centres)[:, None]

    some = points[np.unique((points / 4).round(), axis=0, return_index=True)[1]]
    fits = []
    for _ in range(STARTS):
        centres = 0.7 * random.choice(some, count) + 0.3 * some.mean(axis=0)
        for number in range(ROUNDS):
            owner = bulges(centres, some).argmin(axis=0)
            for sphere in range(count):
                own = some[owner == sphere] if (owner == sphere).any() else some[[random.integers(len(some))]]
                tried = (
                    centres[sphere] + random.normal(size=(TRIES, 3)) * np.linspace(0, 9 - number / 8, TRIES)[:, None]
                )
                centres[sphere] = tried[(np.maximum(bulges(tried, own), 0) ** 8).sum(axis=1).argmin()].round()
        fits.append((float(bulges(centres, points).min(axis=0).max()), centres))
    bulge_mm, centres = min(fits, key=lambda each: each[0])
    return bulge_mm, _shrunk(centres, depth(centres) + bulge_mm + 1e-6, points)


def _distances(centres: Floats, points: Floats) -> Floats:
    squares = (centres**2).sum(axis=1)[:, None] + (points**2).sum(axis=1) - 2 * centres @ points.T
    return np.asarray(np.sqrt(np.maximum(squares, 0)))


def _shrunk(centres: Floats, radii: Floats, points: Floats) -> list[list[float]]:
    distances = _distances(centres, points)
    for sphere in reversed(range(len(centres))):
        others = np.delete(distances <= radii[:, None], sphere, axis=0).any(axis=0)
        radii[sphere] = distances[sphere, ~others].max(initial=0)
    spheres = zip(centres.tolist(), radii.tolist(), strict=True)
    return [[*map(int, centre), round(radius + SPARE_MM, 1)] for centre, radius in spheres if radius]


def hull(mesh: Floats) -> list[list[float]]:
    """The range of x, y and z, rounded outward to a tenth of a millimetre."""
    least, greatest = np.floor(10 * mesh.min(axis=(0, 1)) - 0.5), np.ceil(10 * mesh.max(axis=(0, 1)) + 0.5)
    return [[low / 10, high / 10] for low, high in zip(least.tolist(), greatest.tolist(), strict=True)]


def named_meshes(folder: Path | None = None) -> dict[str, Floats]:
    meshes = {f"link_{number}": triangles(f"link_{number}", folder) for number in range(1, 7)}
    flange = triangles("link_7", folder) * [-1, -1, 1] - [0, 0, 7]
    meshes["hand"] = np.concatenate([flange, triangles("base", folder)])
    meshes["fingers"] = np.concatenate([fingers(opening, folder) for opening in np.linspace(0, FINGER_TRAVEL_MM, 6)])
    return meshes


def main(folder: Path) -> None:
    meshes = named_meshes(folder)
    fits = {name: fit(surface_points(mesh, 2), COUNTS[name]) for name, mesh in meshes.items()}
    print(
        *(f"{name} stands out by up to {bulge_mm:.1f} mm" for name, (bulge_mm, _) in fits.items()),
        sep="\n",
        file=sys.stderr,
    )
    hulls = {name: hull(mesh) for name, mesh in meshes.items()}
    print(json.dumps({"spheres": {name: spheres for name, (_, spheres) in fits.items()}, "hulls": hulls}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
