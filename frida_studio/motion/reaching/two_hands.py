"""Which postures of two hands go together, so that both can come in, work and leave at any timing.

A part that is handed over counts for neither hand here. It stands still, and each approach is tested against it.
"""

from __future__ import annotations

import math

import numpy as np

from frida_studio.motion.contact.interference import FINE_STEP_MM, Sweep, interference
from frida_studio.motion.reaching.postures import Postures, Request
from frida_studio.motion.refusals import Lack, Refusal
from frida_studio.robot.frames import Flags, Floats
from frida_studio.robot.inverse_kinematics import shifted_joints

MAX_POSTURES_A_GRASP = 12
SAMPLE_MM = 27
"""Along an approach. The planner then tests the pair that it chooses in full."""
SAME_AXIS = 0.01


def shortlist(postures: Postures) -> Postures:
    """The cheapest of each grasp, and as many again from all over the list, which stand further off."""
    kept = []
    for turn in sorted(postures.grasps):
        own = np.flatnonzero(postures.turns == turn)
        count = max(2, MAX_POSTURES_A_GRASP * 2 // (1 + len(postures.grasps)))
        kept += [*own[:count], *own[np.linspace(0, len(own) - 1, 2 * count).astype(int)]]
    return postures.only(np.unique(np.array(kept, dtype=int)), Refusal(Lack.JOINTS))


def going_together(one: tuple[Request, Postures], other: tuple[Request, Postures], clearance: float) -> Flags:
    """[one's posture, the other's], with each hand holding only its own part."""
    fits = ~interference(_sweeps(*one), _sweeps(*other), clearance + 1, hands_meet=True)
    if one[0].handling.is_hand_over:
        fits &= np.linalg.norm(_part_axes(*one)[:, None] - _part_axes(*other), axis=2) < SAME_AXIS
    return fits


def _part_axes(request: Request, postures: Postures) -> Floats:
    """[posture, xyz]: the x axis of the part that is held, along the station's axes."""
    frames = (request.part_frame(*each) for each in zip(postures.at_work, postures.turns.tolist(), strict=True))
    return np.reshape([frame.turn[:, 0] for frame in frames], (-1, 3)) @ request.site.frame.turn


def _sweeps(request: Request, postures: Postures) -> list[Sweep]:
    shares = np.linspace(0, 1, 1 + math.ceil(postures.lift / SAMPLE_MM))[:, None, None]
    poses: Floats = postures.at_work + shares * (postures.above - postures.at_work)
    site, handling = request.site, request.handling
    if handling.uses_pockets and len(site.pockets) > 1 and len(postures):
        offsets = np.array([site.pockets[end] for end in (0, -1)]) @ site.frame.turn.T
        at_ends, _ = shifted_joints(
            request.hand.arm, np.tile(postures.at_work, (2, 1)), offsets.repeat(len(postures), 0)
        )
        poses = np.concatenate([poses, at_ends.reshape(2, len(postures), -1)])
    hands = {turn: request.hand if handling.is_hand_over else request.hand_holding(turn) for turn in postures.grasps}
    return [Sweep(hands[turn], poses[:, number], FINE_STEP_MM) for number, turn in enumerate(postures.turns.tolist())]
