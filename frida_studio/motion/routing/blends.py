"""How widely an arm may fly by a waypoint.

The corner's whole triangle is tested, so the arm is safe whether it flies by, stops, or takes a curve that is not ours.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from frida_studio.motion.contact.collisions import ROOMY, TIGHT, Surroundings
from frida_studio.robot.frames import Floats
from frida_studio.robot.interpolation import Course, blend_shares, corner_triangle
from frida_studio.robot.solids import Hand

RADII_MM = (100, 60, 40, 30, 25, 20, 15, 10, 5, 2)
ROOMY_FROM_MM = 40
"""A blend this wide is not worth coming close to anything for."""
GRID_PER_MARGIN = 1.7
"""No point of a triangular grid lies further from its nearest pose than the step over this."""


@lru_cache(maxsize=4096)
def widest_blend(around: Surroundings, hand: Hand, incoming: Course, outgoing: Course) -> float:
    """0 for a stop point."""
    longest = min(incoming.chord, outgoing.chord) / 2 + 0.01
    for radius in (radius for radius in RADII_MM if radius <= longest):
        margins = ROOMY._replace(between=2 * ROOMY.between) if radius >= ROOMY_FROM_MM else TIGHT
        poses = triangle_poses(hand, incoming, outgoing, radius, GRID_PER_MARGIN * margins.between)
        if not around.contacts(hand.solids, poses, margins).any():
            return radius
    return 0


def triangle_poses(hand: Hand, incoming: Course, outgoing: Course, radius: float, step_mm: float) -> Floats:
    """[pose, joint] over a corner, for all products."""
    shares = blend_shares(incoming, outgoing, radius)
    corners = corner_triangle(incoming, outgoing, shares, 1)[0]
    side_mm = float(hand.solids.steps_mm(corners[[0, 1, 2, 0]]).max())
    poses = corner_triangle(incoming, outgoing, shares, max(1, math.ceil(1.05 * side_mm / step_mm)))
    return np.asarray(poses.reshape(-1, poses.shape[-1]))
