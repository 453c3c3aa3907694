"""The playback of a plan for real arms."""

from __future__ import annotations

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from frida_studio.model import Arm, Point, Project
from frida_studio.motion.shapes import ALL_HELD, Piece
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.playback.top_view import Playback
from frida_studio.planning.playback.trajectory import Gap, Trajectory
from frida_studio.planning.timeline import Activity, Phase
from frida_studio.robot.irb14000 import Floats, Holder
from frida_studio.robot.kinematics import tool_points

POSES_PER_PHASE = 4
LIT_WITHIN_MM = 30
"""Of the least distance between two phases, or of touching if they overlap."""


class RealPlayback(Playback):
    """The plan must pass the checker."""

    def __init__(self, project: Project, analysis: Analysis) -> None:
        super().__init__(project, analysis)
        self.trajectory = Trajectory(project, analysis.problem, analysis.plan)
        self._lit: tuple[tuple[Phase, ...], Floats, BaseGeometry | None] = (), np.zeros((0, 4)), None
        """The latest phases with their spheres and outline, which the views ask for in every frame."""

    def joints_at(self, arm: Arm, time_ms: float) -> Floats:
        return np.asarray(self.trajectory.joints(arm, np.array([time_ms], dtype=float))[0])

    def hand_at(self, arm: Arm, time_ms: float) -> Point:
        """The tool that works, or is about to."""
        phase, holder = self.phase_at(arm, time_ms), Holder.FINGERS
        if phase:
            holder = self.trajectory.holder(phase.following if phase.activity is Activity.TRAVELLING else phase.visit)
        x, y, _ = tool_points(arm, self.joints_at(arm, time_ms)[None], holder)[0].round(2).tolist()
        return x, y

    def shared_spheres(self, phases: tuple[Phase, ...]) -> Floats:
        """[sphere, x y z and radius]: what the first phase holds of the space that the other arm needs."""
        if phases != self._lit[0]:
            self._lit = phases, self._nearest(self.sharing(phases)), None
        return self._lit[1]

    def shared_space(self, phases: tuple[Phase, ...]) -> BaseGeometry:
        spheres, space = self.shared_spheres(phases), self._lit[2]
        if space is None:
            space = shapely.union_all(shapely.buffer(shapely.points(spheres[:, :2]), spheres[:, 3], quad_segs=6))
            self._lit = phases, spheres, space
        return space

    def _nearest(self, pairs: list[tuple[Phase, Phase]]) -> Floats:
        if not pairs:
            return np.zeros((0, 4))
        own, others = self._spheres([pairs[0][0]]), self._spheres([other for _, other in pairs])
        x, y, z, radii = others.T.copy()
        gaps = np.array([(np.sqrt((x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2) - radii).min() - r for a, b, c, r in own])
        return np.asarray(own[gaps <= max(0, gaps.min()) + LIT_WITHIN_MM])

    def _spheres(self, phases: list[Phase]) -> Floats:
        """Of one arm."""
        arm, shape = phases[0].arm, self.trajectory.shapes[phases[0].arm]
        times = [
            np.linspace(phase.begin_ms, phase.end_ms, POSES_PER_PHASE if phase.activity is Activity.TRAVELLING else 1)
            for phase in phases
        ]
        poses = np.unique(self.trajectory.joints(arm, np.concatenate(times)).round(3), axis=0)
        kept = ~shape.of(Piece.SHOULDER | ALL_HELD)
        centres = shape.centres(poses)[:, kept].reshape(3, -1).T
        return np.column_stack([centres, np.repeat(shape.radii[kept], len(poses))]).astype(np.float32)


def gap_mm(gap: Gap) -> int:
    """Rounded down, so that it stays a lower bound."""
    return max(0, math.floor(gap.distance_mm))


def gap_in_words(gap: Gap) -> str:
    return f"The arms stay at least {gap_mm(gap)} mm apart, and are closest at {gap.time_ms / 1000:.1f} s."


def least_distance(project: Project, analysis: Analysis) -> Gap | None:
    """None unless real arms follow the plan."""
    if not project.has_real_arms or analysis.faults:
        return None
    return Trajectory(project, analysis.problem, analysis.plan).least_gap
