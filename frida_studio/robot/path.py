"""One arm's segments as a controller runs them: where the joints are at any position, and how long each run takes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from frida_studio.model import Arm
from frida_studio.robot.frames import Box, Floats, vector
from frida_studio.robot.interpolation import (
    UNSHIFTED,
    Course,
    Shifts,
    Waypoint,
    blend_shares,
    corner_poses,
    course_between,
)
from frida_studio.robot.inverse_kinematics import shifted_joints
from frida_studio.robot.motion import Segment, SegmentKind
from frida_studio.robot.scene import Scene, Site
from frida_studio.robot.speed_profile import Moves

ROOM_STEP_MM, MAX_ROOM_POSES = 6, 3_000


def pocket_shifts(site: Site, pockets: Sequence[int]) -> Shifts:
    places = np.array([site.pockets[number] for number in pockets]) @ site.frame.turn.T
    return tuple(vector(place) for place in places - places[0])


def room_poses(arm: Arm, site: Site, room: Box, targets: Floats) -> tuple[Floats, float]:
    """A grid of poses through the room that a task reserves around each target, and how far any point lies from it.

    A pose that is out of reach is not a number.
    """
    sizes = 2 * np.array(room.half)
    step = max(ROOM_STEP_MM, float(np.prod(sizes + ROOM_STEP_MM) * len(targets) / MAX_ROOM_POSES) ** (1 / 3))
    counts = np.ceil(sizes / step).astype(int)
    grid = np.array(
        list(product(*(np.linspace(-half, half, n + 1) for half, n in zip(room.half, counts, strict=True))))
    )
    offsets = np.tile((grid + room.frame.shift) @ site.frame.turn.T, (len(targets), 1))
    joints, is_solved = shifted_joints(arm, targets.repeat(len(grid), axis=0), offsets)
    return np.where(is_solved[:, None], joints, np.nan), float(np.linalg.norm(sizes / np.maximum(counts, 1)) / 2)


@dataclass(frozen=True)
class Run:
    """The segments from one stop point to the next. Work is a run of its own, which goes nowhere."""

    first: int
    end: int
    """One past its last segment."""
    moves: Moves | None


class Path:
    """The path is a loop: its first segment begins where the last one ends."""

    def __init__(self, scene: Scene, arm: Arm, segments: Sequence[Segment], shifts: dict[str, Shifts]) -> None:
        self.arm, self.segments, self.acceleration = arm, segments, scene[arm].acceleration
        self.waypoints = [Waypoint(arm, each.axes, shifts.get(each.pocket_of, UNSHIFTED)) for each in segments]
        self.courses: list[Course] = [
            course_between(
                self.waypoints[number - 1], waypoint, segment.kind.is_linear, scene[arm].gripper(segment.tool).tcp
            )
            for number, (segment, waypoint) in enumerate(zip(segments, self.waypoints, strict=True))
        ]
        onward = self.courses[1:] + self.courses[:1]
        self.corners = [
            blend_shares(incoming, outgoing, segment.blend)
            for incoming, outgoing, segment in zip(self.courses, onward, segments, strict=True)
        ]
        """By segment: the shares of it and of the next one that the corner at its waypoint takes."""

    def __len__(self) -> int:
        return len(self.segments)

    @cached_property
    def runs(self) -> list[Run]:
        runs, first = [], 0
        for end, segment in enumerate(self.segments, start=1):
            if segment.blend and end < len(self):
                continue
            own, moves = self.segments[first:end], None
            if segment.kind is not SegmentKind.WORK:
                speeds, blends = tuple(each.speed for each in own), tuple(each.blend for each in own[:-1])
                moves = Moves(tuple(self.courses[first:end]), speeds, blends, self.acceleration)
            runs.append(Run(first, end, moves))
            first = end
        return runs

    @cached_property
    def run_of(self) -> list[int]:
        """By segment: the number of its run."""
        return [number for number, run in enumerate(self.runs) for _ in range(run.first, run.end)]

    def joints(self, positions: Floats, made: int = 0) -> Floats:
        """[position, joint], with the pockets of the product that follows so many others."""
        numbers = np.clip(np.floor(positions).astype(int), 0, len(self) - 1)
        joints = np.empty((len(positions), len(self.segments[0].axes)))
        for number in np.unique(numbers).tolist():
            own = np.flatnonzero(numbers == number)
            shares = positions[own] - number
            in_head, in_tail = shares < self.corners[number - 1][1], shares > 1 - self.corners[number][0]
            joints[own] = _of_product(self.courses[number].at(shares), made)
            if in_head.any():
                joints[own[in_head]] = _of_product(self._in_corner(number - 1, shares[in_head]), made)
            if in_tail.any() and self.corners[number][0]:
                joints[own[in_tail]] = _of_product(self._in_corner(number, shares[in_tail] - 1), made)
        return joints

    def _in_corner(self, number: int, beyond: Floats) -> Floats:
        """On the parabola. `beyond` is a share of the next segment or, if negative, of this one before its end."""
        incoming, outgoing = self.courses[number : number + 2]
        before, after = self.corners[number]
        inward, outward = before * incoming.length, after * outgoing.length
        covered = inward + beyond * np.where(beyond < 0, incoming.length, outgoing.length)
        along = covered / (inward + np.sqrt(np.maximum(0, inward**2 + (outward - inward) * covered)))
        return corner_poses(incoming, outgoing, (1 - along) ** 2 * before, along**2 * after)


def _of_product(poses: Floats, made: int) -> Floats:
    return np.asarray(poses[made % len(poses)])
