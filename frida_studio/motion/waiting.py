"""Where on its way an arm waits, and where it frees the space that it has left.

Both are judged against the other arm's usual traffic: its moves between the fixtures and everywhere else. The choice
only bears on how good plans can be. The zones are worked out afterwards, against all that the other arm can do.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from frida_studio.geometry.uses import Role
from frida_studio.motion.network import Network, Way
from frida_studio.motion.silhouettes import Crowd, Silhouettes, are_apart
from frida_studio.motion.zones import NEAR_MISS_MM
from frida_studio.robot.irb14000 import Integers

MOST_TRAFFIC = 64
TOLERATED_SHARE = 0.3
"""Of the traffic: a place to wait may be in the way of so much more than the best one, if it is further on."""
NEAR_A_CORNER = 2
"""So many steps after a corner, the arm rather waits in the corner, where it stops anyway."""
FREED_AT = (2 / 3, 1 / 3, 0)
"""The arm frees space when these shares are left of the traffic that it will get out of."""


@dataclass(frozen=True)
class Stops:
    """Steps of a way."""

    wait: int
    frees: tuple[int, ...]
    """At each of these the arm gives up all that lies behind it, without slowing down."""

    def stretches(self, steps: int) -> list[tuple[int, int]]:
        """For each, its first step and the one up to which it needs the space: the arm cannot stop before that."""
        marks = sorted({0, self.wait, *self.frees, steps})
        return [(first, self.wait if last <= self.wait else steps) for first, last in pairwise(marks)]


class Traffic:
    def __init__(self, network: Network, at_spots: Silhouettes, hubs: list[int], least_depth: float) -> None:
        pairs = [pair for pair in network.ways if pair[0] in hubs or pair[1] in hubs]
        pairs = [pairs[number] for number in np.unique(np.linspace(0, len(pairs) - 1, MOST_TRAFFIC).astype(int))]
        moves = [
            np.maximum(steps.max(axis=0), at_spots[list(pair)].max(axis=0))
            for pair, steps in zip(pairs, network.along(pairs, least_depth), strict=True)
        ]
        self.crowd, self.size = Crowd(np.array(moves), NEAR_MISS_MM), len(moves)
        self.at_stations: dict[str, Integers] = {}
        for spot, own in zip(network.spots, at_spots, strict=True):
            self.at_stations[spot.station] = np.maximum(own, self.at_stations.get(spot.station, own))
        self.lanes: dict[int, Integers] = {}
        """By spot for two hands: its approaches, and its way from home."""
        for number in (number for number, spot in enumerate(network.spots) if spot.role is not Role.ALONE):
            from_home = network.along([(0, number)] if (0, number) in network.ways else [], least_depth)
            self.lanes[number] = np.vstack([at_spots[number], *from_home]).max(axis=0)

    def stops_with(self, partners: list[int], way: Way, steps: Silhouettes, met: Integers, from_work: bool) -> Stops:
        """Before a spot for two hands: from its wait on, the arm is clear of all that the partner needs to come in.

        It does not wait where it has worked, as that would keep all the zones of that work.
        """
        lanes = np.max([self.lanes[partner] for partner in partners], axis=0)
        first_clear = int(np.flatnonzero(~are_apart(steps, lanes)).max(initial=-1)) + 1
        wait = self.stops(way, steps, met, None).wait
        if wait < first_clear or (from_work and not wait):
            wait = way.steps
        return Stops(wait, self.frees(met, 0, wait) + self.frees(met, wait, way.steps))

    def stops(self, way: Way, steps: Silhouettes, met: Integers, target: Silhouettes | None) -> Stops:
        """`met` is from the crowd. `target` is the other arm at the station ahead, if it can be there."""
        blocked = np.bitwise_count(met).astype(int)
        if target is not None:
            blocked += MOST_TRAFFIC * ((steps + target).max(axis=1) > -NEAR_MISS_MM)
        wait = int(np.flatnonzero(blocked <= blocked.min() + TOLERATED_SHARE * self.size)[-1])
        corner = wait - wait % (way.steps // min(path.pieces for path in way.paths.values()))
        if wait - corner <= NEAR_A_CORNER and blocked[corner] <= blocked.min() + TOLERATED_SHARE * self.size:
            wait = corner
        return Stops(wait, self.frees(met, 0, wait) + self.frees(met, wait, way.steps))

    def frees(self, met: Integers, first: int, last: int) -> tuple[int, ...]:
        ahead = np.bitwise_count(np.bitwise_or.accumulate(met[first : last + 1][::-1])[::-1]).tolist()
        levels = (ahead[-1] + share * (ahead[0] - ahead[-1]) for share in FREED_AT)
        steps = {next(step for step, count in enumerate(ahead, start=first) if count <= level) for level in levels}
        return tuple(sorted(steps - {first, last}))
