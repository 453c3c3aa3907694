"""RRT-Connect with shortcuts (Kuffner and LaValle, 2000), for a move that no simple detour clears. It is seeded."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from frida_studio.model import Arm
from frida_studio.robot.frames import Flags, Floats
from frida_studio.robot.irb14000 import is_within_limits

ROUNDS, SAMPLES_A_ROUND = 24, 14
LONGEST_STEP = 0.45
"""In weighted radians."""
FIRST_SPREAD, LAST_SPREAD = 0.35, 1.1
"""Samples lie about the direct move, and ever further from it."""
WEIGHTS = np.array([1, 1, 0.7, 0.7, 0.35, 0.35, 0.2])
SHORTCUT_ROUNDS, SHORTCUTS_A_ROUND = 4, 8

AreFree = Callable[[Floats], Flags]
"""Of joint moves as [move, end, joint]."""


class _Tree:
    def __init__(self, root: Floats) -> None:
        self.poses, self.parents = root[None], [-1]

    def nearest(self, poses: Floats) -> list[int]:
        return list((((poses[:, None] - self.poses) * WEIGHTS) ** 2).sum(axis=2).argmin(axis=1).tolist())

    def add(self, pose: Floats, parent: int) -> int:
        self.poses = np.vstack([self.poses, pose])
        self.parents.append(parent)
        return len(self.parents) - 1

    def to_root(self, node: int) -> list[Floats]:
        return [self.poses[node], *self.to_root(self.parents[node])] if node >= 0 else []


def connected(arm: Arm, ends: Floats, are_free: AreFree) -> Floats | None:
    """[waypoint, joint] with both ends, or None if no path was found."""
    random, trees = np.random.default_rng(0), [_Tree(end) for end in ends]
    for number, spread in enumerate(np.geomspace(FIRST_SPREAD, LAST_SPREAD, ROUNDS)):
        tree, other = trees[number % 2], trees[1 - number % 2]
        samples = ends[0] + random.random((SAMPLES_A_ROUND, 1)) * (ends[1] - ends[0])
        samples += random.normal(size=samples.shape) * spread
        parents = np.array(tree.nearest(samples))
        steps = samples - tree.poses[parents]
        steps /= np.maximum(1, _lengths(steps) / LONGEST_STEP)[:, None]
        grown = (tree.poses[parents] + steps).round(6)
        kept = np.flatnonzero(is_within_limits(arm, grown))
        kept = kept[are_free(np.stack([tree.poses[parents], grown], axis=1)[kept])] if len(kept) else kept
        if not len(kept):
            continue
        nodes, partners = [tree.add(grown[each], int(parents[each])) for each in kept], other.nearest(grown[kept])
        if (joins := are_free(np.stack([grown[kept], other.poses[partners]], axis=1))).any():
            first = int(joins.argmax())
            path = np.array([*reversed(tree.to_root(nodes[first])), *other.to_root(partners[first])])
            return _shortened(path[:: -1 if number % 2 else 1], are_free, random)
    return None


def _lengths(steps: Floats) -> Floats:
    return np.asarray(np.linalg.norm(steps * WEIGHTS, axis=-1))


def _shortened(path: Floats, are_free: AreFree, random: np.random.Generator) -> Floats:
    """Leaves out waypoints, and draws those that remain toward the line between their neighbours."""
    for _ in range(SHORTCUT_ROUNDS):
        path, number = path.copy(), 1
        while number < len(path) - 1:
            before, after = path[number - 1], path[number + 1]
            if are_free(np.array([[before, after]]))[0]:
                path = np.delete(path, number, axis=0)
                continue
            pulls = random.random((SHORTCUTS_A_ROUND, 1)) * (random.random((SHORTCUTS_A_ROUND, len(before))) < 0.7)
            tried = (path[number] + pulls * ((before + after) / 2 - path[number])).round(6)
            moves = np.stack(
                [np.broadcast_to(before, tried.shape), tried, tried, np.broadcast_to(after, tried.shape)], 1
            )
            free = np.vstack([path[number], tried[are_free(moves.reshape(-1, 2, len(before))).reshape(-1, 2).all(1)]])
            path[number] = free[(_lengths(free - before) + _lengths(after - free)).argmin()]
            number += 1
    return path
