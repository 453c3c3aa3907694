"""Which arm can work at which station."""

from __future__ import annotations

import math

from frida_studio.geometry.footprints import clears_other_home, edges, spreads
from frida_studio.model import OUT_OF_REACH, Arm, Point, Project, Robot, Station


def measured_reach(project: Project, arm: Arm, station: Station) -> bool | None:
    """Whether the arm reaches the station by the latest measurement, or None if that does not say.

    Only one taken at the station's present position can prove reach.
    """
    for measured_travel in reversed(project.surveys):
        row = measured_travel[arm].get(station.id, {})
        if row.get(station.id) == OUT_OF_REACH:
            return False
        if any(time_ms != OUT_OF_REACH for time_ms in row.values()):
            return True if station.schematic or measured_travel.positions[station.id] == station.position else None
    return None


def reached_stations(project: Project) -> dict[Arm, frozenset[str]]:
    """The ids of the stations that each arm can work at.

    Where zones come from the drawing, the arm must also get there from its home while the other rests at its own,
    and to every pocket and position.
    """
    return {arm: _reached_by(project, arm) for arm in Arm}


def _reached_by(project: Project, arm: Arm) -> frozenset[str]:
    setup = project.robot[arm]
    near, spread = [], spreads(project) if project.sweeps_drawing else {}
    for station in project.cell.stations:
        measured = measured_reach(project, arm, station)
        furthest = max(math.dist(setup.shoulder, point) for point in spread.get(station.id, [station.position]))
        if furthest <= setup.reach if measured is None else measured:
            near.append(station)
    if near and project.sweeps_drawing:
        free = clears_other_home(project.robot, arm, setup.home, [station.position for station in near])
        near = [station for station, passes in zip(near, free, strict=True) if passes]
    return frozenset(
        station.id
        for station in near
        if station.id not in spread or _clears_home(project.robot, arm, spread[station.id])
    )


def _clears_home(robot: Robot, arm: Arm, corners: tuple[Point, ...]) -> bool:
    around, from_home = edges(corners), (robot[arm].home, corners)
    return all(clears_other_home(robot, arm, *moves).all() for moves in (around, from_home))
