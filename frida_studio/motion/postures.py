"""The one posture in which an arm works at a station with a tool, or why it has none."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property

import numpy as np

from frida_studio.geometry.uses import OWN_POINT
from frida_studio.model.base import Position
from frida_studio.motion.approaches import DESCENT_STEP_MM, Approach, Line, Miss, Tick, approaches
from frida_studio.motion.configurations import (
    OTHER_ARM_ANGLES,
    USUAL_ARM_ANGLES,
    Aim,
    Candidates,
    candidates,
    is_comfortable,
    usual_joints,
)
from frida_studio.motion.paths import Path, find_paths
from frida_studio.motion.silhouettes import depths
from frida_studio.motion.surroundings import FIRST_BOX, FREE, ITSELF, OTHER_ARM, ROBOT, TABLE, Surroundings, Working
from frida_studio.robot.inverse_kinematics import goals_of, solve_near
from frida_studio.robot.irb14000 import Floats, Holder, Integers

JOINT_WEIGHTS = np.array([1, 2, 2, 1, 2, 0.4, 0.1])
INTRUSION_MM = 120
"""Standing so much further toward the other arm is as bad as one radian from the usual joints."""
TRIES, TRIES_WITH_OFFSETS = 6, 16


@dataclass(frozen=True, eq=False)
class Posture:
    holder: Holder
    descent: Floats
    """[pose, joint] in equal steps along the tool's axis, from above the station to its point. One pose at a camera."""
    lift: float
    others: dict[Position, Approach] = field(default_factory=dict)
    """To the pockets and positions, by their offsets."""

    @property
    def above(self) -> Floats:
        return np.asarray(self.descent[0])

    @property
    def at_work(self) -> Floats:
        return np.asarray(self.descent[-1])

    @cached_property
    def approaches(self) -> dict[Position, Approach]:
        return {OWN_POINT: Approach(Line(self.descent[:1], 0), Line(self.descent, self.lift))} | self.others

    @property
    def poses(self) -> Floats:
        """Of all its approaches."""
        return np.concatenate([self.descent, *(line.poses for each in self.others.values() for line in each)])


class Lack(Enum):
    MEASURED = auto()
    TOO_FAR = auto()
    JOINTS = auto()
    ROOM = auto()
    WAY = auto()
    PARTNER = auto()
    """The other arm cannot do the work that this one would help with."""
    PARTNERS_CUP = auto()
    """The other arm has no cup for its share."""
    TOGETHER = auto()
    """Each arm could be there, but not both."""


@dataclass(frozen=True)
class Refusal:
    lack: Lack
    touched: int = FREE
    """What takes the room, or blocks the way from home."""
    offset: Position | None = None
    """The pocket or position that is not reached, though the station's own point is."""

    @property
    def progress(self) -> tuple[bool, bool, int]:
        """How far the search had come. The refusal that came furthest is the one to tell."""
        return self.lack is Lack.WAY, self.offset is not None, self.lack.value


def find_postures(
    around: Surroundings, wanted: Sequence[tuple[Aim, ...]], home: Posture | None, tick: Tick = lambda: None
) -> list[tuple[Posture, ...] | Refusal]:
    """Each entry is the gripper's aim alone, or those of the cups, which all must be met; the same holders throughout.

    No posture depends on another, so an edit changes only those that it has to. Each has a path from the home.
    """
    found: list[tuple[Posture, ...] | Refusal] = [Refusal(Lack.TOO_FAR)] * len(wanted)
    for arm_angles in (USUAL_ARM_ANGLES, OTHER_ARM_ANGLES):
        if missing := [number for number, each in enumerate(found) if isinstance(each, Refusal)]:
            results = _Search(around, [wanted[number] for number in missing], home, arm_angles, tick).run()
            for number, result in zip(missing, results, strict=True):
                earlier = found[number]
                if isinstance(earlier, Refusal) and (isinstance(result, tuple) or result.progress > earlier.progress):
                    found[number] = result
    return found


class _Search:
    def __init__(
        self,
        around: Surroundings,
        wanted: list[tuple[Aim, ...]],
        home: Posture | None,
        arm_angles: tuple[int, ...],
        tick: Tick,
    ) -> None:
        self.tick = tick
        self.around, self.arm, self.wanted, self.home = around, around.shape.arm, wanted, home
        self.candidates = [candidates(self.arm, aims, arm_angles) for aims in zip(*wanted, strict=True)]
        """By holder, then by entry."""
        self.results: list[tuple[Posture, ...] | Refusal] = [Refusal(Lack.TOO_FAR)] * len(wanted)
        self.costs = [self._costs(holder) for holder in range(len(wanted[0]))]

    def run(self) -> list[tuple[Posture, ...] | Refusal]:
        for tries in range(TRIES_WITH_OFFSETS):
            chosen = {
                entry: numbers
                for entry, result in enumerate(self.results)
                if isinstance(result, Refusal) and (tries < TRIES or result.offset) and (numbers := self._best(entry))
            }
            if not chosen:
                break
            self.tick()
            tried = [self._tried(holder, chosen) for holder in range(len(self.costs))]
            for entry, outcomes in zip(chosen, zip(*tried, strict=True), strict=True):
                postures = tuple(each for each in outcomes if isinstance(each, Posture))
                refusals = [each for each in outcomes if isinstance(each, Refusal)][:1]
                if refusals and self.wanted[entry][0].offsets and isinstance(earlier := self.results[entry], Refusal):
                    refusals.insert(0, earlier)
                self.results[entry] = max(refusals, key=lambda each: each.progress) if refusals else postures
        return self.results

    def _costs(self, holder: int) -> list[Floats]:
        """By entry and candidate; infinite where one will not do. An entry that is left with none gets its refusal."""
        all_candidates, aims = self.candidates[holder], [aims[holder] for aims in self.wanted]
        counts = [int(each.is_possible.sum()) for each in all_candidates]
        at_work = np.concatenate([each.at_work[each.is_possible] for each in all_candidates])
        above = np.concatenate([each.above[each.is_possible] for each in all_candidates])
        points = np.repeat([aim.entry for aim in aims], counts, axis=0).T
        touched = self._touched(aims[0].holder, at_work, points)
        on_top = self.around.touched(above, np.full(len(above), aims[0].holder is Holder.FINGERS))
        touched = np.where((touched == FREE) | np.isin(on_top, (ROBOT, ITSELF, OTHER_ARM)), on_top, touched)
        costs = _awkwardness(self.around, aims[0].holder, at_work)
        ends, found = np.cumsum(counts)[:-1], []
        for entry, (own, blame) in enumerate(zip(np.split(costs, ends), np.split(touched, ends), strict=True)):
            found.append(np.full(len(all_candidates[entry].is_possible), np.inf))
            found[-1][all_candidates[entry].is_possible] = np.where(blame == FREE, own, np.inf)
            if not (blame == FREE).any():
                self.results[entry] = _refusal(all_candidates[entry], own, blame)
        return found

    def _touched(self, holder: Holder, joints: Floats, points: Floats) -> Integers:
        with_product = np.full(len(joints), holder is Holder.FINGERS)
        return self.around.touched(joints, with_product, Working(holder, points), DESCENT_STEP_MM)

    def _best(self, entry: int) -> list[int] | None:
        """A candidate for each holder: the same for both cups if that can be, so that they take the same space."""
        costs = np.array([by_entry[entry] for by_entry in self.costs])
        if np.isfinite(costs.sum(axis=0)).any():
            return [int(costs.sum(axis=0).round(6).argmin())] * len(costs)
        return costs.round(6).argmin(axis=1).tolist() if np.isfinite(costs).any(axis=1).all() else None

    def _tried(self, holder: int, chosen: dict[int, list[int]]) -> list[Posture | Refusal]:
        """The whole descent and the way from home. A candidate that fails is struck off."""
        aims = [self.wanted[entry][holder] for entry in chosen]
        picks = [(self.candidates[holder][entry], numbers[holder]) for entry, numbers in chosen.items()]
        outcomes = self._descents(aims, np.array([(each.above[at], each.at_work[at]) for each, at in picks]))
        standing = {number: each for number, each in enumerate(outcomes) if isinstance(each, Posture)}
        if self.home and standing:
            targets = np.array([posture.above for posture in standing.values()])
            with_product = np.full(len(targets), aims[0].holder is Holder.FINGERS)
            paths = find_paths(self.around, np.broadcast_to(self.home.above, targets.shape), targets, with_product)
            for number, path in zip(standing, paths, strict=True):
                outcomes[number] = outcomes[number] if isinstance(path, Path) else Refusal(Lack.WAY, path)
        for (entry, numbers), outcome in zip(chosen.items(), outcomes, strict=True):
            if isinstance(outcome, Refusal):
                self.costs[holder][entry][numbers[holder]] = np.inf
        return outcomes

    def _descents(self, aims: list[Aim], ends: Floats) -> list[Posture | Refusal]:
        """`ends` is [aim, above and at work, joint]."""
        shares = [np.linspace(1, 0, math.ceil(aim.lift / DESCENT_STEP_MM) + 1) for aim in aims]
        owner, share = np.repeat(np.arange(len(aims)), [len(each) for each in shares]), np.concatenate(shares)
        back = np.array([-aim.lift * np.array(aim.axis) for aim in aims])[owner].T
        goals = goals_of(self.arm, ends[owner, 1]).shifted(share * back)
        joints, is_solved = solve_near(
            self.arm, goals, ends[owner, 1] + share[:, None] * (ends[:, 0] - ends[:, 1])[owner]
        )
        joints = joints.round(6)  # So that other machines' last digits change nothing further on.
        touched = self._touched(aims[0].holder, joints, np.array([aim.entry for aim in aims])[owner].T)
        outcomes: list[Posture | Refusal] = []
        for number, aim in enumerate(aims):
            own = owner == number
            posture = Posture(aim.holder, joints[own], aim.lift)
            is_smooth = Line(posture.descent, aim.lift).is_smooth
            if not (is_solved[own].all() and is_comfortable(self.arm, joints[own]).all() and is_smooth):
                outcomes.append(Refusal(Lack.JOINTS))
            elif touched[own].any():
                outcomes.append(Refusal(Lack.ROOM, int(touched[own].max())))
            else:
                outcomes.append(self._with_offsets(aim, posture) if aim.offsets else posture)
        return outcomes

    def _with_offsets(self, aim: Aim, posture: Posture) -> Posture | Refusal:
        found = approaches(self.around, aim, posture.descent, self.tick)
        if isinstance(found, Miss):
            return Refusal(Lack.JOINTS if found.touched == FREE else Lack.ROOM, found.touched, found.offset)
        return replace(posture, others=found)


def _awkwardness(around: Surroundings, holder: Holder, joints: Floats) -> Floats:
    shape = around.shape
    toward_other = depths(shape, shape.centres(joints)) + shape.radii[:, None]
    intrusion = toward_other[shape.links > 1].max(axis=0)
    return np.asarray((joints - usual_joints(shape.arm, holder)) ** 2 @ JOINT_WEIGHTS + intrusion / INTRUSION_MM)


def _refusal(all_candidates: Candidates, costs: Floats, touched: Integers) -> Refusal:
    if len(costs):
        could_be_moved = (touched == TABLE) | (touched >= FIRST_BOX)
        return Refusal(Lack.ROOM, int(touched[np.lexsort([costs.round(6), ~could_be_moved])[0]]))
    return Refusal(Lack.JOINTS if all_candidates.is_near.any() else Lack.TOO_FAR)
