"""An edited site module of a top-view program, against the targets that the plan was checked for."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from frida_studio.errors import InputError
from frida_studio.formats.rapid.frozen.top_view.targets import TargetPoint, notes_on_tools, off_plan, targets_of
from frida_studio.formats.rapid.kept_site import READ_IN, missing_names, shown_path
from frida_studio.formats.rapid.taught.data import MAX_NAMED
from frida_studio.formats.rapid.taught.tasks import read_task
from frida_studio.model import Arm
from frida_studio.planning.words import listed


def remarks_on_site(arm: Arm, path: Path, missing: list[str], planned: Mapping[str, TargetPoint]) -> list[str]:
    """Notes on an edited site module that differs from the plan. `planned` has the targets' points by name."""
    remarks, points = missing_names(path, missing), {name.lower(): point for name, point in planned.items()}
    try:
        data = read_task(path, arm)
        if moved := listed(off_plan(targets_of(data, arm, points), points), MAX_NAMED):
            remarks.append(
                f"Not where the plan was checked for in {shown_path(path)}, so the waits may not protect them: "
                f"{moved}. {READ_IN}."
            )
        remarks += notes_on_tools(data)
    except InputError as error:
        remarks.append(f"It is not known whether the plan was checked for what has been taught. {error}")
    return remarks
