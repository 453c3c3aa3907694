"""Rigid bodies, and which of them touch."""

from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import fcl
import numpy as np

from tests.judge.arms import FLANGE, PIECES, mesh_of, shifted, turned
from tests.meshes import fingers

FINGER_ROOT_MM, FINGER_TCP_MM = 84, 114.2
_MIXERS = np.random.default_rng(0).integers(2**62, size=12) | 1


class Body(NamedTuple):
    name: str
    geometry: fcl.CollisionGeometry
    frame: np.ndarray
    """Of its geometry, within whatever carries it."""
    centre: np.ndarray
    half: np.ndarray
    """Of a box around the geometry."""
    piece: int = FLANGE
    holder: str = ""
    """The TCP that it is the tool of, or that holds it."""
    part: tuple = ()
    """For a part: its node's id and the copy's number."""

    def within(self, outer, **fields):
        return self._replace(frame=outer @ self.frame, **fields)


def pose(point=(0, 0, 0), z=0, y=0, x=0):
    return (shifted(*point) @ turned("z", z) @ turned("y", y) @ turned("x", x))[0]


def block(name, least, greatest, is_round=False, **fields):
    size = np.subtract(greatest, least, dtype=float)
    geometry = fcl.Cylinder(size[:2].min() / 2, size[2]) if is_round else fcl.Box(*size)
    return Body(name, geometry, shifted(*np.add(least, greatest) / 2), np.zeros(3), size / 2, **fields)


def _around(name, model, corners, **fields):
    least, greatest = corners.min(axis=0), corners.max(axis=0)
    return Body(name, model, np.eye(4), (least + greatest) / 2, (greatest - least) / 2, **fields)


@cache
def mesh_body(name):
    return _around(name, *mesh_of(name)[:2], piece=PIECES.index(name) if name in PIECES else 0)


def tcp_of(tool):
    return pose(tool.tcp, *tool.tcp_angles[::-1])


@cache
def tool_bodies(tool, openings=None):
    """Its own shapes, or ABB's fingers drawn out to its TCP. They are shut and wide open, unless openings are given."""
    if tool.shapes:
        boxes = (((each.x, each.y, each.z), np.array([each.size_x, each.size_y, each.size_z])) for each in tool.shapes)
        return tuple(
            block(tool.name or "fingers", at - size / 2, at + size / 2, holder="fingers") for at, size in boxes
        )
    corners = np.concatenate([fingers(opening / 2) for opening in openings or (0, tool.opening)]).reshape(-1, 3)
    tip = tcp_of(tool) @ shifted(0, 0, -FINGER_TCP_MM)
    share = np.clip((corners[:, 2:] - FINGER_ROOT_MM) / (corners[:, 2].max() - 22 - FINGER_ROOT_MM), 0, 1)
    corners = corners + share * (corners @ tip[:3, :3].T + tip[:3, 3] - corners)
    model = fcl.BVHModel()
    model.beginModel(len(corners), len(corners) // 3)
    model.addSubModel(corners, np.arange(len(corners)).reshape(-1, 3))
    model.endModel()
    return (_around(tool.name or "fingers", model, corners, holder="fingers"),)


@lru_cache(maxsize=500)
def _object(geometry, side):
    return fcl.CollisionObject(geometry)


def collide(one, outer, other, other_outer):
    things = _object(one.geometry, 0), _object(other.geometry, 1)
    for thing, frame in zip(things, (outer @ one.frame, other_outer @ other.frame), strict=True):
        thing.setTransform(fcl.Transform(frame[:3, :3].copy(), frame[:3, 3].copy()))
    return bool(fcl.collide(*things))


class Swept:
    """Bodies through a run of poses. `pieces` are the frames that carry them, as [pose, piece, 4, 4]."""

    def __init__(self, bodies, pieces=None):
        self.bodies = bodies
        carriers = [each.piece for each in bodies]
        self.outer = np.tile(np.eye(4), (1, len(bodies), 1, 1)) if pieces is None else pieces[:, carriers]
        self.boxes = self.outer @ np.array([each.frame @ shifted(*each.centre) for each in bodies])
        self.halves = np.array([each.half for each in bodies])
        reach = np.einsum("nbij,bj->nbi", np.abs(self.boxes[..., :3, :3]), self.halves)
        self.least, self.greatest = self.boxes[..., :3, 3] - reach, self.boxes[..., :3, 3] + reach
        self.bounds = self.least.min(axis=0), self.greatest.max(axis=0)

    @cached_property
    def places(self):
        """[pose, body]: a number that is the same wherever the same body is in the same place.

        The links of the upper arm hardly move from pose to pose, so for them that is to within about 2 mm.
        """
        coarse = np.array([each.piece < 3 and each.name in PIECES for each in self.bodies])
        grid = np.where(coarse, 1, 1e-3)[:, None, None] * [0.03, 0.03, 0.03, 3]
        cells = np.rint(self.boxes[..., :3, :] / grid).astype(np.int64).reshape(*self.boxes.shape[:2], 12)
        return cells @ _MIXERS + [hash((each.name, *each.half)) for each in self.bodies]

    def touching(self, other, poses=None, counts=lambda one, other: True, known=None):
        """Each pair of bodies that touch in one of the pairs of poses, which are by default all.

        `known` keeps the pairs of places that have been found apart.
        """
        known = set() if known is None else known
        near = ((self.bounds[0][:, None] < other.bounds[1]) & (self.bounds[1][:, None] > other.bounds[0])).all(axis=2)
        rows, columns = np.indices((len(self.boxes), len(other.boxes))).reshape(2, -1) if poses is None else poses
        for one, two in np.argwhere(near).tolist():
            if not counts(one, two):
                continue
            overlap = (self.least[rows, one] < other.greatest[columns, two]) & (
                self.greatest[rows, one] > other.least[columns, two]
            )
            ours, theirs = rows[overlap.all(axis=1)], columns[overlap.all(axis=1)]
            if not len(ours):
                continue
            pairs, first = np.unique(self.places[ours, one] * _MIXERS[0] + other.places[theirs, two], return_index=True)
            ours, theirs = ours[first], theirs[first]
            close = _overlap(self.boxes[ours, one], self.halves[one], other.boxes[theirs, two], other.halves[two])
            for pair, row, column in zip(pairs[close].tolist(), ours[close], theirs[close], strict=True):
                if pair in known:
                    continue
                if collide(self.bodies[one], self.outer[row, one], other.bodies[two], other.outer[column, two]):
                    yield one, two
                    break
                known.add(pair)


def _overlap(ours, our_half, theirs, their_half):
    """By pose: whether no face of either box parts the two."""
    slants = np.abs(ours[:, :3, :3].swapaxes(1, 2) @ theirs[:, :3, :3])
    apart = (theirs[:, :3, 3] - ours[:, :3, 3])[:, None]
    by_ours = np.abs(apart @ ours[:, :3, :3])[:, 0] < our_half + slants @ their_half
    by_theirs = np.abs(apart @ theirs[:, :3, :3])[:, 0] < their_half + our_half @ slants
    return (by_ours & by_theirs).all(axis=1)
