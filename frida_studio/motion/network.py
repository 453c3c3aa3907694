"""One arm's spots, and the paths between each two of them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

import numpy as np

from frida_studio.geometry.uses import Role
from frida_studio.model import Tool
from frida_studio.motion.approaches import Tick
from frida_studio.motion.memory import Memo
from frida_studio.motion.paths import Path, find_paths
from frida_studio.motion.postures import Posture
from frida_studio.motion.silhouettes import NOWHERE, SQUARES, Silhouettes, depths, silhouettes
from frida_studio.motion.surroundings import POSES_AT_ONCE, Surroundings
from frida_studio.robot.irb14000 import Floats, Holder
from frida_studio.robot.kinematics import tool_points

PAIRS_AT_ONCE = 60

Cups = tuple[int, int]
"""Which of its postures the arm has at either end of a move: the cup's number from 0, and 0 for the gripper."""

_along_ways: Memo[Silhouettes] = Memo(room=80 * 2**20, size=lambda steps: steps.nbytes)


@dataclass(frozen=True, eq=False)
class Spot:
    """A station with a tool, or a place to rest. The solver does not choose the cup, so a spot covers either."""

    station: str
    tool: Tool
    postures: tuple[Posture, ...]
    role: Role = Role.ALONE


@dataclass(frozen=True, eq=False)
class Way:
    """The joint move from above one spot to above another. Its paths are cut into the same number of steps."""

    paths: dict[Cups, Path]
    steps: int
    with_product: bool
    lengths: dict[Cups, Floats]
    """How far the fingers have come at each step."""

    @cached_property
    def longest_step(self) -> float:
        return max(float(np.diff(length).max()) for length in self.lengths.values())

    def reversed(self) -> Way:
        paths = {cups[::-1]: path.reversed() for cups, path in self.paths.items()}
        lengths = {cups[::-1]: length[-1] - length[::-1] for cups, length in self.lengths.items()}
        return Way(paths, self.steps, self.with_product, lengths)


@dataclass(eq=False)
class Network:
    around: Surroundings
    spots: list[Spot]
    ways: dict[tuple[int, int], Way] = field(default_factory=dict)
    """By the spots' numbers, the lower first. A pair without a path is absent."""
    deepest: float = -math.inf
    """How far past the middle of the table any of it takes the arm."""

    def connect(self, pairs: Sequence[tuple[int, int]]) -> None:
        ends = [
            (pair, cups, self.spots[pair[0]].postures[cups[0]].above, self.spots[pair[1]].postures[cups[1]].above)
            for pair in pairs
            for cups in product(range(len(self.spots[pair[0]].postures)), range(len(self.spots[pair[1]].postures)))
        ]
        origins, targets = (np.array([each[end] for each in ends]) for end in (2, 3))
        found = find_paths(self.around, origins, targets, np.array([self._with_product(each[0]) for each in ends]))
        by_pair: dict[tuple[int, int], dict[Cups, Path | int]] = {}
        for (pair, cups, _, _), path in zip(ends, found, strict=True):
            by_pair.setdefault(pair, {})[cups] = path
        self._add(
            {
                pair: paths
                for pair, tried in by_pair.items()
                if len(paths := {cups: path for cups, path in tried.items() if isinstance(path, Path)}) == len(tried)
            }
        )

    def _with_product(self, spots: tuple[int, ...]) -> bool:
        return all(self.spots[spot].tool is Tool.GRIPPER for spot in spots)

    def _add(self, found: dict[tuple[int, int], dict[Cups, Path]]) -> None:
        steps = {pair: _common_steps(paths) for pair, paths in found.items()}
        poses = [path.poses(steps[pair]) for pair, paths in found.items() for path in paths.values()]
        if not poses:
            return
        joints = np.concatenate(poses)
        self.note_depth(joints)
        points = iter(
            np.split(tool_points(self.around.shape.arm, joints, Holder.FINGERS), np.cumsum([*map(len, poses)]))
        )
        for pair, paths in found.items():
            lengths = {cups: _lengths(next(points)) for cups in paths}
            self.ways[pair] = Way(paths, steps[pair], self._with_product(pair), lengths)

    def note_depth(self, joints: Floats) -> None:
        shape = self.around.shape
        reach = depths(shape, shape.centres(joints)).max(axis=1) + shape.swept_radii(self.around.clearance / 2)
        self.deepest = max(self.deepest, float(reach.max()))

    def at_spots(self, least_depth: float, tick: Tick) -> Silhouettes:
        """Every approach, with either cup."""
        descents = [np.concatenate([posture.poses for posture in spot.postures]) for spot in self.spots]
        owners = np.repeat(np.arange(len(descents)), [*map(len, descents)])
        with_product = np.array([spot.tool is Tool.GRIPPER for spot in self.spots])[owners]
        margin_mm = self.around.clearance / 2
        poses, found = np.concatenate(descents), np.full((len(descents), SQUARES), NOWHERE, dtype=np.int16)
        for some in in_slices(len(poses), tick):
            part = silhouettes(self.around.shape, poses[some], owners[some], with_product[some], margin_mm, least_depth)
            np.maximum(found[: len(part)], part, out=found[: len(part)])
        return found

    def along(self, pairs: Sequence[tuple[int, int]], least_depth: float) -> list[Silhouettes]:
        """For each way, one at each step."""
        ways, around = [self.ways[pair] for pair in pairs], self.around
        keys = [
            (
                around.shape,
                around.clearance,
                least_depth,
                way.with_product,
                way.steps,
                *(path.corners.tobytes() for path in way.paths.values()),
            )
            for way in ways
        ]
        return _along_ways.each(keys, lambda new: self._along([ways[number] for number in new], least_depth))

    def _along(self, ways: list[Way], least_depth: float) -> list[Silhouettes]:
        ends = np.cumsum([way.steps + 1 for way in ways])
        poses = [path.poses(way.steps) for way in ways for path in way.paths.values()]
        owners = np.concatenate(
            [np.arange(end - way.steps - 1, end) for way, end in zip(ways, ends, strict=True) for _ in way.paths]
        )
        with_product = np.repeat([way.with_product for way in ways], [way.steps + 1 for way in ways])[owners]
        margin_mm = self.around.clearance / 2
        found = silhouettes(self.around.shape, np.concatenate(poses), owners, with_product, margin_mm, least_depth)
        return [own.copy() for own in np.split(found, ends[:-1])]


def in_batches(pairs: Sequence[tuple[int, int]]) -> Iterator[tuple[float, Sequence[tuple[int, int]]]]:
    """Each with the share of the pairs that came before it."""
    for first in range(0, len(pairs), PAIRS_AT_ONCE):
        yield first / len(pairs), pairs[first : first + PAIRS_AT_ONCE]


def in_slices(pose_count: int, tick: Tick) -> Iterator[slice]:
    """Pockets times positions can make a million poses, whose spheres would take gigabytes at once."""
    for first in range(0, pose_count, POSES_AT_ONCE):
        tick()
        yield slice(first, first + POSES_AT_ONCE)


def _common_steps(paths: dict[Cups, Path]) -> int:
    """Every corner of every path falls on a step."""
    unit = math.lcm(*(path.pieces for path in paths.values()))
    return -(-max(path.steps * path.pieces for path in paths.values()) // unit) * unit


def _lengths(points: Floats) -> Floats:
    return np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]).round(3)
