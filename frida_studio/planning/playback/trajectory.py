"""Where the real joints are at any moment of a plan: the one motion that views, checks and programs share."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frida_studio.geometry.uses import OWN_POINT, Role
from frida_studio.model import Arm, Project, Tool
from frida_studio.motion.network import Cups
from frida_studio.motion.roadmap import HOME, roadmap
from frida_studio.motion.scene import scene_of
from frida_studio.motion.shapes import ALL_HELD, HELD, Piece, Shape
from frida_studio.motion.timing import DESCENT, FROM_WAIT, RETREAT, TO_WAIT, Glide, Move, Offsets
from frida_studio.planning.analysis.holding import holdings
from frida_studio.planning.analysis.pockets import task_offsets
from frida_studio.planning.compiling.real_arms import Moves
from frida_studio.planning.plan import Plan, Visit
from frida_studio.planning.problem import Problem
from frida_studio.robot.irb14000 import Flags, Floats, Holder

GAP_STEP_MS = 40
MOST_GAP_SAMPLES = 20_000


@dataclass(frozen=True, eq=False)
class Journey:
    """One of a plan's moves."""

    visit: Visit
    following: Visit
    move: Move
    cups: Cups
    part_begins_ms: tuple[int, int, int, int]
    """The wait lies between the second part and the third."""
    offsets: Offsets

    @cached_property
    def glides(self) -> tuple[list[Glide], ...]:
        """By part."""
        return self.move.glides(self.cups, self.offsets)


@dataclass(frozen=True)
class Gap:
    """The spheres are a little larger than the arms, so the true distance is greater."""

    distance_mm: float
    time_ms: int


class Trajectory:
    """The plan must pass the checker, on a project in `arms`. Each cycle uses the pockets of one `product`, from 0."""

    def __init__(self, project: Project, problem: Problem, plan: Plan, product: int = 0) -> None:
        self.problem, self.plan, scene = problem, plan, scene_of(project)
        self.shapes: dict[Arm, Shape] = {arm: scene[arm].shape for arm in Arm}
        self.moves = {arm: Moves(project, roadmap(scene), arm) for arm in Arm}
        self.holdings = holdings(problem, plan)
        self._slots = {problem.tasks[task].id: held.slot for held in self.holdings for task in held.carry.tasks}
        self.offsets = task_offsets(project, problem, plan, product)
        self.journeys = {arm: [self._journey(arm, *leg) for leg in plan.legs(arm)] for arm in Arm}
        self._glides = {arm: self._timed_glides(arm) for arm in Arm}

    def holder(self, visit: Visit) -> Holder:
        """What works there."""
        return Holder.of(self._tool(visit), self._slots.get(visit.task, 0))

    def spot(self, arm: Arm, visit: Visit) -> int:
        """Its number in the arm's roadmap."""
        return self.moves[arm].numbers[visit.station, self._tool(visit), self.role(visit)]

    def role(self, visit: Visit) -> Role:
        task = None if visit.is_home else self.problem.tasks[self.problem.task_index[visit.task]]
        if task is None or task.partner is None:
            return Role.ALONE
        return Role.HELPS if task.helps else Role.LEADS

    def _tool(self, visit: Visit) -> Tool:
        return Tool.GRIPPER if visit.is_home else self.problem.tool_of(self.problem.task_index[visit.task])

    def _journey(self, arm: Arm, visit: Visit, following: Visit, arrival_ms: int) -> Journey:
        move = self.moves[arm].between(self.spot(arm, visit), self.spot(arm, following))
        assert move is not None
        settled_ms = arrival_ms + following.start_ms - following.arrive_ms - self.problem.settle_ms
        descends_ms = settled_ms - move.part_ms[DESCENT]
        begins = visit.end_ms, visit.end_ms + move.part_ms[RETREAT], descends_ms - move.part_ms[FROM_WAIT], descends_ms
        cups = self._slots.get(visit.task, 0), self._slots.get(following.task, 0)
        offsets = self.offsets.get(visit.task, OWN_POINT), self.offsets.get(following.task, OWN_POINT)
        return Journey(visit, following, move, cups, begins, offsets)

    def _timed_glides(self, arm: Arm) -> list[tuple[float, Glide]]:
        found = []
        for journey in self.journeys[arm]:
            for part in (RETREAT, TO_WAIT, FROM_WAIT, DESCENT):
                begin_ms: float = journey.part_begins_ms[part]
                for glide in journey.glides[part]:
                    found.append((begin_ms, glide))
                    begin_ms += glide.time_ms
        return found

    def joints(self, arm: Arm, times_ms: Floats) -> Floats:
        """[time, joint], in whichever cycle each time lies."""
        glides = self._glides[arm]
        if not glides:
            return np.tile(self.moves[arm].roads.spots[HOME].postures[0].above, (len(times_ms), 1))
        begins = np.array([begin_ms for begin_ms, _ in glides])
        within = begins[0] + (times_ms - begins[0]) % self.plan.period_ms
        numbers = np.searchsorted(begins, within, side="right") - 1
        joints = np.empty((len(times_ms), glides[0][1].poses.shape[1]))
        for number in np.unique(numbers):
            joints[numbers == number] = glides[number][1].joints_at(within[numbers == number] - begins[number])
        return joints

    def spheres_in_use(self, arm: Arm, times_ms: Floats) -> Flags:
        """[sphere, time]: the arm's, and those of a part while one is held."""
        shape = self.shapes[arm]
        in_use = np.repeat(~shape.of(ALL_HELD)[:, None], len(times_ms), axis=1)
        for held in (held for held in self.holdings if held.arm is arm):
            pieces = HELD[Holder.of(held.carry.tool, held.slot)]
            pieces &= ~Piece(0) if held.carry.node == self.problem.carries[-1].node else ~Piece.PRODUCT
            is_held = (times_ms - held.begin_ms) % self.plan.period_ms < held.end_ms - held.begin_ms
            in_use |= shape.of(pieces)[:, None] & is_held
        return in_use

    @cached_property
    def least_gap(self) -> Gap:
        """Between the arms with their parts, but for the shoulders, which always stand side by side."""
        times = np.arange(
            0, self.plan.period_ms, max(GAP_STEP_MS, self.plan.period_ms // MOST_GAP_SAMPLES), dtype=float
        )
        sides = []
        for arm, shape in self.shapes.items():
            radii = np.where(self.spheres_in_use(arm, times), shape.radii[:, None], -np.inf).astype(np.float32)
            counts = ~shape.of(Piece.SHOULDER)
            sides.append((shape.centres(self.joints(arm, times))[:, counts], radii[counts]))
        (left, left_radii), (right, right_radii) = sides
        gaps = np.full(len(times), np.inf)
        for sphere, radii in enumerate(left_radii):
            distances = np.sqrt(((right - left[:, [sphere]]) ** 2).sum(axis=0)) - right_radii - radii
            gaps = np.minimum(gaps, distances.min(axis=0))
        return Gap(float(gaps.min()), int(times[gaps.argmin()]))
