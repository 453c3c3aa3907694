"""How the RAPID export suits a site."""

from __future__ import annotations

from enum import StrEnum
from typing import Annotated

from pydantic import Field

from frida_studio.model.base import Arm, Frozen

Quadrant = Annotated[int, Field(ge=-4, le=4, strict=True)]


class ModuleKind(StrEnum):
    MOD = "mod"
    MODX = "modx"


class HandCalls(StrEnum):
    SMART_GRIPPER = "smartgripper"
    OLDER = "hand"
    HOOKS = "hooks"


class ArmPose(Frozen):
    """What each of an arm's targets is given beyond its position."""

    arm_angle: Annotated[float, Field(ge=-180, le=180, strict=True)]
    cf1: Quadrant = 0
    cf4: Quadrant = 0
    cf6: Quadrant = 0
    cfx: Annotated[int, Field(ge=0, le=7, strict=True)] = 4


class RapidSettings(Frozen):
    modules: ModuleKind = ModuleKind.MOD
    hand: HandCalls = HandCalls.SMART_GRIPPER
    integrated_vision: bool = False
    entry: Annotated[str, Field(min_length=1, max_length=32)] = "main"
    products: Annotated[int, Field(ge=1, le=8_000_000, strict=True)] = 1
    left: ArmPose = ArmPose(arm_angle=-135)
    right: ArmPose = ArmPose(arm_angle=135)
    templates: Annotated[str, Field(max_length=1_000)] = ""
    """A folder whose Jinja2 files replace the built-in ones of the same name."""

    def __getitem__(self, arm: Arm) -> ArmPose:
        return self.left if arm == Arm.LEFT else self.right
