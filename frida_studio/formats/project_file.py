"""The `.frida` file: a project, with its chosen plan and its reference plan."""

from __future__ import annotations

import logging
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import field_validator

from frida_studio.errors import InputError
from frida_studio.formats.atomic import write_file
from frida_studio.formats.json_file import beyond_limits, parse_json, to_json, validated
from frida_studio.formats.plan_file import StoredPlan, plan_data
from frida_studio.formats.text import read_text_and_note
from frida_studio.model import Cell, Frozen, Project
from frida_studio.model.base import Name
from frida_studio.planning import Plan

FORMAT = "frida-project"
VERSION = 3
"""The format's version. Each has only added fields whose defaults mean "as before", so none needs a migration."""


@dataclass(frozen=True)
class Reference:
    """A plan kept for comparison."""

    label: str
    plan: Plan
    as_kept: Plan | None = field(default=None, compare=False)
    """Where `plan` has been timed anew for a comparison: the plan as it is stored."""


@dataclass(frozen=True)
class Work:
    """All that one file holds. Either plan may have been made before the latest edits."""

    project: Project = field(default_factory=Project)
    plan: Plan | None = None
    reference: Reference | None = None
    note: str = field(default="", compare=False)
    """What the user must be told of how the file was read. It is not saved."""


class _StoredReference(Frozen):
    label: Name
    plan: StoredPlan


class _StoredWork(Frozen):
    format: str
    version: int
    project: Project
    plan: StoredPlan | None = None
    reference: _StoredReference | None = None

    @field_validator("project")
    @classmethod
    def _has_the_cell_that_files_imply(cls, project: Project) -> Project:
        return project if "cell" in project.model_fields_set else project.changed(cell=Cell())


def read_work(path: Path) -> Work:
    """Read a project file. A note on its encoding is also logged as a warning of the logger `frida_studio`."""
    text, note = read_text_and_note(path)
    if note:
        logging.getLogger("frida_studio").warning("%s", note)
    stored = validated(path, _StoredWork, parse_json(path, text, FORMAT, VERSION))
    reference = Reference(stored.reference.label, stored.reference.plan.to_plan()) if stored.reference else None
    return Work(stored.project, stored.plan.to_plan() if stored.plan else None, reference, note)


def write_work(path: Path, work: Work) -> None:
    """Save a project file. Defaults are written too, so that a version with other defaults reads the same project."""
    data = {"format": FORMAT, "version": VERSION, "project": work.project.model_dump(mode="json")}
    if work.plan:
        data["plan"] = plan_data(work.plan)
    if work.reference:
        data["reference"] = {"label": work.reference.label, "plan": plan_data(work.reference.plan)}
    content = to_json(data)
    if excess := beyond_limits(content.decode()):
        raise InputError(f"{path}: not written, as it would be over the limit of {excess}.")
    write_file(path, content)
