"""Reach as the cell's pictures and the tables of times show it, in any collision mode."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import product
from statistics import median_low

from frida_studio.geometry.envelope import reach_outline
from frida_studio.geometry.reach import reached_stations
from frida_studio.geometry.travel import measured_ms
from frida_studio.model import Arm, Point, Project, Tool
from frida_studio.motion.reaching.envelope import gripper_outline
from frida_studio.planning.explaining.real_reach import CellReach, cell_reach
from frida_studio.watch import Watch, unwatched

Shades = Mapping[Arm, tuple[Point, ...]]
Letters = Mapping[Arm, Mapping[str, str]]
"""By arm, a mark for each station that it reaches."""

ONLY_WITH = {Tool.GRIPPER: "g", Tool.SUCTION: "c"}


def shaded_height(project: Project) -> float:
    """The z at which most of the work is done."""
    return median_low([each.z for each in project.cell.stations if not each.kind.is_in_the_air] or [0])


def shades_of(project: Project) -> Shades:
    """On real arms this takes a moment, and is only a guide: it knows neither the cups nor what is in the way."""
    if any(station.schematic for station in project.cell.stations):
        return {}
    if project.has_real_arms:
        return {arm: gripper_outline(arm, shaded_height(project), project.robot.lift) for arm in Arm}
    return {arm: reach_outline(project.robot, arm, project.sweeps_drawing) for arm in Arm}


def letters_of(project: Project, watch: Watch = unwatched) -> Letters:
    """On real arms this takes a second, unless the project has just been diagnosed."""
    if project.has_real_arms:
        return real_letters(cell_reach(project, watch))
    return {arm: dict.fromkeys(reached, arm[0].upper()) for arm, reached in reached_stations(project).items()}


def listed_stations(project: Project, arm: Arm, reached: Iterable[str]) -> list[str]:
    """For a table of travel times: those that the arm reaches or has measured times at, and its home."""
    shown = {*reached, *(station for move in measured_ms(project, arm) for station in move)}
    return [id for id in project.positions if id in shown or (id == arm.home and project.has_homes)]


def real_letters(reach: CellReach | None) -> Letters:
    """L or R, followed by g or c where only one of the tools that may be needed there gets there."""
    letters: dict[Arm, dict[str, str]] = {arm: {} for arm in Arm}
    for arm, station in product(Arm, reach.workload.station_index) if reach else ():
        if reach and (tools := reach.tools_at(arm, station)):
            letters[arm][station] = arm[0].upper() + ONLY_WITH[tools[0]] * (tools != reach.tools_tried(arm, station))
    return letters
