"""The report's dimensioned drawing of the table: numbered items, and ordinate dimensions from the robot's base."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

from frida_studio.geometry.outlines import outline
from frida_studio.model import Point, Project, Station
from frida_studio.model.cell import Thing

LETTERS_ACROSS = 85
"""The drawing's longer side in letter heights."""
LINE_SPACING = 1.25


@dataclass(frozen=True)
class Ordinate:
    """One dimension along x or y, for everything that has this coordinate."""

    value: float
    written_at: float
    """It differs from the value where figures would overlap."""
    reaches_to: float
    """The other coordinate of the furthest point that it dimensions, as seen from the margin."""


@dataclass(frozen=True)
class TableDrawing:
    items: list[Thing]
    """The stations and then the obstacles. Their numbers count from 1."""
    bounds: tuple[float, float, float, float]
    """Least x, least y, greatest x, greatest y, in mm, of all that is drawn but the margins."""
    letter: float
    """The height of its text, in mm on the table."""
    xs: list[Ordinate]
    ys: list[Ordinate]


def table_drawing(project: Project) -> TableDrawing | None:
    """None for a cell with schematic positions, which nobody should build."""
    if any(station.schematic for station in project.cell.stations):
        return None
    items, table = list(project.cell.things.values()), project.cell.table.bounds
    points: list[Point] = [(0, 0), *(item.position for item in items if not (isinstance(item, Station) and item.over))]
    boxes = [table, project.robot.body.bounds, (0, 0, 0, 0), *(outline(item).bounds for item in items)]
    least_x, least_y, most_x, most_y = zip(*boxes, strict=True)
    bounds = min(least_x), min(least_y), max(most_x), max(most_y)
    letter = max(bounds[2] - bounds[0], bounds[3] - bounds[1]) / LETTERS_ACROSS
    along_x = [*points, (table[0], table[3]), (table[2], table[3])]
    along_y = [(y, x) for x, y in (*points, (table[2], table[1]), (table[2], table[3]))]
    return TableDrawing(
        items, bounds, letter, *(_ordinates(each, LINE_SPACING * letter) for each in (along_x, along_y))
    )


def _ordinates(points: list[Point], spacing: float) -> list[Ordinate]:
    others = defaultdict(list)
    for value, other in points:
        others[round(value, 1)].append(other)
    values = sorted(others)
    return [Ordinate(value, at, min(others[value])) for value, at in zip(values, spread(values, spacing), strict=True)]


def spread(values: list[float], spacing: float) -> list[float]:
    """Places at least `spacing` apart for rising values. Each run that is crowded stays centred on its values."""
    runs: list[list[float]] = []
    for value in values:
        runs.append([value])
        while len(runs) > 1 and fmean(runs[-1]) - fmean(runs[-2]) < spacing * (len(runs[-1]) + len(runs[-2])) / 2:
            runs[-2:] = [runs[-2] + runs[-1]]
    return [fmean(run) + spacing * (number - (len(run) - 1) / 2) for run in runs for number in range(len(run))]


def figure(value: float) -> str:
    """A length or an angle to a tenth, with a true minus sign."""
    return f"{round(value, 1) + 0.0:.1f}".removesuffix(".0").replace("-", "−")
