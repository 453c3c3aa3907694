"""The record of the last RAPID export: a plan file beside the project, so that exporting need not save that."""

from __future__ import annotations

import os
from pathlib import Path

from frida_studio.errors import InputError
from frida_studio.formats.kinds import FileKind, other_kind_at
from frida_studio.formats.plan_file import read_plan, write_plan
from frida_studio.planning import Plan

EXPORT_LABEL = "the last export"


def record_path(project_file: Path) -> Path:
    return project_file.with_name(f"{project_file.stem}.exported.json")


def last_export(project_file: Path | None) -> tuple[Plan | None, list[str]]:
    """The last exported plan, if any, and a note if its record exists but cannot be read."""
    if project_file is None or not os.path.lexists(record_path(project_file)):
        return None, []
    try:
        return read_plan(record_path(project_file)), []
    except InputError as error:
        return None, [f"What was last exported is not known. {error}"]


def remember_export(project_file: Path | None, plan: Plan | None) -> list[str]:
    """Record a plan as the last exported. A failure is only returned as a note, as the export itself is sound."""
    try:
        if project_file and plan:
            path = record_path(project_file)
            if kind := other_kind_at(path, FileKind.PLAN):
                raise InputError(f"{path}: this file is {kind}, and is left as it is.")
            write_plan(path, plan)
    except InputError as error:
        return [f"A later solve cannot say what has changed since this plan was exported. {error}"]
    return []


def carry_over(source: Path | None, copy: Path) -> list[str]:
    """Copy the record of the last export to a project that has been saved under another name."""
    return remember_export(copy, last_export(source)[0]) if source != copy else []
