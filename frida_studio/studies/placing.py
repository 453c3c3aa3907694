"""Moving stations so that one plan's moves get shorter. Only a solve shows whether the cycle time follows."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from random import Random

import shapely

from frida_studio.geometry.outlines import outline
from frida_studio.geometry.travel import profile_seconds
from frida_studio.model import Arm, Point, Project
from frida_studio.model.edits.cell import with_stations
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.timeline import Activity
from frida_studio.studies.free_space import FreeSpace

GRID_MM = 5
STEPS_PER_STATION = 500
HOT_S, COLD_S = 0.5, 0.01


def movable(project: Project) -> list[str]:
    """The ids of the stations that may be moved. A camera goes with its tray, so locking either holds both."""
    held = {station.over or station.id for station in project.cell.stations if station.locked}
    return [station.id for station in project.cell.stations if station.id not in held and not station.over]


class Placing:
    """Anneals positions against the plan's moves, of which those on the critical chain weigh most."""

    def __init__(self, project: Project, analysis: Analysis, random: Random, free_space: FreeSpace) -> None:
        self.project, self.random, self.free_space = project, random, free_space
        self.positions = project.positions
        self.movable = movable(project)
        self.standing = {station.id: station for station in project.cell.stations if not station.over}
        self.shapes = {id: outline(station) for id, station in self.standing.items()}
        self.users: dict[str, set[Arm]] = defaultdict(set)
        self.moves: dict[str, Counter[tuple[Arm, str]]] = defaultdict(Counter)
        below = {station.id: station.over for station in project.cell.stations if station.over}
        below |= {arm.aside: arm.home for arm in Arm}  # Where an arm steps aside to lies on its way home.
        critical = {(phase.arm, phase.visit) for phase in analysis.critical if phase.activity is Activity.TRAVELLING}
        emphasis = random.randint(1, 4)
        for arm in Arm:
            for visit, following, _ in analysis.plan.legs(arm):
                here, there = (below.get(each.station, each.station) for each in (visit, following))
                self.users[here].add(arm)
                for one, other in ((here, there), (there, here)) if here != there else ():
                    self.moves[one][arm, other] += emphasis if (arm, visit) in critical else 1
        # Stations near the middle make the arms wait for each other, which a random pull outward weighs against.
        self.outward = random.choice([0, 0, 0.3, 1]) * emphasis / 200
        if random.random() < 0.4:
            self.users[random.choice(self.movable)] = set(Arm)

    @property
    def steps(self) -> int:
        return STEPS_PER_STATION * min(len(self.movable), 20)

    def improved(self, is_over: Callable[[], bool]) -> Project:
        steps, hot = self.steps, HOT_S * self.random.choice([0.1, 1, 3])
        for step in range(steps):
            if is_over():
                break
            self._try(self._proposal(), -hot * (COLD_S / hot) ** (step / steps) * math.log(1 - self.random.random()))
        stations = (self.standing[id].changed(x=self.positions[id][0], y=self.positions[id][1]) for id in self.movable)
        return with_stations(self.project, *stations)

    def _proposal(self) -> dict[str, Point]:
        random = self.random
        station, other = random.choice(self.movable), random.choice(self.movable)
        if station != other and random.random() < 0.15:
            return {station: self.positions[other], other: self.positions[station]}
        spread = random.choice([8, 30, 200])
        x, y = (GRID_MM * round(random.gauss(at, spread) / GRID_MM) for at in self.positions[station])
        return {station: (x, y)}

    def _cost_s(self, station: str) -> float:
        robot, at = self.project.robot, self.positions[station]
        seconds = sum(
            uses * profile_seconds(math.dist(at, self.positions[other]), robot[arm].speed, robot[arm].acceleration)
            for (arm, other), uses in self.moves[station].items()
        )
        users = self.users[station]
        if len(users) == 1:
            seconds += self.outward * max(0, 150 - (at[1] if Arm.LEFT in users else -at[1]))
        return seconds + 100 * sum(not self.free_space.is_near(arm, station, at) for arm in users)

    def _try(self, proposal: dict[str, Point], allowance_s: float) -> None:
        old = {station: self.positions[station] for station in proposal}
        before = sum(map(self._cost_s, proposal))
        self.positions |= proposal
        if sum(map(self._cost_s, proposal)) <= before + allowance_s and all(map(self._is_reached, proposal)):
            shapes = self.shapes | {
                id: shapely.transform(self.shapes[id], lambda corners, id=id: corners - old[id] + proposal[id])  # type: ignore[misc]
                for id in proposal
            }
            if all(self._has_room(station, shapes) for station in proposal):
                self.shapes = shapes
                return
        self.positions |= old

    def _is_reached(self, station: str) -> bool:
        reaching = (
            self.free_space.reaches(arm, station, self.positions[station]) for arm in self.users[station] or Arm
        )
        return all(reaching) if self.users[station] else any(reaching)

    def _has_room(self, station: str, shapes: dict[str, shapely.Polygon]) -> bool:
        others = [other for id, other in shapes.items() if id != station]
        return self.free_space.takes(shapes[station], others)
