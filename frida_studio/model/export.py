"""The settings of the RAPID export."""

from __future__ import annotations

import re
from enum import StrEnum
from typing import Annotated, Self

from pydantic import Field, model_validator

from frida_studio.model.base import Arm, Frozen, Name, require_unique
from frida_studio.model.limits import MAX_OWN_CHARACTERS, MAX_OWN_DECLARATIONS

Quadrant = Annotated[int, Field(ge=-4, le=4, strict=True)]
SignalName = Annotated[str, Field(max_length=32)]


class ModuleKind(StrEnum):
    MOD = "mod"
    MODX = "modx"


class HandCalls(StrEnum):
    SMART_GRIPPER = "smartgripper"
    OLDER = "hand"
    HOOKS = "hooks"


class ArmPose(Frozen):
    """The arm angle and configuration that each of an arm's robtargets is given."""

    arm_angle: Annotated[float, Field(ge=-180, le=180, strict=True)]
    cf1: Quadrant = 0
    cf4: Quadrant = 0
    cf6: Quadrant = 0
    cfx: Annotated[int, Field(ge=0, le=7, strict=True)] = 4


class Signals(Frozen):
    """The names of the controller's digital signals. Each may be left empty."""

    start: SignalName = ""
    stop: SignalName = ""
    """An input that ends the run at the end of a cycle."""
    busy: SignalName = ""
    done: SignalName = ""
    fault: SignalName = ""
    machine_start: SignalName = ""
    machine_done: SignalName = ""
    """In a cell with several machines, this and `machine_start` end in _1, _2 and so on."""

    @property
    def names(self) -> list[str]:
        return [name for _, name in self if name]

    @model_validator(mode="after")
    def _are_distinct_names(self) -> Self:
        for name in self.names:
            if not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name):
                raise ValueError(f"a signal cannot be called '{name}': a name is a letter, then letters, digits or _")
        require_unique((name.lower() for name in self.names), "signal")
        return self


class OwnDeclaration(Frozen):
    """A routine, datum or type that the programmer has added to an arm's site module, or changed there."""

    arm: Arm
    name: Name
    text: Annotated[str, Field(min_length=1, max_length=MAX_OWN_CHARACTERS)]
    """Its RAPID, with the comments directly above it."""
    serves: Annotated[str, Field(max_length=200)] = ""
    """The id of the action or camera whose routine it is, so that it follows when that is renamed."""


class OwnLoad(Frozen):
    """The load of a `tooldata`, as it has been identified or typed on the robot."""

    tool: Name
    """The name of the `tooldata`."""
    literal: Annotated[str, Field(pattern=r"^\[[-+0-9.E,\[\]]{1,300}\]$")]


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
    signals: Signals = Signals()
    """The controller's signals. This and the following fields serve real arms only."""
    log_times: bool = False
    part_grams: Annotated[int, Field(ge=1, le=500, strict=True)] = 10
    """The mass of each part, for `GripLoad`. A sub-assembly weighs as much as its parts."""
    own_code: Annotated[tuple[OwnDeclaration, ...], Field(max_length=MAX_OWN_DECLARATIONS)] = ()
    own_loads: Annotated[tuple[OwnLoad, ...], Field(max_length=MAX_OWN_DECLARATIONS)] = ()
    """What `teach` has read from the site modules. Every export writes both into them."""

    def __getitem__(self, arm: Arm) -> ArmPose:
        return self.left if arm == Arm.LEFT else self.right
