"""The motion within a plan file. A segment is one row, so that a large plan stays within a file's limits."""

from __future__ import annotations

from dataclasses import asdict
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from frida_studio.model import Arm, PerArm
from frida_studio.model.limits import MAX_NAME_LENGTH, MAX_TASKS
from frida_studio.robot.irb14000 import Tcp
from frida_studio.robot.motion import Grasp, Interlock, Motion, Segment, SegmentKind

MAX_SEGMENTS = 20 * MAX_TASKS

_Time = Annotated[int, Field(ge=-(10**12), le=10**12, strict=True)]
_Task = Annotated[str, Field(max_length=80)]
_Angle = Annotated[float, Field(ge=-720, le=720, allow_inf_nan=False, strict=True)]
_Amount = Annotated[float, Field(ge=0, le=MAX_SEGMENTS, allow_inf_nan=False, strict=True)]
_Count = Annotated[int, Field(ge=0, le=MAX_SEGMENTS, strict=True)]
_Axes = tuple[_Angle, _Angle, _Angle, _Angle, _Angle, _Angle, _Angle]
_Tool = Annotated[str, Field(max_length=MAX_NAME_LENGTH)]
_Row = tuple[SegmentKind, _Task, _Axes, _Amount, _Amount, _Task, _Tool, _Time, _Time]
"""The fields of a `Segment`, in their order."""


class _Stored(BaseModel):
    model_config = ConfigDict(frozen=True)


class _StoredInterlock(_Stored):
    arm: Arm
    segment: _Count
    passed: _Amount
    cycles: Annotated[int, Field(ge=-MAX_TASKS, le=MAX_TASKS, strict=True)]
    opens_ms: _Time
    task: _Task = ""


class _StoredGrasp(_Stored):
    tcp: Tcp
    turn: _Angle


class StoredMotion(_Stored):
    homes: PerArm[_Axes]
    paths: PerArm[Annotated[tuple[_Row, ...], Field(max_length=MAX_SEGMENTS, fail_fast=True)]]
    interlocks: Annotated[tuple[_StoredInterlock, ...], Field(fail_fast=True)]
    grasps: dict[_Task, _StoredGrasp]
    pockets: dict[_Task, Annotated[tuple[_Count, ...], Field(fail_fast=True)]]
    shared_ms: PerArm[Annotated[tuple[tuple[_Time, _Time], ...], Field(fail_fast=True)]]

    def to_motion(self) -> Motion:
        return Motion(
            homes={arm: self.homes[arm] for arm in Arm},
            paths={arm: tuple(Segment(*row) for row in self.paths[arm]) for arm in Arm},
            interlocks=tuple(Interlock(**dict(each)) for each in self.interlocks),
            grasps={task: Grasp(**dict(each)) for task, each in self.grasps.items()},
            pockets=dict(self.pockets),
            shared_ms={arm: self.shared_ms[arm] for arm in Arm},
        )


def _row(segment: Segment) -> list[Any]:
    """Speed and blend are floats, as they are once read, so that opening and saving leaves a file as it is."""
    return list((vars(segment) | {"speed": float(segment.speed), "blend": float(segment.blend)}).values())


def motion_data(motion: Motion) -> dict[str, Any]:
    return {
        "homes": {arm: list(axes) for arm, axes in motion.homes.items()},
        "paths": {arm: [_row(segment) for segment in path] for arm, path in motion.paths.items()},
        "interlocks": [asdict(each) for each in motion.interlocks],
        "grasps": {task: asdict(each) for task, each in motion.grasps.items()},
        "pockets": motion.pockets,
        "shared_ms": motion.shared_ms,
    }
