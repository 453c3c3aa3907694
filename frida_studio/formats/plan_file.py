"""The plan file."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, Field

from frida_studio.formats.atomic import write_file
from frida_studio.formats.json_file import parse_json, to_json, validated
from frida_studio.formats.stored_motion import StoredMotion, motion_data
from frida_studio.formats.text import read_text
from frida_studio.model import Arm, Objective, PerArm
from frida_studio.model.limits import MAX_IN_WORK, MAX_PRODUCTS_PER_CYCLE, MAX_TASKS
from frida_studio.planning import Plan, Status, Visit

FORMAT = "frida-plan"
VERSION = 2
"""Version 2 has added stages, products per cycle and the motion. A real-arm plan without motion is moved anew."""

_Time = Annotated[int, Field(ge=-(10**12), le=10**12, strict=True)]
_Total = Annotated[int, Field(ge=0, le=10**12, strict=True)]
_Reference = Annotated[str, Field(max_length=80)]


class _StoredVisit(BaseModel):
    task: _Reference
    station: _Reference
    arrive_ms: _Time
    start_ms: _Time
    end_ms: _Time
    stage: Annotated[int, Field(ge=0, le=MAX_IN_WORK, strict=True)] = 0


_Route = Annotated[tuple[_StoredVisit, ...], Field(max_length=2 * MAX_TASKS, fail_fast=True)]


class StoredPlan(BaseModel):
    """Fields that other programs have added are passed over."""

    objective: Objective
    status: Status
    period_ms: Annotated[_Total, Field(ge=1)]
    products_per_cycle: Annotated[int, Field(ge=1, le=MAX_PRODUCTS_PER_CYCLE, strict=True)] = 1
    travel_ms: _Total
    lower_bound_ms: _Total
    bound_covers_overlap: bool = False
    fingerprint: _Reference | None = None
    arms: PerArm[_Route]
    motion: StoredMotion | None = None

    def to_plan(self) -> Plan:
        arms = {arm: tuple(Visit(**dict(visit)) for visit in self.arms[arm]) for arm in Arm}
        fields: dict[str, Any] = dict(self, arms=arms, motion=self.motion and self.motion.to_motion())
        return Plan(**fields)


def plan_data(plan: Plan) -> dict[str, Any]:
    fields = {name: getattr(plan, name) for name in StoredPlan.model_fields if name != "motion"}
    arms = {arm: [asdict(visit) for visit in plan.arms[arm]] for arm in Arm}
    motion = {"motion": motion_data(plan.motion)} if plan.motion else {}
    return {"format": FORMAT, "version": VERSION} | fields | {"arms": arms} | motion


def read_plan(path: Path) -> Plan:
    return validated(path, StoredPlan, parse_json(path, read_text(path), FORMAT, VERSION)).to_plan()


def write_plan(path: Path, plan: Plan) -> None:
    write_file(path, to_json(plan_data(plan)))
