"""The arms' real meshes, and kinematics that share nothing with the product's."""

import math
from functools import cache

import fcl
import numpy as np

from tests.meshes import FINGER_TRAVEL_MM, fingers, triangles

ARMS = ("left", "right")
LIMITS = np.array(
    [(-168.5, 168.5), (-143.5, 43.5), (-123.5, 80), (-290, 290), (-88, 138), (-229, 229), (-168.5, 168.5)]
)
TOP_SPEEDS = np.array([180, 180, 180, 400, 400, 400, 180])
TOOL_POINTS = {"fingers": (0, 0, 114.2), "cup_1": (63.5, 18.5, 37.5), "cup_2": (-63.5, 18.5, 37.5)}
TOOL_DIRECTIONS = {"fingers": (0, 0, 1), "cup_1": (1, 0, 0), "cup_2": (-1, 0, 0)}
PIECES = (*(f"link_{number}" for number in range(1, 8)), "hand", "fingers")
FLANGE = 7
HAND = slice(6, None)
SHOULDERS = {"left": (135.0903, 106.7754, 461.9945), "right": (135.0903, -106.7754, 461.9945)}


def turned(axis, degrees):
    angle = np.radians(np.atleast_1d(degrees))
    matrix, (first, second) = np.tile(np.eye(4), (len(angle), 1, 1)), {"x": (1, 2), "y": (2, 0), "z": (0, 1)}[axis]
    matrix[:, first, first] = matrix[:, second, second] = np.cos(angle)
    matrix[:, second, first], matrix[:, first, second] = np.sin(angle), -np.sin(angle)
    return matrix


def shifted(*offset):
    matrix = np.eye(4)
    matrix[:3, 3] = offset
    return matrix


CHAIN = (
    (1, shifted(0, 0, -100) @ turned("z", 180)),
    (2, shifted(30, 0, 100) @ turned("x", 90)),
    (7, shifted(-30, 172.83, 0) @ turned("x", -90)),
    (3, shifted(-40.5, 0, 78.67) @ turned("y", -90) @ turned("x", 90)),
    (4, shifted(40.5, 164.61, 0) @ turned("x", -90)),
    (5, shifted(-27, 0, 100.39) @ turned("x", 90)),
    (6, shifted(27, 29, 0) @ turned("x", -90)),
)


def frames(arm, axes):
    """[pose, piece, 4, 4] for ABB's axes 1 to 7 in degrees, as [pose, axis]."""
    side = 1 if arm == "left" else -1
    frame = shifted(*SHOULDERS[arm])
    for axis, radians in (("x", -side * 0.629233), ("y", 0.950657), ("z", -side * 0.184266)):
        frame = frame @ turned(axis, math.degrees(radians))
    found = []
    for axis, fixed in CHAIN:
        frame = frame @ fixed @ turned("z", axes[:, axis - 1])
        found.append(frame)
    flange = frame @ shifted(0, 0, 7) @ turned("z", 180)
    return np.stack([*found, flange, flange], axis=1)


@cache
def mesh_of(name):
    """The model, its corners, and the centre and half sizes of a box around it."""
    mesh = {
        "hand": lambda: triangles("base"),
        "fingers": lambda: np.concatenate([fingers(0), fingers(FINGER_TRAVEL_MM)]),
    }
    corners = mesh.get(name, lambda: triangles(name))().reshape(-1, 3)
    model = fcl.BVHModel()
    model.beginModel(len(corners), len(corners) // 3)
    model.addSubModel(corners, np.arange(len(corners)).reshape(-1, 3))
    model.endModel()
    centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
    return model, np.unique(corners, axis=0), centre, np.linalg.norm(corners - centre, axis=1).max()


@cache
def _object(owner, name):
    return fcl.CollisionObject(mesh_of(name)[0])


def body():
    return _object("robot", "body")


class Moving:
    """An arm's meshes through a run of poses."""

    def __init__(self, arm, axes):
        self.arm, self.frames = arm, frames(arm, axes)
        centres = np.array([[*mesh_of(name)[2], 1] for name in PIECES])
        self.centres = np.einsum("npij,pj->npi", self.frames, centres)[..., :3]
        self.radii = np.array([mesh_of(name)[3] for name in PIECES])
        self.has_moved = np.append(True, np.abs(np.diff(axes, axis=0)).max(axis=1) > 0)

    def at(self, pose, piece):
        frame, thing = self.frames[pose, piece], _object(self.arm, PIECES[piece])
        thing.setTransform(fcl.Transform(frame[:3, :3].copy(), frame[:3, 3].copy()))
        return thing

    def tool(self, holder):
        """Its points and its directions."""
        flange = self.frames[:, FLANGE]
        return (flange @ [*TOOL_POINTS[holder], 1])[:, :3], flange[:, :3, :3] @ TOOL_DIRECTIONS[holder]


def _flanges_and_arm_angles(arm, axes):
    found = frames(arm, axes)
    flanges, elbow = found[:, FLANGE], found[:, 3, :3, 2]
    line = flanges[:, :3, 3] - 36 * flanges[:, :3, 2] - SHOULDERS[arm]
    line /= np.linalg.norm(line, axis=1, keepdims=True)
    normal = np.cross((0, -1 if arm == "left" else 1, 0), line)
    return flanges, np.arctan2((np.cross(line, normal) * elbow).sum(axis=1), (normal * elbow).sum(axis=1))


def moved_by(arm, axes, shifts):
    """[pose, axis] with each flange shifted in a straight line, at the same orientation and arm angle."""
    axes, shifts = np.array(axes, dtype=float), np.array(shifts, dtype=float)
    flanges, angles = _flanges_and_arm_angles(arm, axes)

    def errors(tried, share):
        count = len(tried) // len(axes)
        (here, angle), goal = _flanges_and_arm_angles(arm, tried), np.tile(flanges, (count, 1, 1))
        turn = np.cross(goal[:, :3, :3], here[:, :3, :3], axis=1).sum(axis=2) / 2
        swing = (angle - np.tile(angles, count) + math.pi) % math.tau - math.pi
        off = here[:, :3, 3] - goal[:, :3, 3] - share * np.tile(shifts, (count, 1))
        return np.column_stack([off, 100 * turn, 100 * swing]).reshape(count, len(axes), 7)

    steps, nudges = math.ceil(np.linalg.norm(shifts, axis=1).max() / 25), 1e-4 * np.eye(8, 7, -1)[:, None]
    for share in [*np.linspace(0, 1, 1 + steps)[1:], *[1] * 12]:
        found = errors((axes + nudges).reshape(-1, 7), share)
        if share == 1 and np.abs(found[0]).max() < 1e-4:
            return axes
        slopes = (found[1:] - found[0]).transpose(1, 2, 0) / 1e-4
        axes = axes - np.linalg.solve(slopes, found[0][..., None])[..., 0]
    raise AssertionError(f"the {arm} arm cannot follow a straight line")
