"""An edited site module that an export keeps, against what the plan was checked for."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from frida_studio.errors import InputError
from frida_studio.formats.rapid.site import FRESH_SITE
from frida_studio.formats.rapid.taught.data import MAX_NAMED, difference, is_same
from frida_studio.formats.rapid.taught.stations import edited_tools, has_work_objects, taught_placement
from frida_studio.formats.rapid.taught.tasks import TaskData, read_task
from frida_studio.formats.rapid.work_objects import work_objects
from frida_studio.model import Arm, Project
from frida_studio.model.edits.teaching import Placement
from frida_studio.planning.words import listed

READ_IN = "Read them into the project with 'teach', or with Read taught values in the window"


def shown_path(path: Path) -> str:
    return f"{path.parent.name}/{path.name}"


def missing_names(path: Path, names: list[str]) -> list[str]:
    return [f"Missing from {shown_path(path)}, to be copied in and taught: {', '.join(names)}."] if names else []


def objections_to_site(project: Project, arm: Arm, path: Path, missing: list[str]) -> list[str]:
    """Why an edited site module must not run with a program for real arms. Any objection stops the export."""
    try:
        data = read_task(path, arm)
        if not has_work_objects(data) and any(name.startswith("p") for name in data.declared):
            return [
                f"{shown_path(path)} has a target for each task, and real arms need a work object for each station. "
                f"{READ_IN}. Then export to another folder, and copy your own routines there."
            ]
        # One that is LOCAL is declared, and yet unknown to the other modules.
        hidden = [f"{each.name} (it is LOCAL)" for each in data.declared.values() if each.is_local]
        return [
            *missing_names(path, missing + hidden),
            *_unchecked(project, arm, path, data),
            *map(str, edited_tools(data)),
        ]
    except InputError as error:
        return [*missing_names(path, missing), str(error)]


def _unchecked(project: Project, arm: Arm, path: Path, data: TaskData) -> Iterator[str]:
    moved = []
    for planned in work_objects(project, arm):
        if declared := data.declared.get(planned.name.lower()):
            station = project.cell.by_id[planned.station]
            taught, checked = taught_placement(declared, station, arm), Placement.of(station.for_arm(arm))
            if not is_same(taught, checked):
                moved.append(f"{planned.name} ({station.name}, {difference(taught, checked)})")
    if moved:
        yield (
            f"Not where the plan was checked for in {shown_path(path)}: {listed(moved, MAX_NAMED)}. {READ_IN}. "
            f"If it is the project that is right, copy its values from {FRESH_SITE}."
        )
