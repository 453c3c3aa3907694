"""Postures for two hands at one station, in which both arms can come in, work and leave at the same time.

The hands may be closer than the clearance there, but no two spheres touch. All else keeps the clearance.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frida_studio.geometry.uses import Role
from frida_studio.model import Arm, StationKind, Tool
from frida_studio.motion.aims import Aims, helping_aims, leading_aims
from frida_studio.motion.approaches import DESCENT_STEP_MM, Tick, along_robot_axes
from frida_studio.motion.paths import Path, find_paths
from frida_studio.motion.postures import Lack, Posture, Refusal, find_postures
from frida_studio.motion.scene import Scene, Site
from frida_studio.motion.shapes import ALL_HELD, Piece
from frida_studio.motion.silhouettes import NOWHERE, are_apart, silhouettes
from frida_studio.motion.surroundings import Surroundings
from frida_studio.robot.irb14000 import Flags, Floats, Holder, Integers

HANDS = Piece.HAND | Piece.FINGERS | Piece.CUP_1 | Piece.CUP_2 | ALL_HELD
HAND_MARGIN_MM = 0.5
FURTHER_MM = (0, 15, 30, 50, 75, 110)
"""In the order of trying: how much further than it might the helping hand stands off."""

Found = tuple[Posture, ...] | Refusal


@dataclass(frozen=True, eq=False)
class Side:
    around: Surroundings
    home: Posture
    tick: Tick


def tools_together(scene: Scene, site: Site) -> list[tuple[Tool, Tool]]:
    """The working tool and the helping one, for the steps that may be done here."""
    return sorted({(use.tool, use.helper) for use in scene.uses if use.helper and use.may_be(site.id, site.kind)})


def find_partners(
    scene: Scene, sides: dict[Arm, Side], leader: Arm, number: int
) -> Iterator[tuple[Arm, Tool, Role, Found]]:
    """At the site of this number. Any two that have postures, and that a step has together, are verified.

    Of two results for one hand and tool, the later counts.
    """
    site, helper = scene[leader].sites[number], leader.other
    pairs = []
    for working, helping in tools_together(scene, site):
        can_lead, can_help = working in scene[leader].shape.hand.tools, helping in scene[helper].shape.hand.tools
        if can_lead and can_help:
            pairs.append((working, helping))
        elif can_lead:
            yield leader, working, Role.LEADS, Refusal(Lack.PARTNERS_CUP)
        elif can_help:
            yield helper, helping, Role.HELPS, Refusal(Lack.PARTNERS_CUP)
    leading: dict[Tool, _Stance | Refusal] = {}
    for tool in dict.fromkeys(tool for tool, _ in pairs):
        stances = _stances(scene, sides[leader], site, leading_aims(scene, leader, site, tool))
        leading[tool] = next((each for each in stances if isinstance(each, _Stance)), stances[0])
    for tool in dict.fromkeys(tool for _, tool in pairs):
        leaders = {own: stance for own, stance in leading.items() if (own, tool) in pairs}
        standing = {own: stance for own, stance in leaders.items() if isinstance(stance, _Stance)}
        found, served = _help(scene, sides[helper], scene[helper].sites[number], tool, standing)
        if served:
            leading |= dict.fromkeys(standing.keys() - served, Refusal(Lack.TOGETHER))
        yield helper, tool, Role.HELPS, found
    for tool, stance in leading.items():
        yield leader, tool, Role.LEADS, stance if isinstance(stance, Refusal) else stance.postures


def _help(scene: Scene, side: Side, site: Site, tool: Tool, leaders: dict[Tool, _Stance]) -> tuple[Found, set[Tool]]:
    """The nearest stance that serves all the working tools, or else the most; and which those are."""
    if not leaders:
        return Refusal(Lack.PARTNER), set()
    arm, served = side.around.shape.arm, set[Tool]()
    best: Found | None = None
    beyond_mm = max(stance.spread_mm for stance in leaders.values())
    for further_mm in FURTHER_MM:
        stances = _stances(scene, side, site, helping_aims(scene, arm, site, tool, beyond_mm + further_mm))
        for stance in stances:
            if isinstance(stance, Refusal):
                best = best or stance
            elif len(fitting := {own for own, other in leaders.items() if stance.goes_with(other)}) > len(served):
                best, served = stance.postures, fitting
                if len(served) == len(leaders):
                    return best, served
            elif not served:
                best = Refusal(Lack.TOGETHER)
        lacks = [each.lack for each in stances if isinstance(each, Refusal)]
        if len(lacks) == len(stances) and Lack.WAY in lacks:
            break  # Looking for ways in vain takes seconds, and a little further off they are seldom better.
    assert best is not None
    return best, served


def _stances(scene: Scene, side: Side, site: Site, wanted: list[Aims]) -> list[_Stance | Refusal]:
    if site.id in scene[side.around.shape.arm].barred:
        return [Refusal(Lack.MEASURED)]
    stances: list[_Stance | Refusal] = []
    for aims, found in zip(wanted, find_postures(side.around, wanted, side.home, side.tick), strict=True):
        stance = found if isinstance(found, Refusal) else _Stance(side, found, aims)
        if isinstance(stance, _Stance) and site.kind is StationKind.MEETING and (touched := stance.touched_by_parts()):
            stance = Refusal(Lack.ROOM, touched)
        stances.append(stance)
    return stances


class _Stance:
    """One arm at the station, with either cup and at any position."""

    def __init__(self, side: Side, postures: tuple[Posture, ...], aims: Aims) -> None:
        self.around, self.shape, self.home = side.around, side.around.shape, side.home
        self.tick = side.tick
        self.postures, self.with_product = postures, postures[0].holder is Holder.FINGERS
        self.poses = np.concatenate([posture.poses for posture in postures])
        across = along_robot_axes(aims[0].offsets, aims[0].rotation)[:, 1] * (-1 if self.shape.arm is Arm.LEFT else 1)
        self.spread_mm = round(float(across.max(initial=0)), 3)
        """How far its pockets and positions lie toward the other arm."""

    def touched_by_parts(self) -> int:
        """In the air nothing is set down, so a part may enter no station."""
        return int(self.around.touched(self.poses, self._flags(self.poses), None, DESCENT_STEP_MM).max())

    def goes_with(self, other: _Stance) -> bool:
        """Their ways from home must be apart as zones see it, since only the two approaches are exempt from those."""
        ways = (self._way, other._way), (self._way, other._approach), (self._approach, other._way)
        return self._keeps_clear_of(other) and all(are_apart(*pair) for pair in ways)

    def _keeps_clear_of(self, other: _Stance) -> bool:
        """Every pose of one approach against every pose of the other, so that their timing does not matter."""
        (ours, our_hand), (theirs, their_hand) = self._spheres, other._spheres
        low, high = (theirs[:3] - theirs[3]).min(axis=1), (theirs[:3] + theirs[3]).max(axis=1)
        is_near = ((ours[:3] + ours[3] > low[:, None]) & (ours[:3] - ours[3] < high[:, None])).all(axis=0)
        for sphere, is_hand in zip(ours.T[is_near], our_hand[is_near], strict=True):
            self.tick()
            radii = (
                theirs[3] + sphere[3]
                if not is_hand
                else np.where(their_hand, theirs[4] + sphere[4], theirs[3] + sphere[3])
            )
            if (((theirs[:3] - sphere[:3, None]) ** 2).sum(axis=0) < radii**2).any():
                return False
        return True

    @cached_property
    def _spheres(self) -> tuple[Floats, Flags]:
        """Rows of x, y, z, the radius against an arm and that against a hand; and which are the hand's."""
        shape = self.shape
        there = ~shape.of(Piece.SHOULDER if self.with_product else Piece.SHOULDER | Piece.PRODUCT)
        wide = shape.swept_radii(max(HAND_MARGIN_MM, self.around.clearance / 2))
        radii = np.array([wide, shape.swept_radii(HAND_MARGIN_MM, DESCENT_STEP_MM)])[:, there]
        centres = shape.centres(self.poses)[:, there].reshape(3, -1)
        count = len(self.poses)
        return np.vstack([centres, np.repeat(radii, count, axis=1)]), np.repeat(shape.of(HANDS)[there], count)

    @cached_property
    def _approach(self) -> Integers:
        return self._silhouette(self.poses)

    @cached_property
    def _way(self) -> Integers:
        above = np.array([posture.above for posture in self.postures])
        paths = find_paths(self.around, np.broadcast_to(self.home.above, above.shape), above, self._flags(above))
        poses = [path.poses(path.steps * path.pieces) for path in paths if isinstance(path, Path)]
        return self._silhouette(np.concatenate(poses))

    def _flags(self, poses: Floats) -> Flags:
        return np.full(len(poses), self.with_product)

    def _silhouette(self, poses: Floats) -> Integers:
        owners, margin_mm = np.zeros(len(poses), dtype=int), self.around.clearance / 2
        return np.asarray(silhouettes(self.shape, poses, owners, self._flags(poses), margin_mm, NOWHERE)[0])
