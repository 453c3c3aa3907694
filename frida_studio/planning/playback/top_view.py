"""Where the hands are at any moment of a plan."""

from __future__ import annotations

from functools import cached_property, reduce
from operator import or_

from shapely import MultiPolygon, Polygon, union_all
from shapely.geometry.base import BaseGeometry

from frida_studio.geometry.footprints import footprint, waiting_points
from frida_studio.geometry.grid import GRID_MM
from frida_studio.geometry.outlines import outline
from frida_studio.geometry.reach import reached_stations
from frida_studio.model import Arm, Point, Project
from frida_studio.planning.analysis.holding import Holding, holdings
from frida_studio.planning.analysis.pauses import Lying, lying
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.timeline import Activity, Phase, from_time

APPROACH_SHARE = 0.3
"""Of the work: the way from the waiting point to the station."""
BESIDE_MM = {Arm.LEFT: 35, Arm.RIGHT: -35}
"""In y: a helping hand is drawn on its own side of the one that works."""


class Playback:
    """As the top view has it."""

    def __init__(self, project: Project, analysis: Analysis) -> None:
        self.project, self.analysis = project, analysis
        self._positions = project.positions
        self._holdings = holdings(analysis.problem, analysis.plan)
        self._lying = list(lying(analysis.problem, analysis.plan))
        self._helping = {task.id for task in analysis.problem.tasks if task.helps}

    @cached_property
    def _waiting(self) -> dict[Arm, dict[str, Point]]:
        return waiting_points(self.project, reached_stations(self.project))

    def phase_at(self, arm: Arm, time_ms: float) -> Phase | None:
        return next(from_time(self.analysis.phases[arm], self.analysis.plan.period_ms, time_ms), None)

    def way(self, phase: Phase) -> tuple[Point, Point]:
        """Where the hand is as the phase begins and as it ends."""
        here, there = phase.visit.station, phase.following.station
        waiting = self._waiting[phase.arm]
        if phase.activity is Activity.TRAVELLING:
            return self._positions[here], waiting.get(there, self._positions[there])
        before = waiting.get(here, self._positions[here])
        return before, before if phase.activity is Activity.WAITING else self._positions[here]

    def hand_at(self, arm: Arm, time_ms: float) -> Point:
        phase = self.phase_at(arm, time_ms)
        if phase is None:
            return self.project.robot[arm].home
        (from_x, from_y), (to_x, to_y) = self.way(phase)
        if phase.visit.task in self._helping and phase.activity is Activity.WORKING:
            to_y += BESIDE_MM[arm]
        elif phase.visit.task in self._helping and phase.activity is Activity.TRAVELLING:
            from_y += BESIDE_MM[arm]
        share = (time_ms - phase.begin_ms) / (phase.end_ms - phase.begin_ms)
        share = min(1.0, share / APPROACH_SHARE) if phase.activity is Activity.WORKING else share
        eased = share * share * (3 - 2 * share)
        return from_x + eased * (to_x - from_x), from_y + eased * (to_y - from_y)

    def held_at(self, arm: Arm, time_ms: float) -> list[Holding]:
        period_ms = self.analysis.plan.period_ms
        return [
            held
            for held in self._holdings
            if held.arm is arm and (time_ms - held.begin_ms) % period_ms < held.end_ms - held.begin_ms
        ]

    def helps_at(self, arm: Arm, time_ms: float) -> bool:
        phase = self.phase_at(arm, time_ms)
        return phase is not None and phase.activity is Activity.WORKING and phase.visit.task in self._helping

    def lying_at(self, time_ms: float) -> list[Lying]:
        period_ms = self.analysis.plan.period_ms
        return [each for each in self._lying if (time_ms - each.begin_ms) % period_ms < each.end_ms - each.begin_ms]

    def sharing(self, phases: tuple[Phase, ...]) -> list[tuple[Phase, Phase]]:
        """The first phase with each of the others, or else of the other arm's, that has a zone in common with it."""
        return [
            (phase, other)
            for phase in phases[:1]
            for other in phases[1:] or self.analysis.phases[phase.arm.other]
            if phase.zones & other.zones
        ]

    def shared_space(self, phases: tuple[Phase, ...]) -> BaseGeometry:
        """What the phases hold of the space that the other arm needs. Without footprints, it is the stations in it."""
        pairs = self.sharing(phases)
        if not pairs:
            return Polygon()
        if self.project.sweeps_drawing:
            robot, phase = self.project.robot, pairs[0][0]
            ways = {self.way(other) for _, other in pairs}
            # Zones round each footprint outward, so two can share a zone without quite touching.
            needed = union_all([footprint(robot, phase.arm.other, *way) for way in ways]).buffer(2 * GRID_MM)
            return footprint(robot, phase.arm, *self.way(phase)).intersection(needed)
        problem, zones = self.analysis.problem, reduce(or_, (phase.zones & other.zones for phase, other in pairs))
        stations = self.project.cell.stations
        inside = [
            station
            for index, station in enumerate(stations)
            if any(problem.work_zones[arm][index] & zones for arm in Arm)
        ]
        return union_all([outline(station).buffer(8) for station in inside]) if inside else MultiPolygon()
