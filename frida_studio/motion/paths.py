"""Joint moves from above one station to above another: direct, or by way of raised points where that would touch."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from frida_studio.model import Arm
from frida_studio.motion.configurations import is_within_limits
from frida_studio.motion.memory import Memo
from frida_studio.motion.shapes import STEP_MM, Shape
from frida_studio.motion.surroundings import FREE, Surroundings
from frida_studio.robot.inverse_kinematics import goals_of, solve_near
from frida_studio.robot.irb14000 import SHOULDERS, TOP_SPEEDS, Flags, Floats, Integers
from frida_studio.robot.kinematics import ORIGIN

PROBES = 8
"""A joint move is cut into so many to see how fast its spheres move."""


class Detour(NamedTuple):
    """Via points: poses at these shares of the direct move, raised and drawn toward the shoulder by so many mm."""

    shares: tuple[float, ...]
    up: float
    inward: float = 0


DETOURS = (
    *(Detour((0.5,), up) for up in (40, 90)),
    Detour((0.3, 0.7), 70),
    Detour((0.5,), 180),
    Detour((0.5,), 60, 90),
    Detour((0.5,), 60, -90),
    Detour((0.15, 0.85), 150),
    Detour((0.15, 0.85), 60, 110),
    Detour((0, 1), 120),
    Detour((0, 1), 240),
    Detour((0, 1), 150, 130),
    Detour((0, 1), 340),
)
"""In the order of trying."""


@dataclass(frozen=True, eq=False)
class Path:
    corners: Floats
    """[corner, joint]. The arm stops at each, and between two all joints move in proportion."""
    steps: int
    """So many between two corners keep every sphere within `STEP_MM`."""

    @property
    def pieces(self) -> int:
        return len(self.corners) - 1

    @cached_property
    def turning_s(self) -> list[float]:
        """By piece: how long its busiest joint needs at top speed."""
        return list((np.abs(np.diff(self.corners, axis=0)) / TOP_SPEEDS).max(axis=1).tolist())

    def reversed(self) -> Path:
        return Path(self.corners[::-1], self.steps)

    def poses(self, steps: int) -> Floats:
        """So many steps in all, which the pieces share evenly."""
        along = np.arange(steps + 1) * self.pieces / steps
        piece = np.minimum(along.astype(int), self.pieces - 1)
        return np.asarray(
            self.corners[piece] + (along - piece)[:, None] * (self.corners[piece + 1] - self.corners[piece])
        )


def find_paths(around: Surroundings, origins: Floats, targets: Floats, with_product: Flags) -> list[Path | int]:
    """For each pair of poses its path or, if none is found, what the direct move touches."""
    direct = np.stack([origins, targets], axis=1)
    steps, touched = _tested(around, direct, with_product)
    found: list[Path | int] = [
        Path(corners, count) if thing == FREE else thing
        for corners, count, thing in zip(direct, steps.tolist(), touched.tolist(), strict=True)
    ]
    blocked = np.flatnonzero(touched != FREE)
    for detour in DETOURS:
        if not len(blocked):
            break
        corners, is_possible = _with_vias(around.shape.arm, direct[blocked], detour)
        tried, corners = blocked[is_possible], corners[is_possible]
        steps, touched = _tested(around, corners, with_product[tried])
        for number in np.flatnonzero(touched == FREE):
            found[tried[number]] = Path(corners[number], int(steps[number]))
        blocked = np.setdiff1d(blocked, tried[touched == FREE])
    return found


_vias: Memo[tuple[Floats, bool]] = Memo(room=50_000)
_robot_tests: Memo[tuple[int, int]] = Memo(room=50_000)


def _with_vias(arm: Arm, direct: Floats, detour: Detour) -> tuple[Floats, Flags]:
    """The corners of each path, and whether its joints allow them."""
    found = _vias.each(
        [(arm, detour, ends.tobytes()) for ends in direct], lambda new: _new_vias(arm, direct[new], detour)
    )
    return np.array([corners for corners, _ in found]), np.array([is_possible for _, is_possible in found])


def _new_vias(arm: Arm, direct: Floats, detour: Detour) -> list[tuple[Floats, bool]]:
    corners, is_possible = [direct[:, 0]], np.ones(len(direct), dtype=bool)
    for share in detour.shares:
        via = direct[:, 0] + share * (direct[:, 1] - direct[:, 0])
        goals = goals_of(arm, via)
        inward = SHOULDERS[arm].shift[:2, None] - goals.flanges[ORIGIN, :2]
        offsets = np.vstack([detour.inward * inward / (np.hypot(*inward) + 1e-9), np.full(len(via), detour.up)])
        moved, is_solved = solve_near(arm, goals.shifted(offsets), via, steps=8)
        is_possible &= is_solved & (np.abs(moved - via).max(axis=1) < np.pi / 2) & is_within_limits(arm, moved)
        corners.append(moved.round(5))
    return list(zip(np.stack([*corners, direct[:, 1]], axis=1), is_possible.tolist(), strict=True))


def _tested(around: Surroundings, corners: Floats, with_product: Flags) -> tuple[Integers, Integers]:
    """For paths as [path, corner, joint]: the steps for each piece, and one thing that each touches."""
    if not len(corners):
        return np.zeros(0, dtype=int), np.zeros(0, dtype=int)

    def against_robot(new: list[int]) -> list[tuple[int, int]]:
        steps = _steps(around.shape, corners[new])
        touched = _along(around.touched_of_robot, corners[new], steps, with_product[new])
        return list(zip(steps.tolist(), touched.tolist(), strict=True))

    keys = [(around.robot_key, own.tobytes(), flag) for own, flag in zip(corners, with_product.tolist(), strict=True)]
    steps, touched = np.array(_robot_tests.each(keys, against_robot)).T
    return steps, np.maximum(touched, _along(around.touched_of_cell, corners, steps, with_product))


def _along(
    test: Callable[[Floats, Flags], Integers], corners: Floats, steps: Integers, with_product: Flags
) -> Integers:
    pieces = corners.shape[1] - 1
    poses = [Path(own, count).poses(count * pieces) for own, count in zip(corners, steps, strict=True)]
    counts = steps * pieces + 1
    return np.maximum.reduceat(test(np.concatenate(poses), np.repeat(with_product, counts)), np.cumsum(counts) - counts)


def _steps(shape: Shape, corners: Floats) -> Integers:
    shares = np.linspace(0, 1, PROBES + 1)[:, None]
    probes = corners[:, :-1, None] + shares * np.diff(corners, axis=1)[:, :, None]
    centres = shape.centres(probes.reshape(-1, corners.shape[-1])).reshape(3, -1, *probes.shape[:-1])
    fastest_mm = np.sqrt((np.diff(centres, axis=-1) ** 2).sum(axis=0).max(axis=(0, 2, 3))) * PROBES
    return np.asarray(np.maximum(1, np.ceil(1.05 * fastest_mm / STEP_MM)), dtype=int)
