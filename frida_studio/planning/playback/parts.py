"""Where each part is at any moment of a plan for real arms: in its pocket, in a hand, or where it was put down.

The parts of one product are followed through the motion, so a sub-assembly is drawn as it has really been built.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from frida_studio.model import Arm
from frida_studio.planning.problem import Problem
from frida_studio.planning.trajectory import Trajectory
from frida_studio.robot.frames import Box, Frame
from frida_studio.robot.kinematics import flange_frame
from frida_studio.robot.motion import SegmentKind
from frida_studio.robot.scene import Act, SceneTask

MAX_SPARES = 100
"""Of the parts that wait in one tray for later products, no more are shown."""


class PartBox(NamedTuple):
    node: str
    box: Box

    def within(self, outer: Frame) -> PartBox:
        return PartBox(self.node, self.box.within(outer))


@dataclass(frozen=True)
class _Stay:
    """A part in one place: in the frame of an arm's flange or, without an arm, in the robot's."""

    part: PartBox
    arm: Arm | None
    begin_ms: float
    end_ms: float = math.inf


class _Work(NamedTuple):
    begin_ms: int
    end_ms: int
    task: int
    arm: Arm
    segment: int


class PartTracks:
    def __init__(self, problem: Problem, trajectory: Trajectory) -> None:
        self._problem, self._trajectory, self._period_ms = problem, trajectory, trajectory.plan.period_ms
        self._works = {work.task: work for work in sorted(self._all_work())}
        self._stays: list[_Stay] = []
        self._open: dict[str | int, list[_Stay]] = defaultdict(list)
        """By a station's id, or by the first task of an occupancy or a carry: what is there so far."""
        self._spares: dict[str, dict[PartBox, None]] = defaultdict(dict)
        for work in self._works.values():
            act = trajectory.scene.tasks[work.task].handling.act
            if act is Act.PICK:
                self._pick(work)
            elif act is Act.PUT:
                self._put(work)
        for stays in filter(None, self._open.values()):
            cycle_ends_ms = math.ceil(stays[-1].begin_ms / self._period_ms) * self._period_ms
            end_ms = min(cycle_ends_ms, stays[0].begin_ms + self._period_ms)
            self._stays += [replace(stay, end_ms=end_ms) for stay in stays]
        self.spares = tuple(part for parts in self._spares.values() for part in list(parts)[:MAX_SPARES])
        """What lies in the trays' other pockets up to the next refill, and in the other nests that are in use."""

    def at(self, time_ms: float, arm: Arm | None = None) -> tuple[PartBox, ...]:
        """What an arm holds, in its flange's frame. Without an arm, what lies on the stations, in the robot's frame."""
        present = (
            stay.part
            for stay in self._stays
            if stay.arm is arm and (time_ms - stay.begin_ms) % self._period_ms < stay.end_ms - stay.begin_ms
        )
        return tuple(dict.fromkeys(present))

    def _all_work(self) -> Iterator[_Work]:
        """On one product's own clock, so that its tasks are in order."""
        index, plan = self._trajectory.scene.task_index, self._trajectory.plan
        stages = {visit.task: visit.stage for route in plan.arms.values() for visit in route}
        for arm, segments in self._trajectory.motion.paths.items():
            for number, segment in enumerate(segments):
                if segment.kind is SegmentKind.WORK and segment.task in index:
                    early_ms = stages[segment.task] * self._period_ms
                    yield _Work(
                        segment.begin_ms - early_ms, segment.end_ms - early_ms, index[segment.task], arm, number
                    )

    def _place(self, task: SceneTask) -> str | int:
        return task.occupancy[0] if task.occupancy else self._trajectory.stations[task.id]

    def _flange(self, work: _Work) -> Frame:
        return flange_frame(work.arm, self._trajectory.paths[work.arm].waypoints[work.segment].joints[0])

    def _leave(self, place: str | int, time_ms: int) -> list[PartBox]:
        stays = self._open.pop(place, [])
        self._stays += [replace(stay, end_ms=time_ms) for stay in stays]
        return [stay.part for stay in stays]

    def _pick(self, work: _Work) -> None:
        task = self._trajectory.scene.tasks[work.task]
        lain_ms = work.begin_ms - min((stay.begin_ms for stay in self._open[self._place(task)]), default=work.begin_ms)
        lying = self._leave(self._place(task), work.begin_ms) if task.occupancy else []
        for part in lying:
            self._add_spares(work, part, int(lain_ms // self._period_ms))
        if task.handling.is_hand_over and task.partner is not None:
            giver, pick = self._flange(self._works[task.partner]), self._trajectory.scene.tasks[task.partner].carry[0]
            lying = [part.within(giver) for part in self._leave(pick, work.begin_ms)]
        into_hand = self._flange(work).inverse
        for part in lying or [self._from_tray(work)]:
            self._open[work.task].append(_Stay(part.within(into_hand), work.arm, work.begin_ms))

    def _from_tray(self, work: _Work) -> PartBox:
        """The part lies in its pocket from the start of the cycle in which it is picked."""
        trajectory, task = self._trajectory, self._trajectory.scene.tasks[work.task]
        frame = trajectory.part_frame(work.arm, work.segment)
        assert frame is not None and task.handling.shape is not None
        part = PartBox(self._problem.tasks[work.task].node, task.handling.shape.box.within(frame))
        self._stays.append(_Stay(part, None, work.begin_ms - work.begin_ms % self._period_ms, work.begin_ms))
        self._add_spares(work, part, MAX_SPARES)
        return part

    def _add_spares(self, work: _Work, part: PartBox, most: int) -> None:
        """Its like in the pockets or nests of so many later products."""
        trajectory, id = self._trajectory, self._trajectory.scene.tasks[work.task].id
        site = trajectory.scene[work.arm].site[trajectory.stations[id]]
        first, *later = (site.pockets[number] for number in trajectory.motion.pockets.get(id, (0,)))
        for pocket in (pocket for pocket in later[:most] if pocket != first):
            self._spares[site.id][part.within(Frame.at(site.frame.turn @ np.subtract(pocket, first)))] = None

    def _put(self, work: _Work) -> None:
        tasks = self._trajectory.scene.tasks
        task, frame = tasks[work.task], self._flange(work)
        place = self._place(task)
        arm = None
        if task.partner is not None and tasks[task.partner].handling.act is Act.HOLD:
            holding = self._works[task.partner]
            place, arm, frame = tasks[task.partner].carry[0], holding.arm, self._flange(holding).inverse @ frame
        for part in self._leave(task.carry[0], work.end_ms):
            self._open[place].append(_Stay(part.within(frame), arm, work.end_ms))
