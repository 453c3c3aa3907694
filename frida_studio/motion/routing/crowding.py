"""Choosing postures with which both arms can work at once, where the sequence has them do that at close stations.

Each arm's quickest chain knows nothing of the other. A hand on its side, as for a suction cup, may then reach over the
other's station, and the other waits for seconds to save it a tenth of one.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from frida_studio.model import Arm
from frida_studio.motion.contact.interference import Sweep, interference
from frida_studio.motion.itinerary import Call, Itinerary
from frida_studio.motion.routing.chain import ChainChoice
from frida_studio.motion.routing.placements import PlacementFinder
from frida_studio.robot.frames import Flags
from frida_studio.robot.scene import Scene

NEAR_MM = 400
"""At stations further apart, the hands do not meet."""
APPROACH_MS = 500
"""An arm is at a station for about so long before and after its work."""
MOST_S = 1.5
"""What avoiding one clash may cost. The wait would be longer, but the arm that waits may have had time to spare."""
NARROWING_SHARE = 0.5
"""Of that: for a posture that leaves the other arm none. It tells where both arms have to give way."""


class _Overlap(NamedTuple):
    visits: dict[Arm, int]
    cost_s: float


class Crowding:
    def __init__(self, scene: Scene, finders: dict[Arm, PlacementFinder], itinerary: Itinerary) -> None:
        self._scene, self._finders = scene, finders
        self._overlaps = list(self._find_overlaps(itinerary)) if len(finders) == len(Arm) else []

    def _find_overlaps(self, itinerary: Itinerary) -> Iterator[_Overlap]:
        shifts_ms = (-itinerary.period_ms, 0, itinerary.period_ms) if itinerary.is_cyclic else (0,)
        lefts, rights = (list(self._alone(arm)) for arm in Arm)
        for (left, one), (right, other) in ((each, theirs) for each in lefts for theirs in rights):
            overlap_ms = 2 * APPROACH_MS + max(
                min(one.end_ms, other.end_ms + shift) - max(one.start_ms, other.start_ms + shift) for shift in shifts_ms
            )
            if overlap_ms > 0 and one.station != other.station:
                points = (self._scene.left.site[call.station].frame.shift for call in (one, other))
                if math.dist(*points) < NEAR_MM:
                    yield _Overlap({Arm.LEFT: left, Arm.RIGHT: right}, min(overlap_ms / 1000, MOST_S))

    def _alone(self, arm: Arm) -> Iterator[tuple[int, Call]]:
        for number, call in enumerate(self._finders[arm].calls):
            if call.task is not None and self._scene.tasks[call.task].partner is None:
                yield number, call

    def cost_s(self, chains: dict[Arm, list[ChainChoice]]) -> float:
        """Of all clashes between these chains."""
        lefts, rights = (
            [self._sweep(arm, each.visits[arm], chains[arm][each.visits[arm]].posture) for each in self._overlaps]
            for arm in Arm
        )
        clashes = interference(lefts, rights, self._scene.clearance).diagonal()
        return sum(each.cost_s for each, clash in zip(self._overlaps, clashes, strict=True) if clash)

    def charge(self, arm: Arm, others: list[ChainChoice]) -> None:
        """Give each of the arm's postures the cost of its clashes with the other's chain.

        Overlaps that do not clash now count too, or the new choice could make them clash.
        """
        links = self._finders[arm].links
        for link in links:
            link.crowding_s = 0
        for visits, cost_s in self._overlaps:
            link, chosen = links[visits[arm]], others[visits[arm.other]].posture
            clashes = self._clashes(arm, visits[arm], visits[arm.other], chosen)
            link.crowding_s = link.crowding_s + cost_s * (clashes[:, 0] + NARROWING_SHARE * clashes.mean(axis=1))

    def _clashes(self, arm: Arm, visit: int, their_visit: int, chosen: int) -> Flags:
        """[our posture, theirs]: first the one that they have chosen, and then a sample of the others."""
        count, their_count = (
            len(self._finders[each].links[at].postures) for each, at in ((arm, visit), (arm.other, their_visit))
        )
        ours = [self._sweep(arm, visit, posture) for posture in range(count)]
        sample = (chosen, *range(0, their_count, math.ceil(their_count / 8)))
        theirs = [self._sweep(arm.other, their_visit, posture) for posture in sample]
        return interference(ours, theirs, self._scene.clearance)

    def _sweep(self, arm: Arm, visit: int, posture: int) -> Sweep:
        """Without parts, so that all postures share one hand."""
        link = self._finders[arm].links[visit]
        return Sweep(link.hand, np.array([link.postures.above[posture], link.postures.at_work[posture]]))
