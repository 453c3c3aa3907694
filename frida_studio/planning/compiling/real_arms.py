"""Reach, times and zones in the collision mode `arms`."""

from __future__ import annotations

from frida_studio.geometry.legs import Leg
from frida_studio.geometry.travel import measured_ms
from frida_studio.geometry.uses import Role, uses_of
from frida_studio.model import OUT_OF_REACH, Arm, Project, Tool
from frida_studio.motion.postures import Posture
from frida_studio.motion.reach import ArmReach, real_reach
from frida_studio.motion.roadmap import HOME, Roadmap, roadmap
from frida_studio.motion.scene import MOST_CUPS, scene_of
from frida_studio.motion.timing import Move
from frida_studio.planning.compiling.mode import ArmWays, Mode, SpotGroups, Ways
from frida_studio.planning.problem import Workload
from frida_studio.watch import Watch

MOST_STATIONS = 80
"""The work grows with the square of their number, and takes minutes here."""


def own_spot_groups(project: Project) -> list[tuple[Tool, Role]]:
    """By number. A role in a step for two hands has a spot group only with the tools that the assembly uses for it."""
    pairs = [(use.tool, use.helper) for use in uses_of(project) if use.helper]
    paired = {each for pair in pairs for each in zip(pair, (Role.LEADS, Role.HELPS), strict=True)}
    return [(Tool.GRIPPER, Role.ALONE), (Tool.SUCTION, Role.ALONE), *sorted(paired)]


def _spot_groups(project: Project) -> SpotGroups:
    own = {spot_group: number for number, spot_group in enumerate(own_spot_groups(project))}
    return {(tool, role): own.get((tool, role), own[tool, Role.ALONE]) for tool in Tool for role in Role}


def arm_reach(project: Project, watch: Watch) -> dict[Arm, ArmReach] | None:
    """None for a cell that is too large."""
    return real_reach(scene_of(project), watch) if len(project.cell.stations) <= MOST_STATIONS else None


def _reach(project: Project, watch: Watch) -> dict[tuple[Arm, int], frozenset[str]]:
    found = arm_reach(project, watch)
    spot_groups = list(enumerate(own_spot_groups(project)))
    return {
        (arm, number): found[arm].stations(*spot_group) if found else frozenset()
        for arm in Arm
        for number, spot_group in spot_groups
    }


def _ways(project: Project, workload: Workload, watch: Watch) -> Ways:
    found = arm_reach(project, watch)
    if not found or not all(isinstance(each.home, Posture) for each in found.values()):
        return Ways((), {arm: ArmWays({}, {}, {}) for arm in Arm})
    roads = roadmap(scene_of(project), watch)
    names = tuple("x {:.0f}, y {:.0f}, z {:.0f} mm".format(*point) for point in roads.zone_points)
    spot_groups = _spot_groups(project)
    return Ways(names, {arm: _arm_ways(workload, spot_groups, Moves(project, roads, arm), watch) for arm in Arm})


class Moves:
    """One arm's moves with their times. The compiler, the playback and the exporters all take them from here."""

    def __init__(self, project: Project, roads: Roadmap, arm: Arm) -> None:
        self.robot, self.arm, self.roads = project.robot, arm, roads.arms[arm]
        self.measured_ms = measured_ms(project, arm)
        self.numbers = {(spot.station, spot.tool, spot.role): number for number, spot in enumerate(self.roads.spots)}

    def between(self, origin: int, target: int) -> Move | None:
        """By the spots' numbers. None where there is no path, or the move is measured as impossible."""
        here, there = self.roads.spots[origin], self.roads.spots[target]
        route, time_ms = self.roads.routes.get((origin, target)), self.measured_ms.get((here.station, there.station))
        return Move(self.robot, self.arm, here, there, route, time_ms) if route and time_ms != OUT_OF_REACH else None

    def leg(self, origin: int, target: int, move: Move) -> Leg:
        rests = target in (HOME, len(self.roads.spots) - 1)
        return move.leg(self.roads.working[origin], self.roads.working[target], 0 if rests else self.robot.settle_ms)


def _arm_ways(workload: Workload, spot_groups: SpotGroups, moves: Moves, watch: Watch) -> ArmWays:
    roads = moves.roads
    spots = [
        workload.spot(spot_groups[spot.tool, spot.role], workload.station_index[spot.station]) for spot in roads.spots
    ]
    ways = ArmWays({}, {}, dict(zip(spots, roads.working, strict=True)))
    for number, (origin, target) in enumerate(roads.routes):
        watch("travel times", (number / len(roads.routes) + (moves.arm is Arm.RIGHT)) / 2)
        if move := moves.between(origin, target):
            ends = spots[origin], spots[target]
            ways.travel_ms[ends], ways.legs[ends] = move.time_ms, moves.leg(origin, target, move)
    return ways


REAL_ARMS = Mode(_spot_groups, MOST_CUPS, steps_aside=True, reach=_reach, ways=_ways)
