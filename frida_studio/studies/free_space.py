"""Where a layout study may put a station as far as that shows from above, and what it has learnt from its misses."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from frida_studio.model import Arm, Point, Project, Station, Tool
from frida_studio.motion.reaching.reach import lying_on
from frida_studio.motion.refusals import Refusal
from frida_studio.planning.analysis.cell.task_maps import TaskMaps
from frida_studio.robot.frames import Floats
from frida_studio.robot.scene import Scene, SceneTask
from frida_studio.studies.pace import PacedStop

GAP_MM = 10
"""The gap between a moved station and any other, an obstacle and the robot."""
BESIDE_TALLER_MM = {Tool.GRIPPER: (25, 25), Tool.SUCTION: (12, 35)}
"""Where a neighbour rises above the work by more than the first figure, the hand needs the second as a further gap."""
HEADROOM_MM = 150
"""What hangs so far above a station may have the station under it."""
WIDENING_MM, SHUNNED_MM = 25, 40
"""After a miss: how much further a neighbour that was in the way is kept, or else the radius that is avoided."""


class Pose(NamedTuple):
    """All of a station that a layout study changes."""

    x: float
    y: float
    z: float
    rotation: float

    @classmethod
    def of(cls, station: Station) -> Pose:
        return cls(station.x, station.y, station.z, station.rotation)


class Footprint(NamedTuple):
    """A turned rectangle."""

    x: float
    y: float
    half_x: float
    half_y: float
    rotation: float
    extent_x: float
    extent_y: float
    """Half its size along the robot's axes."""

    @classmethod
    def at(cls, x: float, y: float, half_x: float, half_y: float, rotation: float = 0) -> Footprint:
        cos, sin = (round(abs(each(math.radians(rotation))), 9) for each in (math.cos, math.sin))
        return cls(x, y, half_x, half_y, rotation, cos * half_x + sin * half_y, sin * half_x + cos * half_y)

    def depth_in(self, other: Footprint, gap: float) -> float:
        """How far it would have to move to keep the gap."""
        dx, dy = other.x - self.x, other.y - self.y
        depth = min(self.extent_x + other.extent_x - abs(dx), self.extent_y + other.extent_y - abs(dy)) + gap
        for one, two in ((self, other), (other, self)) if depth > 0 else ():
            if one.rotation % 90:
                cos, sin = math.cos(math.radians(one.rotation)), math.sin(math.radians(one.rotation))
                seen = Footprint.at(0, 0, two.half_x, two.half_y, two.rotation - one.rotation)
                along, across = abs(dx * cos + dy * sin), abs(dy * cos - dx * sin)
                depth = min(depth, one.half_x + seen.extent_x - along + gap, one.half_y + seen.extent_y - across + gap)
        return max(depth, 0)


def movable(project: Project) -> list[str]:
    """The ids of the stations that may be moved. A camera goes with its tray, so locking either holds both."""
    held = {station.over or station.id for station in project.cell.stations if station.locked}
    return [station.id for station in project.cell.stations if station.id not in held and not station.over]


def heights(project: Project, station: Station) -> list[float]:
    """Those that are tried: the limits, and between them the height of most other stations, and its own."""
    if not station.z_limits or (station.over or station.id) not in movable(project):
        return [station.z]
    lowest, highest = station.z_limits
    others = Counter(each.z for each in project.cell.stations if not each.kind.is_in_the_air and each != station)
    between = (station.z, *(z for z, _ in others.most_common(1)))
    return sorted({lowest, highest, *(z for z in between if lowest < z < highest)})


def rotations(station: Station) -> list[float]:
    """A fixed yaw and taught offsets are along the robot's axes, and would no longer suit a turned station."""
    is_held = station.yaw is not None or any(station.offsets[arm] for arm in Arm) or station.kind.is_in_the_air
    return [station.rotation] if is_held else sorted({0, 90, 180, 270, station.rotation})


def _under_fingers(scene: Scene, task: SceneTask, id: str) -> Floats:
    """How far from a station's point open fingers may come down, less what the gap to a neighbour leaves them."""
    handling, grippers = task.handling, [scene[arm].gripper(task.handling.tool_name) for arm in Arm]
    tips = [box.within(each.tcp.inverse).corners for each in grippers for box in each.boxes]
    width = max((np.abs(corners[:, :2]).max() for corners in tips if corners[:, 2].max() > -GAP_MM), default=0)
    pockets = scene.left.site[id].pockets if handling.uses_pockets else ((0, 0, 0),)
    return np.asarray(np.abs(np.add(pockets, handling.position)).max(axis=0)[:2] + width - GAP_MM / 2)


class Misses:
    """Where the planner has contradicted the maps."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.widened: Counter[frozenset[str]] = Counter()
        """By pair of ids: how much further apart they are kept."""
        self._shunned: dict[tuple[Arm, str], list[Point]] = defaultdict(list)

    def shunned(self, arm: Arm, id: str, pose: Pose) -> float:
        """How far it lies within a place at which the arm has turned out not to reach it."""
        return sum(max(0, SHUNNED_MM - math.dist(pose[:2], miss)) for miss in self._shunned.get((arm, id), ()))

    def note(self, arm: Arm, station: Station, refusal: Refusal | None) -> None:
        blamed = refusal.contact.id if refusal and refusal.contact else ""
        if blamed and blamed != station.id:
            self.widened[frozenset((station.over or station.id, blamed))] += WIDENING_MM
        if not blamed or blamed == station.id or blamed not in self.project.cell.by_id:
            self._shunned[arm, station.id].append(station.position)


class FreeSpace:
    """For the tools and parts that one sequence takes to each station."""

    def __init__(self, maps: TaskMaps, misses: Misses, stops: Iterable[PacedStop]) -> None:
        self.project, self.misses, scene = maps.project, misses, maps.scene
        stations = self.project.cell.by_id
        self.halves = {id: (each.size_x / 2, each.size_y / 2) for id, each in stations.items()}
        self._tops = {id: -each.surface_below for id, each in stations.items()}
        self._tools: dict[str, set[Tool]] = defaultdict(set)
        for stop in stops if self.project.has_real_arms else ():
            task, id = scene.tasks[scene.task_index[stop.task]], stop.station
            self._tools[id].add(task.handling.tool)
            extents = [np.array(self.halves[id])]
            if task.handling.tool is Tool.GRIPPER and not stations[id].kind.is_in_the_air:
                extents.append(_under_fingers(scene, task, id))
            for box in lying_on(scene.left.site[id], task.handling):
                extents.append(np.abs(box.corners).max(axis=0)[:2])
                self._tops[id] = max(self._tops[id], float(box.corners[:, 2].max()))
            x, y = np.max(extents, axis=0).tolist()
            self.halves[id] = x, y

    def footprint(self, id: str, pose: Pose) -> Footprint:
        """With the parts and fingers that may stick out over its edge."""
        return Footprint.at(pose.x, pose.y, *self.halves[id], pose.rotation)

    def gap(self, one: str, one_z: float, other: str, other_z: float) -> float:
        more = [0.0]
        stations = self.project.cell.by_id
        if not (stations[one].kind.is_in_the_air or stations[other].kind.is_in_the_air):
            for low, rise in ((one, other_z + self._tops[other] - one_z), (other, one_z + self._tops[one] - other_z)):
                more += [BESIDE_TALLER_MM[tool][1] for tool in self._tools[low] if rise > BESIDE_TALLER_MM[tool][0]]
        return GAP_MM + max(more) + self.misses.widened[frozenset((one, other))]

    def fixed(self, id: str, z: float) -> list[tuple[Footprint, float]]:
        """All but other stations that a station at this height keeps clear of, each with its gap."""
        robot, cell, body = self.project.robot, self.project.cell, self.project.robot.body
        found = [(Footprint.at(body.x, body.y, body.size_x / 2, body.size_y / 2), float(GAP_MM))]
        found += [(Footprint.at(*robot[arm].shoulder, 0, 0), robot.hand_radius) for arm in Arm]
        is_tall = z + self._tops[id] > robot.home_height - robot.hand_radius and not cell.by_id[id].kind.is_in_the_air
        if is_tall and self.project.has_real_arms:
            found += [(Footprint.at(*robot[arm].home, 0, 0), robot.hand_radius + GAP_MM) for arm in Arm]
        for each in cell.obstacles:
            if cell.table_height + each.underside < z + HEADROOM_MM:
                shape = Footprint.at(each.x, each.y, each.size_x / 2, each.size_y / 2, each.rotation)
                found.append((shape, GAP_MM + self.misses.widened[frozenset((id, each.id))]))
        return found

    def off_table(self, shape: Footprint) -> float:
        table = self.project.cell.table
        along_x = abs(shape.x - table.x) + shape.extent_x - table.size_x / 2
        return max(along_x, 0) + max(abs(shape.y - table.y) + shape.extent_y - table.size_y / 2, 0)
