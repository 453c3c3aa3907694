"""How an arm with an empty hand gets from its home to a station's own point, to be taught there."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from frida_studio.formats.rapid.frozen.real_arms.course import FrozenPlace
from frida_studio.formats.rapid.frozen.real_arms.routes import Space
from frida_studio.motion.reaching.approaches import Approach, tested_approach
from frida_studio.motion.reaching.postures import Request, find_postures
from frida_studio.motion.reaching.targets import NO_PART
from frida_studio.robot.frames import Floats
from frida_studio.robot.irb14000 import CUPS, Tcp
from frida_studio.robot.kinematics import tcp_points
from frida_studio.robot.scene import Act, Handling

ON_POINT_MM = 0.01
MAX_SLANT_MM = 3
"""The teaching routine leaves a station straight up, so its approach point must lie this nearly above the target."""
POSTURES_TRIED = 3


def teaching_route(space: Space, station: str, used: list[FrozenPlace]) -> tuple[FrozenPlace, Floats] | None:
    """The place and the waypoints from the home. It is with a tool that the plan uses there, if that can be."""
    hand = space.scene[space.arm].hand
    for place in _places(space, station, used):
        top, bottom = tcp_points(space.arm, place.lines[0, [0, -1]], hand.tcp_frame(place.tcp))
        is_upright = np.linalg.norm((top - bottom)[:2]) <= MAX_SLANT_MM
        if is_upright and (waypoints := space.route(place, hand)) is not None:
            return place, waypoints
    return None


def _places(space: Space, station: str, used: list[FrozenPlace]) -> Iterator[FrozenPlace]:
    """The plan's own come first, where they lie on the station's point."""
    own = space.scene[space.arm]
    hand, site = own.hand, own.site[station]
    for place in used:
        point = tcp_points(space.arm, place.at_work[None], hand.tcp_frame(place.tcp))[0]
        if place.shifts is None and not place.role and np.linalg.norm(point - site.frame.shift) < ON_POINT_MM:
            yield place
    working, lying = space.at_work(station), space.stock.ever.get(station, ())
    for tcp in dict.fromkeys([*(place.tcp for place in used), Tcp.FINGERS, *CUPS[: hand.cups]]):
        request = Request(hand, tcp, site, Handling(Act.TOUCH), NO_PART, space.scene.lift, (), lying)
        postures = find_postures(space.cell.around, request)
        if used and not postures:
            postures = find_postures(space.cell.around, replace(request, is_thorough=True))
        for posture in np.stack([postures.at_work, postures.above], axis=1)[:POSTURES_TRIED]:
            approach = tested_approach(request, posture, (), hand, working, space.travelling)
            if isinstance(approach, Approach):
                yield FrozenPlace(station, tcp, approach.above.joints[0], approach.line(hand).poses)
