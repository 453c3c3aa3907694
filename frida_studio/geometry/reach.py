"""Which arm can work at which station."""

from __future__ import annotations

import math

from frida_studio.geometry.footprints import clears_other_home
from frida_studio.model import OUT_OF_REACH, Arm, Project, Station


def _measured_reach(project: Project, arm: Arm, station: Station) -> bool | None:
    """What the latest measurement says. Only one taken at the station's present position can prove reach."""
    for survey in reversed(project.surveys):
        row = survey[arm].get(station.id, {})
        if row.get(station.id) == OUT_OF_REACH:
            return False
        if any(time_ms != OUT_OF_REACH for time_ms in row.values()):
            return True if station.schematic or survey.positions[station.id] == station.position else None
    return None


def reached_stations(project: Project) -> dict[Arm, frozenset[str]]:
    """The ids of the stations that each arm can work at.

    Where zones come from the drawing, the arm must also get there from its home while the other rests at its own.
    """
    return {arm: _reached_by(project, arm) for arm in Arm}


def _reached_by(project: Project, arm: Arm) -> frozenset[str]:
    setup = project.robot[arm]
    near = []
    for station in project.cell.stations:
        measured = _measured_reach(project, arm, station)
        if math.dist(setup.shoulder, station.position) <= setup.reach if measured is None else measured:
            near.append(station)
    if near and project.sweeps_drawing:
        free = clears_other_home(project.robot, arm, setup.home, [station.position for station in near])
        near = [station for station, passes in zip(near, free, strict=True) if passes]
    return frozenset(station.id for station in near)
