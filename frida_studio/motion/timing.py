"""How long a move takes, with each of its stops, and where the joints are at any moment of it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from frida_studio.geometry.legs import Leg, Stretch
from frida_studio.geometry.travel import profile_seconds, rounded_up_ms
from frida_studio.geometry.uses import OWN_POINT
from frida_studio.model import Arm, ArmSetup, Robot
from frida_studio.model.base import Position
from frida_studio.motion.approaches import Approach, Line
from frida_studio.motion.network import Cups, Spot
from frida_studio.motion.postures import Posture
from frida_studio.motion.roadmap import Route
from frida_studio.robot.irb14000 import TOP_SPEEDS, Floats

TOP_TOOL_SPEED = 1_500
SPEED_RESERVE = 1.1
"""Nothing takes less than so many times what the joints' top speeds need, which leaves time to start and to stop."""

RETREAT, TO_WAIT, FROM_WAIT, DESCENT = range(4)
"""The parts of a move. Each takes the same time with either cup, and at any pocket or position."""

Offsets = tuple[Position, Position]
"""The pocket and position at either end of a move, from the station's point and along its axes."""


@dataclass(frozen=True, eq=False)
class Glide:
    """From rest to rest through equally spaced poses: it gathers speed evenly, keeps it, and slows down as evenly."""

    poses: Floats
    time_ms: float
    ramp: float
    """The share of the time that gathering speed takes."""
    is_straight: bool
    """A retreat, a shift or a descent. Otherwise it is a joint move between two poses."""

    def joints_at(self, times_ms: Floats) -> Floats:
        share, ramp = np.clip(times_ms / self.time_ms, 0, 1), self.ramp
        covered = np.select(
            [share < ramp, share > 1 - ramp],
            [share**2 / (2 * ramp), 1 - ramp - (1 - share) ** 2 / (2 * ramp)],
            share - ramp / 2,
        )
        along = covered / (1 - ramp) * (len(self.poses) - 1)
        return np.column_stack([np.interp(along, np.arange(len(self.poses)), joint) for joint in self.poses.T])


class _Piece(NamedTuple):
    """A glide before it is fitted into its part's time."""

    first: int
    last: int
    seconds: float
    least_s: float
    ramp: float

    def ramp_in(self, seconds: float) -> float:
        return min(self.ramp, 1 - self.least_s / SPEED_RESERVE / seconds)

    def share_at(self, step: int, seconds: float) -> float:
        """Of its time: when it passes a step."""
        ramp = self.ramp_in(seconds)
        covered = (step - self.first) / (self.last - self.first) * (1 - ramp)
        if covered < ramp / 2:
            return math.sqrt(2 * ramp * covered)
        if covered > 1 - 1.5 * ramp:
            return 1 - math.sqrt(2 * ramp * max(0, 1 - ramp - covered))
        return covered + ramp / 2


class Move:
    """A route with its times: estimated from the speeds or, given a measured time, fitted into that."""

    def __init__(
        self, robot: Robot, arm: Arm, origin: Spot, target: Spot, route: Route, measured_ms: int | None = None
    ) -> None:
        self.setup, self.origin, self.target, self.route = robot[arm], origin, target, route
        self._pieces = {cups: self._pieces_with(cups) for cups in route.way.paths}
        across = [[_total(own[part]) for own in self._pieces.values()] for part in (TO_WAIT, FROM_WAIT)]
        retreats, descents = ([_slowest(self.setup, each) for each in spot.postures] for spot in (origin, target))
        parts = (retreats, *across, descents)
        usual = [rounded_up_ms(max(seconds for seconds, _ in part)) for part in parts]
        least = [math.ceil(1000 * max(least_s for _, least_s in part)) for part in parts]
        self.least_ms = sum(least)
        """The joints could not make it in less."""
        self.time_ms = max(robot.shortest_move_ms, self.least_ms, sum(usual) if measured_ms is None else measured_ms)
        self.part_ms = _fitted(self.time_ms, usual, least, TO_WAIT if route.stops.wait else FROM_WAIT)

    def _pieces_with(self, cups: Cups) -> dict[int, list[_Piece]]:
        way, wait = self.route.way, self.route.stops.wait
        path, lengths = way.paths[cups], way.lengths[cups]
        each = way.steps // path.pieces
        across = []
        for first, last in pairwise(sorted({*range(0, way.steps + 1, each), wait})):
            turning_s = path.turning_s[first // each] * (last - first) / each
            if turning_s:
                hurrying_s = way.longest_step * (last - first) / TOP_TOOL_SPEED
                length_mm = float(lengths[last] - lengths[first])
                across.append(_piece(self.setup, first, last, length_mm, self.setup.speed, max(turning_s, hurrying_s)))
        return {
            TO_WAIT: [piece for piece in across if piece.last <= wait],
            FROM_WAIT: [piece for piece in across if piece.last > wait],
        }

    def _timed(self, pieces: list[_Piece], part: int) -> list[tuple[_Piece, float]]:
        """Each piece with its seconds."""
        spare_s = self.part_ms[part] / 1000 - sum(piece.least_s for piece in pieces)
        room_s = sum(piece.seconds - piece.least_s for piece in pieces)
        return [(piece, piece.least_s + spare_s * (piece.seconds - piece.least_s) / room_s) for piece in pieces]

    def passes_ms(self, step: int) -> int:
        """How long after the start of its part the arm has passed a step, whichever cup it uses."""
        part, latest_s = TO_WAIT if step <= self.route.stops.wait else FROM_WAIT, 0.0
        for pieces in self._pieces.values():
            passed = (
                seconds * (1 if piece.last <= step else piece.share_at(step, seconds))
                for piece, seconds in self._timed(pieces[part], part)
                if piece.first < step
            )
            latest_s = max(latest_s, sum(passed))
        return min(self.part_ms[part], rounded_up_ms(latest_s))

    def leg(self, at_origin: int, at_target: int, settle_ms: int) -> Leg:
        """Given the zones of the work at either end, and the time to settle there unless the arm only rests."""
        route, part_ms = self.route, self.part_ms
        before = [Stretch(part_ms[RETREAT], at_origin)]
        after: list[Stretch] = []
        marks = route.stops.stretches(route.way.steps)
        for number, ((first, last), zones) in enumerate(zip(marks, route.zones, strict=True)):
            part, own = (TO_WAIT, before) if last == route.stops.wait else (FROM_WAIT, after)
            is_first = first in (0, route.stops.wait)
            is_last = number + 1 == len(marks) or marks[number + 1][1] != last
            end_ms = part_ms[part] if is_last else self.passes_ms(marks[number + 1][0])
            own.append(Stretch(end_ms - (0 if is_first else self.passes_ms(first)), zones, is_first))
        after.append(Stretch(part_ms[DESCENT] + settle_ms, at_target))
        timed = _taking_time(before)
        claiming = (stretch._replace(zones=stretch.zones | route.waiting) for stretch in timed[-1:])
        return Leg((*timed[:-1], *claiming), route.waiting, _taking_time(after))

    def glides(self, cups: Cups, offsets: Offsets = (OWN_POINT, OWN_POINT)) -> tuple[list[Glide], ...]:
        """By part. A part in which this cup has nowhere to go is spent standing."""
        steps = self.route.way.paths[cups].poses(self.route.way.steps)
        across = (
            [
                Glide(steps[[piece.first, piece.last]], 1000 * seconds, piece.ramp_in(seconds), is_straight=False)
                for piece, seconds in self._timed(self._pieces[cups][part], part)
            ]
            for part in (TO_WAIT, FROM_WAIT)
        )
        retreat = self._straight_glides(self.origin.postures[cups[0]].approaches[offsets[0]], RETREAT)
        descent = self._straight_glides(self.target.postures[cups[1]].approaches[offsets[1]], DESCENT)
        return retreat, *across, descent

    def _straight_glides(self, approach: Approach, part: int) -> list[Glide]:
        way = 1 if part == DESCENT else -1
        lines = [line for line in approach[::way] if line.length]
        timed = self._timed([_straight(self.setup, line) for line in lines], part)
        return [
            Glide(line.poses[::way], 1000 * seconds, piece.ramp_in(seconds), is_straight=True)
            for line, (piece, seconds) in zip(lines, timed, strict=True)
        ]


def _piece(setup: ArmSetup, first: int, last: int, length_mm: float, speed: float, at_top_speed_s: float) -> _Piece:
    least_s, acceleration = SPEED_RESERVE * at_top_speed_s, setup.acceleration
    seconds = profile_seconds(max(length_mm, speed * least_s), speed, acceleration)
    return _Piece(first, last, seconds, least_s, min(0.5, speed / acceleration / seconds))


def _straight(setup: ArmSetup, line: Line) -> _Piece:
    least_s = max(float((line.joint_travel / TOP_SPEEDS).max()), line.length / TOP_TOOL_SPEED)
    return _piece(setup, 0, 1, line.length, setup.lift_speed, least_s)


def _total(pieces: list[_Piece]) -> tuple[float, float]:
    """The usual seconds, and the least."""
    return sum(piece.seconds for piece in pieces), sum(piece.least_s for piece in pieces)


@lru_cache(maxsize=512)
def _slowest(setup: ArmSetup, posture: Posture) -> tuple[float, float]:
    totals = [_total([_straight(setup, line) for line in each if line.length]) for each in posture.approaches.values()]
    return max(seconds for seconds, _ in totals), max(least_s for _, least_s in totals)


def _fitted(time_ms: int, usual: list[int], least: list[int], standing: int) -> list[int]:
    """What each part has beyond its least shrinks or grows in proportion. A move on the spot is spent standing."""
    room = [more - less for more, less in zip(usual, least, strict=True)]
    spare_ms = time_ms - sum(least)
    parts = [less + spare_ms * own // max(1, sum(room)) for less, own in zip(least, room, strict=True)]
    parts[room.index(max(room)) if any(room) else standing] += time_ms - sum(parts)
    return parts


def _taking_time(stretches: list[Stretch]) -> tuple[Stretch, ...]:
    """If the first from a stop takes no time, the next one starts from that stop."""
    kept, from_rest = [], False
    for stretch in stretches:
        from_rest |= stretch.from_rest
        if stretch.time_ms:
            kept.append(stretch._replace(from_rest=from_rest))
            from_rest = False
    return tuple(kept)
