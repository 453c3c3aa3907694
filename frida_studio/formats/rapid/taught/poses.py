"""Work objects, tools and targets as frames."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from frida_studio.formats.rapid.taught.modules import Declaration, RapidValue
from frida_studio.model.edits.teaching import Placement
from frida_studio.model.limits import MAX_LENGTH_MM
from frida_studio.robot.frames import Floats

QUATERNION_SLACK = 0.01

_POSE = ((float,) * 3, (float,) * 4)
_FORMS: dict[str, tuple[Any, str]] = {
    "wobjdata": ((bool, bool, str, _POSE, _POSE), '[FALSE,TRUE,"",[[x,y,z],[q1,q2,q3,q4]],[[x,y,z],[q1,q2,q3,q4]]]'),
    "tooldata": ((bool, _POSE, (float, *_POSE, float, float, float)), "[TRUE,[[x,y,z],[q1,q2,q3,q4]],[the load]]"),
    "robtarget": ((*_POSE, (float,) * 4, (float,) * 6), "[[x,y,z],[q1,q2,q3,q4],[four numbers],[six numbers]]"),
}


@dataclass(frozen=True, eq=False)
class Pose:
    """A frame: its origin `shift`, and a rotation matrix `turn` whose columns are its axes."""

    shift: Floats
    turn: Floats

    def __matmul__(self, inner: Pose) -> Pose:
        return Pose(self.shift + self.turn @ inner.shift, self.turn @ inner.turn)

    def degrees_from(self, direction: Floats | tuple[float, float, float]) -> float:
        """The angle between the frame's z axis and a direction."""
        return math.degrees(
            math.atan2(np.linalg.norm(np.cross(self.turn[:, 2], direction)), self.turn[:, 2] @ direction)
        )

    @property
    def placement(self) -> Placement:
        """The frame's origin and its rotation about the vertical, with any tilt ignored."""
        x, y, z = (round(each, 3) + 0 for each in self.shift.tolist())
        return Placement(x, y, z, round(math.degrees(math.atan2(self.turn[1, 0], self.turn[0, 0])), 4) + 0)


def work_object_pose(declared: Declaration) -> Pose:
    """The frame that a work object's targets are relative to: its object frame within its user frame."""
    is_held, is_fixed, _, user, inner = _value(declared, "wobjdata")
    if is_held or not is_fixed:
        raise declared.refusal("does not stand on the table: it must begin with FALSE,TRUE")
    return within_limits(declared, _pose(declared, *user) @ _pose(declared, *inner))


def tool_pose(declared: Declaration) -> Pose:
    is_held, frame, _ = _value(declared, "tooldata")
    if not is_held:
        raise declared.refusal("is not held by the robot: it must begin with TRUE")
    return _pose(declared, *frame)


def target_pose(declared: Declaration) -> Pose:
    return _pose(declared, *_value(declared, "robtarget")[:2])


def within_limits(declared: Declaration, pose: Pose) -> Pose:
    if not np.abs(pose.shift).max() <= MAX_LENGTH_MM:
        raise declared.refusal(f"lies more than the limit of {MAX_LENGTH_MM:,} mm from the robot")
    return pose


def _value(declared: Declaration, type: str) -> Any:
    if declared.type != type:
        raise declared.refusal(f"is declared as {declared.type[:32]}, and must be a {type}")
    value, (form, example) = declared.value(), _FORMS[type]
    if not _fits(value, form):
        raise declared.refusal(f"is no whole {type}, which is {example}. Decimals are set off by a point")
    return value


def _fits(value: RapidValue, form: Any) -> bool:
    if not isinstance(form, tuple):
        return isinstance(value, form)
    return isinstance(value, tuple) and len(value) == len(form) and all(map(_fits, value, form))


def _pose(declared: Declaration, position: tuple[float, ...], quaternion: tuple[float, ...]) -> Pose:
    length = math.hypot(*quaternion)
    if not abs(length - 1) <= QUATERNION_SLACK:
        raise declared.refusal(f"has a quaternion of length {length:.4g}, which must be 1")
    w, x, y, z = (each / length for each in quaternion)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return within_limits(declared, Pose(np.array(position), np.eye(3) + 2 * w * cross + 2 * cross @ cross))
