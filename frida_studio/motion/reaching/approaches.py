"""A chosen posture as waypoints, tested in full: along its approach, in each pocket, and with all loads."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from frida_studio.motion.contact.collisions import (
    AT_WORK,
    TIGHT,
    Blocker,
    Body,
    Contact,
    Entering,
    Margins,
    Surroundings,
)
from frida_studio.motion.memory import Memo
from frida_studio.motion.reaching.postures import Request
from frida_studio.motion.refusals import Lack, Refusal
from frida_studio.robot.frames import Floats
from frida_studio.robot.interpolation import UNSHIFTED, Course, Waypoint, course_between
from frida_studio.robot.inverse_kinematics import shifted_joints
from frida_studio.robot.irb14000 import Tcp, is_within_limits
from frida_studio.robot.kinematics import abb_degrees, flange_frame
from frida_studio.robot.motion import Axes
from frida_studio.robot.path import pocket_shifts, room_poses
from frida_studio.robot.solids import Hand

AXIS_DECIMALS = 4


def axes_of(joints: Floats) -> Axes:
    """Rounded as a plan stores them, so that what is tested is what is stored."""
    return tuple((abb_degrees(joints).round(AXIS_DECIMALS) + 0.0).tolist())


@dataclass(frozen=True)
class Approach:
    target: Waypoint
    above: Waypoint
    centre: Waypoint
    """The approach point amid the pockets that are used, which paths are planned to."""

    @property
    def has_line(self) -> bool:
        return self.above != self.target

    @property
    def has_pockets(self) -> bool:
        return self.above != self.centre

    def line(self, hand: Hand) -> Course:
        return course_between(self.above, self.target, True, hand.tcp_frame(Tcp.FINGERS))


_tested: Memo[Approach | Refusal] = Memo(room=5_000)


def tested_approach(
    request: Request,
    posture: Floats,
    pockets: tuple[int, ...],
    hand: Hand,
    working: Surroundings,
    travelling: Surroundings,
) -> Approach | Refusal:
    """`posture` is the joints at work and above the station's centre. `hand` has all its loads."""
    key = request, posture.tobytes(), pockets, hand, working, travelling
    return _tested.each([key], lambda _: [_approach(request, posture, pockets, hand, working, travelling)])[0]


def _approach(
    request: Request,
    posture: Floats,
    pockets: tuple[int, ...],
    hand: Hand,
    working: Surroundings,
    travelling: Surroundings,
) -> Approach | Refusal:
    arm, site, room = hand.arm, request.site, request.handling.room
    own = np.array([site.pockets[each] for each in pockets] or [(0, 0, 0)])
    places = own @ site.frame.turn.T
    joints, is_solved = shifted_joints(arm, posture[[0, 1, 1]], np.array([places[0], places[0], places.mean(axis=0)]))
    shifts = pocket_shifts(site, pockets) if len(pockets) > 1 else UNSHIFTED
    target, above = (Waypoint(arm, axes_of(pose), shifts) for pose in joints[:2])
    approach = Approach(target, above, Waypoint(arm, axes_of(joints[2])))
    if not is_solved.all() or not (line := approach.line(hand)).is_possible:
        return Refusal(Lack.JOINTS)
    layers = [(request.stacked(working, z), own[:, 2] == z) for z in np.unique(own[:, 2]).tolist()]
    tests: list[tuple[Surroundings, Floats, Margins, Entering | None, bool]] = [
        *((around, line.poses[is_in], AT_WORK, request.entering, False) for around, is_in in layers),
        (travelling, np.vstack([above.joints, approach.centre.joints]), TIGHT, None, False),
    ]
    if request.handling.is_hand_over:
        part = Body(Contact(Blocker.CONTENTS, site.id), hand.loads[-1].box.within(flange_frame(arm, target.joints[0])))
        gripping = Entering(request.tcp, site.id, site.frame)
        tests.append((Surroundings([part], working.clearance), line.poses, AT_WORK, gripping, False))
    if room:
        poses, between = room_poses(arm, site, room, target.joints)
        if not is_within_limits(arm, poses).all():
            return Refusal(Lack.JOINTS, in_reserved_room=True)
        margins, poses = Margins(max(AT_WORK.close, between + 0.01), between), poses.reshape(len(own), -1, 7)
        tests += [(around, poses[is_in], margins, request.entering, True) for around, is_in in layers]
    for around, poses, margins, entering, is_room in tests:
        if contact := around.contact(around.contacts(hand.solids, poses.reshape(-1, 7), margins, entering)):
            return Refusal(Lack.ROOM, contact, in_reserved_room=is_room)
    return approach
