"""How long a move takes: measured where it has been, estimated otherwise."""

from __future__ import annotations

import math
from collections.abc import Iterator

from frida_studio.model import Arm, ArmSetup, Project, Robot
from frida_studio.model.base import Position

ESTIMATE_GRAIN_MS = 10


def profile_seconds(distance: float, speed: float, acceleration: float) -> float:
    """The time from rest to rest on a trapezoidal speed profile, which is a triangle for a short distance."""
    if distance * acceleration < speed * speed:
        return 2 * math.sqrt(distance / acceleration)
    return distance / speed + speed / acceleration


def rounded_up_ms(seconds: float) -> int:
    return math.ceil(round(seconds * 1000 / ESTIMATE_GRAIN_MS, 6)) * ESTIMATE_GRAIN_MS


def _place(project: Project, station_id: str) -> Position:
    if station := project.cell.by_id.get(station_id):
        return station.x, station.y, station.z
    owner = next(arm for arm in Arm if arm.home == station_id)
    return (*project.robot[owner].home, project.robot.home_height)


def estimated_ms(project: Project, arm: Arm, origin: str, target: str) -> int:
    """The estimated time to retract, traverse and approach between two stations or homes, given by id."""
    return _between_ms(project.robot, project.robot[arm], _place(project, origin), _place(project, target))


def estimates_from(project: Project, arm: Arm, ids: list[str]) -> Iterator[list[int]]:
    """For each of the stations or homes in turn, the moves from there to all of them."""
    robot, setup, places = project.robot, project.robot[arm], [_place(project, station) for station in ids]
    return ([_between_ms(robot, setup, here, there) for there in places] for here in places)


def _between_ms(robot: Robot, setup: ArmSetup, here: Position, there: Position) -> int:
    top = max(here[2], there[2]) + robot.lift
    seconds = (
        profile_seconds(top - here[2], setup.lift_speed, setup.acceleration)
        + profile_seconds(math.dist(here[:2], there[:2]), setup.speed, setup.acceleration)
        + profile_seconds(top - there[2], setup.lift_speed, setup.acceleration)
    )
    return max(robot.shortest_move_ms, rounded_up_ms(seconds))


def measured_ms(project: Project, arm: Arm) -> dict[tuple[str, str], int]:
    """The latest measurement of each move that has one, as entered: it may be 0 or `OUT_OF_REACH`."""
    return {
        (origin, target): time_ms
        for measured_travel in project.surveys
        for origin, target, time_ms in measured_travel.moves(arm)
    }
