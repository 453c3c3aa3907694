"""A controller's motion with zones: a program runs ahead of a fly-by point, and one that is late makes it a stop point.

All joints here are the true ones, with the robot's calibration errors.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from tests import judge
from tests.formats.rapid.poses import matrix

PREFETCH_S = 0.1
"""A move returns so long before the controller must know the next one."""
MM_PER_DEGREE = 0.5
"""A move that hardly shifts the TCP gathers speed as if it were this long."""
STEP_MM = 5


@dataclass(frozen=True, eq=False)
class Piece:
    """Poses at equal steps: a part of one move, or a corner."""

    axes: np.ndarray
    length: float
    is_at_station: bool
    """Whether it is a linear move, or a corner beside one."""
    is_corner: bool = False


@dataclass(frozen=True, eq=False)
class Leg:
    """One move, from waypoint to waypoint."""

    arm: str
    path: object
    tool: tuple
    is_straight: bool

    def at(self, shares):
        knots = np.linspace(0, 1, len(self.path.axes))
        return np.column_stack([np.interp(shares, knots, axis) for axis in self.path.axes.T])

    @cached_property
    def _points(self):
        frames = judge.frames(self.arm, self.at([0, 0.05, 0.95, 1]))[:, judge.FLANGE]
        return (frames @ matrix(self.tool[1]))[:, :3, 3]

    @cached_property
    def chord(self):
        return max(1e-9, math.dist(self._points[0], self._points[-1]))

    @cached_property
    def headings(self):
        ways = np.diff(self._points, axis=0)[[0, -1]]
        return ways / np.maximum(np.linalg.norm(ways, axis=1, keepdims=True), 1e-9)

    @cached_property
    def _turns(self):
        return np.abs(np.diff(self.path.axes, axis=0)).max(axis=0) * (len(self.path.axes) - 1)

    @cached_property
    def length(self):
        return max(self.path.length_mm, MM_PER_DEGREE * self._turns.max())

    def top_speed(self, speeds):
        v_tcp, v_ori, _, v_reax = speeds
        least_s = max(self.path.turn_degrees / v_ori, self._turns[6] / v_reax, *self._turns / judge.TOP_SPEEDS)
        return min(v_tcp, self.length / least_s)


leg_of = lru_cache(5_000)(Leg)


@lru_cache(5_000)
def _straight(leg, head, tail):
    share = max(0, 1 - head - tail)
    count = 5 + int(share * max(len(leg.path.axes), leg.length / STEP_MM))
    return Piece(leg.at(np.linspace(head, head + share, count)), share * leg.length, leg.is_straight)


@lru_cache(5_000)
def _corner(incoming, outgoing, radius):
    """A parabola, its shares of both moves, and how much it changes the direction."""
    radius = min(radius, incoming.chord / 2, outgoing.chord / 2)
    before, after = radius / incoming.chord, radius / outgoing.chord
    length = before * incoming.length + after * outgoing.length
    along = np.linspace(0, 1, 5 + int(max(length / STEP_MM, after * len(outgoing.path.axes))))
    axes = incoming.at(1 - before * (1 - along) ** 2) + outgoing.at(after * along**2) - incoming.path.axes[-1]
    piece = Piece(axes, length, incoming.is_straight or outgoing.is_straight, is_corner=True)
    return piece, before, after, max(1e-6, math.dist(incoming.headings[1], outgoing.headings[0]))


@lru_cache(5_000)
def _planned(moves, acceleration):
    """For (leg, speeds, radius) each, and a stop at the end: the pieces, each pose's distance and time, and the
    distance beyond which the arm can no longer fly by that end."""
    pieces, limits, head = [], [], 0
    for (leg, speeds, radius), onward in zip(moves, [*moves[1:], None], strict=True):
        corner, tail, next_head, swerve = _corner(leg, onward[0], radius) if onward else (None, 0, 0, 0)
        pieces.append(_straight(leg, head, tail))
        limits.append(leg.top_speed(speeds))
        if corner:
            pieces.append(corner)
            limits.append(
                min(limits[-1], onward[0].top_speed(onward[1]), (corner.length * acceleration / swerve) ** 0.5)
            )
        head = next_head
    counts = [len(piece.axes) for piece in pieces]
    ways = [np.append(0, np.full(len(piece.axes) - 1, piece.length / (len(piece.axes) - 1))) for piece in pieces]
    steps, squares = np.concatenate(ways), np.repeat(limits, counts) ** 2
    gain = 2 * acceleration * np.cumsum(steps * np.repeat([not piece.is_corner for piece in pieces], counts))
    squares[0] = 0
    squares = np.minimum.accumulate(squares - gain) + gain
    squares = np.minimum.accumulate((squares + gain)[::-1])[::-1] - gain
    distances, to_rest = np.cumsum(steps), np.maximum.accumulate(squares + gain)
    speeds = np.sqrt(np.maximum(0, np.minimum(squares, gain[-1] - gain)))
    times = np.cumsum(np.append(0, 2 * steps[1:] / np.maximum(speeds[:-1] + speeds[1:], 1e-9)))
    leg, _, radius = moves[-1]
    at_zone = distances[-1] - leg.length * min(0.5, radius / leg.chord)
    return pieces, distances, times, min(at_zone, np.interp(gain[-1], to_rest, distances))


@dataclass
class Run:
    """The moves from one standstill to the next."""

    begin_s: float
    scale: float
    state: object
    """What the cell's judge needs to know of the hand and the stations."""
    moves: tuple = ()
    pieces: list = field(default_factory=list)
    cut_s: float = math.inf
    """When the robot was stopped."""
    decided_s: float = -math.inf
    """Until when a further move can join it."""

    @classmethod
    def standing(cls, axes, time_s, state):
        run = cls(time_s, 1, state, pieces=[_still(tuple(axes))])
        run.times, run.axes = np.array([time_s]), run.pieces[0].axes
        return run

    def add(self, move, acceleration, now_s):
        """What the arm has done by now stays as it was."""
        self.moves += (move,)
        self.pieces, distances, times, decided = _planned(self.moves, acceleration)
        times = self.begin_s + self.scale * times
        if len(self.moves) > 1 and now_s > self.begin_s:
            covered = np.interp(now_s, self.times, self.distances)
            earlier = np.interp(distances, self.distances, self.times)
            times = np.where(distances <= covered, earlier, times + now_s - np.interp(covered, distances, times))
        self.distances, self.times = distances, np.maximum.accumulate(times)
        self.axes = np.concatenate([piece.axes for piece in self.pieces])
        self.decided_s = float(np.interp(decided, distances, self.times)) if move[2] else -math.inf

    @property
    def end_s(self):
        return min(self.cut_s, float(self.times[-1]))

    def axes_at(self, time_s):
        after = int(np.searchsorted(self.times, time_s := min(time_s, self.cut_s), side="right"))
        if after in (0, len(self.times)):
            return tuple(self.axes[after and -1].tolist())
        (first, last), (one, other) = self.times[after - 1 : after + 1], self.axes[after - 1 : after + 1]
        return tuple((one + (time_s - first) / (last - first) * (other - one)).tolist())


@lru_cache(1_000)
def _still(axes):
    return Piece(np.array([axes]), 0, True)
