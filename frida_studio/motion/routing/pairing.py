"""Choosing the two arms' postures so that they go together in each step for two hands."""

from __future__ import annotations

import math

import numpy as np

from frida_studio.model import Arm
from frida_studio.motion.contact.interference import FINE_STEP_MM, Sweep, interference
from frida_studio.motion.reaching.two_hands import going_together
from frida_studio.motion.refusals import Lack, Refusal
from frida_studio.motion.routing.chain import ChainChoice, ChainLink
from frida_studio.motion.routing.placements import Placement, PlacementFinder
from frida_studio.robot.frames import Flags
from frida_studio.robot.path import room_poses
from frida_studio.robot.scene import Scene

MISMATCH_S = 1_000.0
"""What a helping posture costs that does not go with the working hand's."""

VisitNumber = tuple[Arm, int]
"""An arm, and the number of one of its visits."""


class Pairing:
    """The working hand chooses first. Its posture is ruled out once the helping hand finds none that goes with it."""

    def __init__(self, scene: Scene, finders: dict[Arm, PlacementFinder]) -> None:
        self.scene, self.finders = scene, finders
        places = {call.task: (arm, number) for arm, own in finders.items() for number, call in enumerate(own.calls)}
        helpers = ((number, task.partner) for number, task in enumerate(scene.tasks) if task.handling.helps)
        self.pairs = [(places[leader], places[helper]) for helper, leader in helpers]
        self._fits: dict[tuple[ChainLink, ChainLink], Flags] = {}
        for pair in self.pairs:
            self._link(pair[0]).extra_s = MISMATCH_S * ~self._fitting(*pair).any(axis=1)

    def arms_to_choose_again(self, found: dict[Arm, tuple[list[ChainChoice], list[Placement]]]) -> set[Arm]:
        arms = set()
        for leader, helper in self.pairs:
            ours, theirs = (found[arm][0][number] for arm, number in (leader, helper))
            is_hand_over = self.finders[leader[0]].requests[leader[1]].handling.is_hand_over
            agree = not is_hand_over or self._fitting(leader, helper)[ours.posture, theirs.posture]
            if agree and self._are_apart(*(found[arm][1][number] for arm, number in (leader, helper))):
                continue
            fits, link = self._fitting(leader, helper)[ours.posture], self._link(helper)
            has_tried = np.array_equal(link.extra_s, MISMATCH_S * ~fits) and not fits[theirs.posture]
            fits[theirs.posture] = False
            if has_tried or not fits.any():
                self.finders[leader[0]].rule_out(leader[1], ours, Refusal(Lack.TOGETHER))
                arms.add(leader[0])
            else:
                link.extra_s = MISMATCH_S * ~fits
                arms.add(helper[0])
        return arms

    def _link(self, place: VisitNumber) -> ChainLink:
        return self.finders[place[0]].links[place[1]]

    def _fitting(self, leader: VisitNumber, helper: VisitNumber) -> Flags:
        key = self._link(leader), self._link(helper)
        if key not in self._fits:
            one, other = (
                (self.finders[arm].requests[at], self._link((arm, at)).postures) for arm, at in (leader, helper)
            )
            self._fits[key] = going_together(one, other, self.scene.clearance)
        return self._fits[key]

    def _are_apart(self, one: Placement, other: Placement) -> bool:
        return not interference(self._sweeps(one), self._sweeps(other), self.scene.clearance + 1, hands_meet=True).any()

    def _sweeps(self, stop: Placement) -> list[Sweep]:
        hand, line = stop.working, stop.approach.line(stop.working)
        poses = line.at(np.linspace(0, 1, 1 + math.ceil(line.length / FINE_STEP_MM))).reshape(-1, line.poses.shape[-1])
        hands = [stop.arriving, hand, stop.leaving]
        if stop.call.task is not None and self.scene.tasks[stop.call.task].handling.is_hand_over:
            hands = [stop.unloaded(each) for each in hands]
        sweeps = [Sweep(each, poses, FINE_STEP_MM + 0.5) for each in dict.fromkeys(hands)]
        if stop.call.task is not None and (room := self.scene.tasks[stop.call.task].handling.room):
            site = self.scene[hand.arm].site[stop.call.station]
            in_room, between = room_poses(hand.arm, site, room, stop.approach.target.joints)
            sweeps.append(Sweep(hand, in_room, max(FINE_STEP_MM, 2 * between)))
        return sweeps
