"""Where a layout study may put a station, as far as that shows from above."""

from __future__ import annotations

import math
from collections import defaultdict

import shapely

from frida_studio.geometry.footprints import clears_other_home
from frida_studio.geometry.outlines import area_outline, outline
from frida_studio.model import Arm, Point, Project
from frida_studio.planning import Plan, Problem
from frida_studio.planning.analysis.cell.reach import shades_of
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.watch import Watch

GAP_MM = 10
"""The gap between a moved station and any other, an obstacle, the robot, and the edge of an arm's reach."""
SHUNNED_MM = 60
"""The radius that is avoided around a place at which a real arm has turned out not to reach a station."""


class FreeSpace:
    def __init__(self, project: Project) -> None:
        self.project, self.table = project, area_outline(project.cell.table)
        self.fixed = [area_outline(project.robot.body), *map(outline, project.cell.obstacles)]
        self.shoulders = shapely.points([project.robot[arm].shoulder for arm in Arm])

    def is_near(self, arm: Arm, station: str, at: Point, margin: float = 0) -> bool:
        return math.dist(self.project.robot[arm].shoulder, at) <= self.project.robot[arm].reach - margin

    def reaches(self, arm: Arm, station: str, at: Point) -> bool:
        robot = self.project.robot
        return self.is_near(arm, station, at, GAP_MM) and (
            not self.project.sweeps_drawing or bool(clears_other_home(robot, arm, robot[arm].home, at))
        )

    def takes(self, shape: shapely.Polygon, others: list[shapely.Polygon]) -> bool:
        """Whether a shape fits on the table, clear of the others, the obstacles, the robot's body and its shoulders."""
        if not self.table.covers(shape) or shapely.dwithin(shape, [*self.fixed, *others], GAP_MM - 0.01).any():
            return False
        return not shapely.dwithin(shape, self.shoulders, self.project.robot.hand_radius).any()

    def confirms(self, candidate: Project, problem: Problem, plan: Plan, watch: Watch) -> bool:
        """Whether the arms still reach the stations at which the plan has them work."""
        return True


class RealFreeSpace(FreeSpace):
    """Free space for real arms.

    Their reach is too slow to compute at each step, so this guesses it and learns from misses.
    """

    def __init__(self, project: Project) -> None:
        super().__init__(project)
        self.shades = {arm: shapely.Polygon(shade).buffer(-GAP_MM) for arm, shade in shades_of(project).items()}
        shapely.prepare(list(self.shades.values()))
        self.missed: dict[tuple[Arm, str], list[Point]] = defaultdict(list)

    def is_near(self, arm: Arm, station: str, at: Point, margin: float = 0) -> bool:
        if any(math.dist(at, miss) < SHUNNED_MM for miss in self.missed[self._key(arm, station)]):
            return False
        return bool(shapely.contains_xy(self.shades[arm], *at))

    def _key(self, arm: Arm, station: str) -> tuple[Arm, str]:
        """The key under which misses are remembered. Stations of one kind ask much the same of an arm."""
        return arm, self.project.cell.by_id[station].kind

    def confirms(self, candidate: Project, problem: Problem, plan: Plan, watch: Watch) -> bool:
        reach, is_confirmed = compile_workload(candidate, watch).reach_with, True
        for arm in Arm:
            for visit in (visit for visit in plan.arms[arm] if not visit.is_home):
                reach_group, station = (
                    problem.tasks[problem.task_index[visit.task]].reach_group,
                    candidate.cell.by_id[visit.station],
                )
                if problem.station_index[station.id] not in reach[arm, reach_group]:
                    self.missed[self._key(arm, station.over or station.id)].append(station.position)
                    is_confirmed = False
        return is_confirmed


def room_of(project: Project) -> FreeSpace:
    return RealFreeSpace(project) if project.has_real_arms else FreeSpace(project)
