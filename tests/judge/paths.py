"""A stored motion's paths as poses close together, and the pairs of places on them that its interlocks allow."""

import math
from typing import NamedTuple

import numpy as np

from tests.judge.arms import FLANGE, frames, moved_by
from tests.judge.cell import pocket_frame, station_frame

STEP_MM = 7
CYCLES = np.arange(-4, 5)
"""How far apart the two arms' cycles are tried."""
JUST = 1e-3


class Segment(NamedTuple):
    kind: str
    task: str
    axes: list
    speed: float
    blend: float
    pocket_of: str
    tool: str
    begin_ms: int
    end_ms: int


class Path:
    """One arm's way for one product. `plan` is the plan file's data."""

    def __init__(self, project, plan, arm, product):
        motion = plan["motion"]
        self.arm, self.segments = arm, [Segment(*row) for row in motion["paths"][arm]]
        self.stations = {visit["task"]: project.cell.by_id.get(visit["station"]) for visit in plan["arms"][arm]}
        self.stages = {visit["task"]: visit.get("stage", 0) for visit in plan["arms"][arm]}
        self.pockets = {task: own[product % len(own)] for task, own in motion["pockets"].items() if own}
        shifts = np.zeros((len(self.segments), 3))
        for number, task in enumerate(each.pocket_of for each in self.segments):
            if task:
                station = self.stations[task]
                way = pocket_frame(station, self.pockets[task]) - pocket_frame(station, motion["pockets"][task][0])
                shifts[number] = (station_frame(station, arm) @ way)[:3, 3]
        axes = [each.axes for each in self.segments]
        self.waypoints = moved_by(arm, axes, shifts) if axes else np.array([motion["homes"][arm]])
        self.flanges = frames(arm, self.waypoints)[:, FLANGE]

    def course(self, number):
        """[pose, axis] along a segment."""
        start, end = self.waypoints[number - 1], self.waypoints[number]
        if self.segments[number].kind in ("travel", "work"):
            probes = frames(self.arm, np.linspace(start, end, 5)) @ [0, 0, 170, 1]
            return np.linspace(start, end, 2 + int(4 * np.linalg.norm(np.diff(probes, axis=0), axis=2).max() / STEP_MM))
        way = (self.flanges[number] - self.flanges[number - 1])[:3, 3]
        shares = np.linspace(0, 1, 2 + int(np.linalg.norm(way) / STEP_MM))
        poses = moved_by(self.arm, np.tile(start, (len(shares), 1)), np.outer(shares, way))
        assert np.abs(poses[-1] - end).max() < 0.1, f"a linear move of the {self.arm} arm does not end at its waypoint"
        return poses

    def corner(self, number, incoming, outgoing, tcp):
        """The poses of a parabola and of its chord at a fly-by point, and their share of the next segment."""
        points = (self.flanges[np.arange(number - 1, number + 2) % len(self.flanges)] @ tcp)[:, :3, 3]
        chords = np.maximum(np.linalg.norm(np.diff(points, axis=0), axis=1), 1e-9)
        radius = min(self.segments[number].blend, *chords / 2)
        along = np.linspace(0, 1, 3 + math.ceil(2 * radius / STEP_MM))
        back, on = (
            np.append(each**2, each) * radius / chord for each, chord in zip((1 - along, along), chords, strict=True)
        )
        return _at(incoming, 1 - back) + _at(outgoing, on) - incoming[-1], radius / chords[1]


def _at(poses, shares):
    return np.column_stack([np.interp(shares, np.linspace(0, 1, len(poses)), axis) for axis in poses.T])


class Interlocks:
    def __init__(self, motion):
        self.lengths = {arm: max(1, len(path)) for arm, path in motion["paths"].items()}
        self.all = motion["interlocks"]

    def needs(self, arm, positions):
        """How far the other arm must have got before this one is there. Both count on through the cycles."""
        own, (other,) = self.lengths[arm], (length for each, length in self.lengths.items() if each != arm)
        found = np.full(np.shape(positions), -np.inf)
        for each in (each for each in self.all if each["arm"] == arm):
            cycle = np.ceil((positions - each["segment"]) / own) - 1
            found = np.maximum(found, each["passed"] + (cycle - each["cycles"]) * other)
        return found

    def allow(self, left, right):
        """[left pose, right pose]. Each side gives, by pose, the first and last position at which it may be in it."""
        (since, until), later = left, CYCLES[:, None] * self.lengths["right"]
        is_let_in = self.needs("left", since)[None, :, None] <= (right[1] + later)[:, None]
        return (is_let_in & (self.needs("right", right[0] + later)[:, None] <= until[None, :, None])).any(axis=0)

    def may_meet(self, arm, since, until, put, taken):
        """Whether an arm may be between two positions while a part lies there. Put and taken are (arm, position)."""
        since, until = (each + CYCLES * self.lengths[arm] for each in (since, until))
        is_put = until > put[1] if put[0] == arm else until >= self.needs(put[0], np.array(put[1]))
        is_left = since < taken[1] if taken[0] == arm else self.needs(arm, since) < taken[1]
        return bool((is_put & is_left).any())
