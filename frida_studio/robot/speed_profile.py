"""How the TCP gathers and loses speed from one stop point to the next, through the fly-by points between them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from frida_studio.robot.frames import Floats
from frida_studio.robot.interpolation import Course, blend_shares

SLOWEST_PACE, FASTEST_PACE = 1e-7, 30.0
"""Of the speeds that are set. At the fastest, only the joints' top speeds hold the arm back."""


@dataclass(frozen=True, eq=False)
class Profile:
    """Knots between which the acceleration is constant. Distances run along the segments, corners and all."""

    waypoints: Floats
    """The distance to each, from 0."""
    distances: Floats
    speeds: Floats
    times: Floats
    acceleration: float

    @property
    def seconds(self) -> float:
        return float(self.times[-1])

    def time_at(self, position: float) -> float:
        """A position counts the segments from the first stop point."""
        return self._time_to(self._distance(position))

    def braking_time(self, position: float) -> float:
        """The last moment at which the arm could still come to rest at this position."""
        rest = self.distances + self.speeds**2 / (2 * self.acceleration)
        return self._time_to(float(np.interp(self._distance(position), np.maximum.accumulate(rest), self.distances)))

    def positions_at(self, seconds: Floats) -> Floats:
        knot = np.clip(np.searchsorted(self.times, seconds, side="right") - 1, 0, len(self.times) - 2)
        since = np.clip(seconds, 0, self.seconds) - self.times[knot]
        gain = np.diff(self.speeds)[knot] / np.maximum(np.diff(self.times)[knot], 1e-12)
        covered = self.distances[knot] + (self.speeds[knot] + gain * since / 2) * since
        return np.asarray(np.interp(covered, self.waypoints, np.arange(len(self.waypoints))))

    def _distance(self, position: float) -> float:
        segment = min(int(position), len(self.waypoints) - 2)
        start, end = self.waypoints[segment : segment + 2].tolist()
        return float(start + (position - segment) * (end - start))

    def _time_to(self, distance: float) -> float:
        knot = min(int(np.searchsorted(self.distances, distance, side="right")), len(self.times) - 1) - 1
        (start, end), (first, last) = self.distances[knot : knot + 2].tolist(), self.speeds[knot : knot + 2].tolist()
        if distance <= start or end <= start:
            return float(self.times[knot])
        speed = math.sqrt(max(0, first**2 + (last**2 - first**2) * (distance - start) / (end - start)))
        return float(self.times[knot] + 2 * (distance - start) / (first + speed))


@dataclass(frozen=True)
class Moves:
    """Move instructions that follow each other without a stop."""

    courses: tuple[Course, ...]
    speeds: tuple[float, ...]
    blends: tuple[float, ...]
    """Those between the courses."""
    acceleration: float

    def profile(self, pace: float = 1) -> Profile:
        """With the speeds so many times those that are set, as far as the joints allow."""
        return _profile(self, pace)


@lru_cache(maxsize=1024)
def pace_for(runs: tuple[Moves, ...], seconds: float) -> float:
    """At which the runs together take this long, as a measured time asks; or else the fastest."""
    slow, fast = SLOWEST_PACE, FASTEST_PACE
    pace = min(fast, max(slow, sum(run.profile().seconds for run in runs) / max(seconds, 1e-3)))
    for _ in range(30):
        excess = sum(run.profile(pace).seconds for run in runs) - seconds
        if abs(excess) < 2e-4 or (excess > 0 and pace == FASTEST_PACE):
            break
        slow, fast = (pace, fast) if excess > 0 else (slow, pace)
        pace = math.sqrt(slow * fast)
    return pace


@lru_cache(maxsize=4096)
def _profile(moves: Moves, pace: float) -> Profile:
    """A corner is taken at one speed, which its curve limits too."""
    courses, blends, acceleration = moves.courses, moves.blends, moves.acceleration * pace**2
    limits = [min(pace * speed, course.top_speed) for speed, course in zip(moves.speeds, courses, strict=True)]
    straights = [course.length for course in courses]
    corners, corner_lengths = [0.0], []
    for number, ((incoming, outgoing), radius) in enumerate(zip(pairwise(courses), blends, strict=True)):
        before, after = blend_shares(incoming, outgoing, radius)
        straights[number] -= before * incoming.length
        straights[number + 1] -= after * outgoing.length
        corner_lengths.append(before * incoming.length + after * outgoing.length)
        swerve = float(np.linalg.norm(outgoing.directions[0] - incoming.directions[1], axis=1).max())
        in_curve = math.sqrt(corner_lengths[-1] * acceleration / max(swerve, 1e-6))
        corners.append(min(in_curve, *limits[number : number + 2]))
    corners.append(0.0)
    gains = [2 * acceleration * max(0, straight) for straight in straights]
    for number, gain in enumerate(gains):
        corners[number + 1] = min(corners[number + 1], math.sqrt(corners[number] ** 2 + gain))
    for number, gain in reversed(list(enumerate(gains))):
        corners[number] = min(corners[number], math.sqrt(corners[number + 1] ** 2 + gain))

    stretches: list[tuple[float, float]] = []
    for (first, last), limit, gain, corner in zip(pairwise(corners), limits, gains, [*corner_lengths, 0], strict=True):
        peak = min(limit, math.sqrt((first**2 + last**2 + gain) / 2))
        rising, falling = ((peak**2 - speed**2) / (2 * acceleration) for speed in (first, last))
        level = gain / (2 * acceleration) - rising - falling
        stretches += [(rising, peak), (level, peak), (falling, last), (corner, last)]
    stretches = [(length, speed) for length, speed in stretches if length > 1e-9]
    at_knots = np.array([0, *(speed for _, speed in stretches)])
    lengths = np.array([length for length, _ in stretches])
    durations = 2 * lengths / np.maximum(at_knots[:-1] + at_knots[1:], 1e-15)
    waypoints = np.array([0, *accumulate(course.length for course in courses)])
    distances, times = (np.append(0, np.cumsum(steps)) for steps in (lengths, durations))
    return Profile(waypoints, distances, at_knots, times, acceleration)
