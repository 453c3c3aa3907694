"""The real arms' travel times as they would be without any measurement."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

from frida_studio.model import Arm, Project, Tool
from frida_studio.motion.roadmap import Roadmap
from frida_studio.motion.timing import Move


@dataclass(frozen=True)
class Estimate:
    tools: tuple[Tool, Tool]
    """What points down as the move begins and as it ends."""
    time_ms: int
    least_ms: int
    """A measured time below this counts as this, since the joints could not keep it."""


class Estimates:
    def __init__(self, project: Project, roads: Roadmap, arm: Arm) -> None:
        self._robot, self._arm, self._roads = project.robot, arm, roads.arms[arm]
        self._numbers: dict[tuple[str, Tool], int] = {}
        """Of a hand that works alone, where one does."""
        for number, spot in enumerate(self._roads.spots):
            self._numbers.setdefault((spot.station, spot.tool), number)

    def between(self, origin: str, target: str) -> list[Estimate]:
        """One for each pair of tools that the assembly may use there and that has a path, the gripper's first."""
        found, spots = [], self._roads.spots
        for tools in product(Tool, Tool):
            here, there = self._numbers.get((origin, tools[0]), -1), self._numbers.get((target, tools[1]), -1)
            if route := self._roads.routes.get((here, there)):
                move = Move(self._robot, self._arm, spots[here], spots[there], route)
                found.append(Estimate(tools, move.time_ms, move.least_ms))
        return found
