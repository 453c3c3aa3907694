"""What stands still around an arm, and which of it a pose would touch."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from frida_studio.model import Arm, Cell, Obstacle, Station
from frida_studio.motion.shapes import ALL_HELD, HELD, STEP_MM, TIPS, Piece, Shape, turning_shoulder
from frida_studio.robot.irb14000 import BODY, Flags, Floats, Holder, Integers

FREE, TABLE, ROBOT, ITSELF, OTHER_ARM, FIRST_BOX = range(6)
"""What a pose touches. From `FIRST_BOX` on, it is that one of `Surroundings.boxes`."""
WORK_MARGIN_MM = 2.0
"""From the table and the stations, which a hand has to come close to. The clearance applies to all else."""
POSES_AT_ONCE = 4_000


@dataclass(frozen=True)
class Box:
    """Upright, and turned about its centre."""

    id: str
    x: float
    y: float
    size_x: float
    size_y: float
    rotation: float
    bottom: float
    top: float
    is_station: bool = False

    @classmethod
    def of(cls, thing: Station | Obstacle, bottom: float, top: float) -> Box:
        outline = thing.x, thing.y, thing.size_x, thing.size_y, thing.rotation
        return cls(thing.id, *outline, bottom, top, isinstance(thing, Station))

    def squared_distances(self, points: Floats) -> Floats:
        """To points as [xyz, ...]."""
        cos, sin = math.cos(math.radians(self.rotation)), math.sin(math.radians(self.rotation))
        x, y = points[0] - self.x, points[1] - self.y
        along = np.maximum(np.abs(x * cos + y * sin) - self.size_x / 2, 0)
        across = np.maximum(np.abs(y * cos - x * sin) - self.size_y / 2, 0)
        up = np.maximum(np.abs(points[2] - (self.top + self.bottom) / 2) - (self.top - self.bottom) / 2, 0)
        return np.asarray(along * along + across * across + up * up)


BODY_BOXES = tuple(
    Box("", (x[0] + x[1]) / 2, (y[0] + y[1]) / 2, x[1] - x[0], y[1] - y[0], 0, z[0], z[1]) for x, y, z in BODY.tolist()
)


def boxes_of(cell: Cell, arm: Arm | None = None) -> tuple[Box, ...]:
    """A station is solid from the table up to where its tool works. A camera is only a point in the air."""
    table = cell.table_height
    tops = ((station, (station.for_arm(arm) if arm else station).z) for station in cell.stations)
    solid = ((station, top) for station, top in tops if not station.kind.is_in_the_air and top > table)
    return (
        *(Box.of(station, table, top) for station, top in solid),
        *(Box.of(obstacle, table + obstacle.underside, table + obstacle.height) for obstacle in cell.obstacles),
    )


@dataclass(frozen=True)
class Working:
    """Poses in which a tool goes down to its work. The tool may enter that station, and its part any."""

    holder: Holder
    points: Floats  # [xyz, pose]


@dataclass(frozen=True, eq=False)
class Surroundings:
    shape: Shape
    table_height: float
    boxes: tuple[Box, ...]
    clearance: float
    resting: Floats = field(default_factory=lambda: np.zeros((4, 0), dtype=np.float32))
    """The other arm where it may always rest, as [x y z and radius, sphere]."""

    @cached_property
    def robot_key(self) -> Hashable:
        """All that `touched_of_robot` depends on."""
        return self.shape, self.clearance, self.resting.tobytes()

    def touched(
        self, joints: Floats, with_product: Flags, working: Working | None = None, step_mm: float = STEP_MM
    ) -> Integers:
        """By pose: `FREE`, or one of the things that are too close on the way to it from half a step away."""
        return self._tested((_Test.cell, _Test.robot), joints, with_product, working, step_mm)

    def touched_of_robot(self, joints: Floats, with_product: Flags) -> Integers:
        return self._tested((_Test.robot,), joints, with_product, None, STEP_MM)

    def touched_of_cell(self, joints: Floats, with_product: Flags) -> Integers:
        return self._tested((_Test.cell,), joints, with_product, None, STEP_MM)

    def _tested(
        self,
        parts: tuple[Callable[[_Test], None], ...],
        joints: Floats,
        with_product: Flags,
        working: Working | None,
        step_mm: float,
    ) -> Integers:
        found = np.zeros(len(joints), dtype=int)
        for first in range(0, len(joints), POSES_AT_ONCE):
            some = slice(first, first + POSES_AT_ONCE)
            at_work = working and Working(working.holder, working.points[:, some])
            test = _Test(self, joints[some], with_product[some], at_work, step_mm)
            for part in parts:
                part(test)
            found[some] = test.found
        return found


class _Test:
    """What is found later gets the blame: the robot before an obstacle, as it would remain if that were moved."""

    def __init__(
        self, around: Surroundings, joints: Floats, with_product: Flags, working: Working | None, step_mm: float
    ) -> None:
        self.around, self.shape, self.working = around, around.shape, working
        self.centres = self.shape.centres(joints)
        self.is_there = ~self.shape.of(Piece.PRODUCT)[:, None] | with_product
        self.bare, self.close, self.wide = (
            self.shape.swept_radii(margin, step_mm) for margin in (0, WORK_MARGIN_MM, around.clearance)
        )
        self.found = np.zeros(len(joints), dtype=int)

    def robot(self) -> None:
        self._itself()
        self._spheres(self.around.resting, self.is_there & ~self.shape.of(Piece.SHOULDER)[:, None], OTHER_ARM)
        self._body()

    def cell(self) -> None:
        self._table_and_stations()
        for number, box in enumerate(self.around.boxes, start=FIRST_BOX):
            if not box.is_station:
                spheres, poses = self._near([box], self.wide, self.is_there)
                self.found[poses[self._hits(box, self.wide, spheres, poses)]] = number

    def _near(self, boxes: list[Box] | tuple[Box, ...], radii: Floats, among: Flags) -> tuple[Integers, Integers]:
        """The spheres and poses that are not wholly above or in front of all the boxes."""
        top = max(box.top for box in boxes)
        front = max(box.x + (math.hypot(box.size_x, box.size_y) if box.rotation else box.size_x) / 2 for box in boxes)
        spheres, poses = np.nonzero(
            among & (self.centres[2] < top + radii[:, None]) & (self.centres[0] < front + radii[:, None])
        )
        return spheres, poses

    def _hits(self, box: Box, radii: Floats, spheres: Integers, poses: Integers) -> Flags:
        return np.asarray(box.squared_distances(self.centres[:, spheres, poses]) < radii[spheres] ** 2)

    def _table_and_stations(self) -> None:
        working = self.working
        among = self.is_there & ~self.shape.of(HELD[working.holder])[:, None] if working else self.is_there
        stations = {number: box for number, box in enumerate(self.around.boxes, start=FIRST_BOX) if box.is_station}
        if stations:
            spheres, poses = self._near(list(stations.values()), self.close, among)
            for number, box in stations.items():
                hits = self._hits(box, self.close, spheres, poses)
                if working and hits.any():
                    is_own = (box.squared_distances(working.points) < 1e-6) & (working.points[2] >= box.top)
                    hits &= ~(self.shape.of(TIPS[working.holder])[spheres] & is_own[poses])
                self.found[poses[hits]] = number
        self.found[(among & (self.centres[2] < self.around.table_height + self.close[:, None])).any(axis=0)] = TABLE

    def _body(self) -> None:
        """Their joints' ranges keep the first two links clear of it."""
        among = self.is_there & (self.shape.links > 1)[:, None]
        self._spheres(turning_shoulder(self.shape.arm.other), among, ROBOT)
        for box in BODY_BOXES:
            spheres, poses = self._near([box], self.wide, among)
            self.found[poses[self._hits(box, self.wide, spheres, poses)]] = ROBOT

    def _spheres(self, others: Floats, among: Flags, thing: int) -> None:
        """The other arm's, as [x y z and radius, sphere]. Most are ruled out by how far across the table they are."""
        toward = -1 if self.shape.arm is Arm.LEFT else 1
        fronts = toward * self.centres[1] + self.wide[:, None]
        backs = toward * others[1] - others[3]
        spheres, poses = np.nonzero(among & (fronts > backs.min(initial=np.inf)))
        points, radii, fronts = self.centres[:, spheres, poses], self.wide[spheres], fronts[spheres, poses]
        for number in np.flatnonzero(backs < fronts.max(initial=-np.inf)):
            *centre, radius = others[:, number].tolist()
            near = np.flatnonzero(fronts > backs[number])
            squares = sum((points[axis, near] - centre[axis]) ** 2 for axis in range(3))
            self.found[poses[near[squares < (radii[near] + radius) ** 2]]] = thing

    def _itself(self) -> None:
        """The joints' limits keep near links from each other, but not far ones, and know nothing of the hand."""
        shape = self.shape
        for outer, last_link in (
            (Piece.FOREARM | Piece.WRIST, 1),
            (Piece.HAND | Piece.CUP_1 | Piece.CUP_2, 3),
            (Piece.FINGERS | ALL_HELD, 4),
        ):
            links = shape.links <= last_link
            points, radii = self.centres[:, links], shape.radii[links, None].astype(np.float32)
            for sphere in np.flatnonzero(shape.of(outer)):
                squares = sum((points[axis] - self.centres[axis, sphere]) ** 2 for axis in range(3))
                self.found[(squares < (radii + self.bare[sphere]) ** 2).any(axis=0) & self.is_there[sphere]] = ITSELF
