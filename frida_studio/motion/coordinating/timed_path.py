"""A route with further waypoints and stop points put in, and how long each of its runs then takes."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from frida_studio.motion.reaching.approaches import axes_of
from frida_studio.motion.routing.routes import Route
from frida_studio.robot.interpolation import Waypoint, course_between
from frida_studio.robot.motion import Segment
from frida_studio.robot.path import Path, Run
from frida_studio.robot.speed_profile import Profile, pace_for

IN_LINE_BLEND_MM = 5
"""For a waypoint that lies on a joint move only to be waited at."""


class TimedPath:
    """Positions that it is given are those on the route; its own `path` counts the further waypoints too."""

    def __init__(self, route: Route, waypoints: Collection[float], stops: Collection[float]) -> None:
        self.route = route
        self._cuts = sorted({position for position in (*waypoints, *stops) if position % 1})
        split = [pair for number in range(len(route.steps)) for pair in self._split(number)]
        segments = [replace(segment, blend=0) if end in stops else segment for end, segment in split]
        self._ends = [0.0, *(end for end, _ in split)]
        self.path = Path(route.scene, route.arm, segments, route.shifts)
        self.profiles: list[Profile | None] = []
        self.durations_ms: list[int] = []
        for move, runs in groupby(self.path.runs, key=lambda run: route.steps[int(self._ends[run.first])].stop):
            self._time(move, list(runs)[1:])

    def position(self, on_route: float) -> float:
        """On its own path."""
        number = min(max(1, bisect_left(self._ends, on_route)), len(self._ends) - 1)
        first, last = self._ends[number - 1 : number + 1]
        return number - 1 + (on_route - first) / (last - first)

    def reaches(self, on_route: float) -> tuple[int, int]:
        """The run in which the arm gets to a position above 0, and how long after that run's start."""
        position = self.position(on_route)
        number = self.path.run_of[math.ceil(position - 1e-9) - 1]
        return number, math.ceil(self.since_ms(number, position))

    def since_ms(self, run: int, position: float) -> float:
        profile, first = self.profiles[run], self.path.runs[run].first
        share = profile.time_at(position - first) / profile.seconds if profile else position - first
        return min(1, share) * self.durations_ms[run]

    def decides(self, gate: float) -> tuple[int, int | None]:
        """The run that goes beyond a gate, and until when in it the arm could stop there. None at a stop point."""
        position = self.position(gate)
        number = self.path.run_of[math.floor(position + 1e-9)]
        run, profile = self.path.runs[number], self.profiles[number]
        if profile is None or position < run.first + 1e-9:
            return number, None
        corner = self.path.corners[round(position) - 1][0] if abs(position - round(position)) < 1e-9 else 0
        seconds = min(profile.braking_time(position - run.first), profile.time_at(position - corner - run.first))
        return number, math.floor(1000 * seconds)

    def _split(self, number: int) -> Iterator[tuple[float, Segment]]:
        """A corner beside a further waypoint shrinks so that it stays within the triangle that was tested."""
        segment, path = self.route.steps[number].segment, self.route.path
        cuts = self._within(number)
        for cut in cuts:
            axes = axes_of(path.courses[number].at(np.array([cut - number]))[0, 0])
            yield cut, replace(segment, axes=axes, blend=IN_LINE_BLEND_MM, pocket_of="")
        blend = segment.blend
        sides = ((number, cuts[-1:], 1, 0), (number + 1, self._within(number + 1)[:1], 0, 1)) if blend else ()
        for own, nearest, end, side in sides:
            for cut in nearest:
                course, share = path.courses[own], cut - own
                waypoint = Waypoint(path.arm, axes_of(course.at(np.array([share]))[0, 0]))
                chord = course_between(path.waypoints[number], waypoint, False, course.tcp).chord
                blend = min(blend, chord / 2, chord * path.corners[number][side] / abs(end - share))
        yield number + 1, replace(segment, blend=math.floor(10 * blend + 1e-6) / 10)

    def _within(self, number: int) -> list[float]:
        return self._cuts[bisect_left(self._cuts, number) : bisect_left(self._cuts, number + 1)]

    def _time(self, move: int, runs: list[Run]) -> None:
        """A visit's work and the runs to the next. A measured time sets their pace, unless the arm backs off."""
        route, scene = self.route, self.route.scene
        here, there = (route.stops[number % len(route.stops)].call for number in (move, move + 1))
        all_moves = tuple(run.moves for run in runs if run.moves)
        usual_ms = sum(math.ceil(1000 * moves.profile().seconds) for moves in all_moves)
        wanted_ms = scene[route.arm].measured.get((here.station, there.station), usual_ms)
        if wanted_ms < 0 or any(step.backs_off for step in route.steps[route.works[here.task] :] if step.stop == move):
            wanted_ms = max(wanted_ms, usual_ms)
        wanted_ms = max(wanted_ms, scene.shortest_move_ms)
        pace = 1 if wanted_ms == usual_ms else pace_for(all_moves, wanted_ms / 1000)
        profiles = [moves.profile(pace) for moves in all_moves]
        durations_ms = [math.ceil(1000 * profile.seconds) for profile in profiles]
        if abs(wanted_ms - sum(durations_ms)) <= len(runs):
            ends_ms = np.round(np.cumsum([0, *durations_ms]) * wanted_ms / sum(durations_ms)).astype(int).tolist()
            durations_ms = [max(1, end_ms - begin_ms) for begin_ms, end_ms in pairwise(ends_ms)]
        self.profiles += [None, *profiles]
        self.durations_ms += [here.end_ms - here.start_ms, *durations_ms]
