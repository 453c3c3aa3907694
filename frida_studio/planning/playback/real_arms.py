"""The playback of a plan for real arms."""

from __future__ import annotations

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from frida_studio.model import Arm, Point, Project
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.playback.parts import PartTracks
from frida_studio.planning.playback.top_view import Playback
from frida_studio.planning.timeline import Activity, Phase
from frida_studio.planning.trajectory import Gap, Trajectory
from frida_studio.robot.frames import Floats
from frida_studio.robot.irb14000 import Tcp
from frida_studio.robot.kinematics import tcp_points

POSES_PER_PHASE = 4
LIT_WITHIN_MM = 30
"""Of the least distance between two phases, or of touching if they overlap."""


class RealPlayback(Playback):
    """The plan must pass the checker. Making it takes a moment, after which any time is quick to show."""

    def __init__(self, project: Project, analysis: Analysis) -> None:
        super().__init__(project, analysis)
        assert analysis.trajectory is not None
        self.trajectory: Trajectory = analysis.trajectory
        self.parts = PartTracks(analysis.problem, self.trajectory)
        for arm in Arm:
            self.trajectory.joints(arm, np.array([phase.begin_ms for phase in analysis.phases[arm]] or [0], float))
            self.trajectory.hand_at(arm, 0)
        self._lit: tuple[tuple[Phase, ...], Floats, BaseGeometry | None] = (), np.zeros((0, 4)), None
        """The latest phases with their spheres and outline, which the views ask for in every frame."""

    def joints_at(self, arm: Arm, time_ms: float) -> Floats:
        return np.asarray(self.trajectory.joints(arm, np.array([time_ms], dtype=float))[0])

    def hand_at(self, arm: Arm, time_ms: float) -> Point:
        """The TCP that works, or is about to."""
        phase, tcp = self.phase_at(arm, time_ms), Tcp.FINGERS
        if phase:
            tcp = self.trajectory.tcp_of(
                (phase.following if phase.activity is Activity.TRAVELLING else phase.visit).task
            )
        frame = self.trajectory.hand_at(arm, time_ms).tcp_frame(tcp)
        x, y, _ = tcp_points(arm, self.joints_at(arm, time_ms)[None], frame)[0].round(2).tolist()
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
        """Of one arm with its empty hand, but for the shoulder."""
        arm = phases[0].arm
        times = [
            np.linspace(phase.begin_ms, phase.end_ms, POSES_PER_PHASE if phase.activity is Activity.TRAVELLING else 1)
            for phase in phases
        ]
        poses, solids = self.trajectory.joints(arm, np.concatenate(times)), self.trajectory.scene[arm].hand.solids
        centres = solids.spheres(poses)[1:].transpose(0, 1, 3, 2).reshape(-1, 3)
        spheres = np.column_stack([centres, solids.radii[1:].repeat(len(poses))])
        return np.unique(spheres.round(), axis=0).astype(np.float32)


def gap_mm(gap: Gap) -> int:
    """Rounded down, so that it stays a lower bound."""
    return max(0, math.floor(gap.distance_mm))


def gap_in_words(gap: Gap) -> str:
    return f"The arms stay at least {gap_mm(gap)} mm apart, and are closest at {gap.time_ms / 1000:.1f} s."


def least_distance(analysis: Analysis) -> Gap | None:
    """None unless real arms follow the plan."""
    return analysis.trajectory.least_gap if analysis.trajectory else None
