"""What-if runs: many solves over changed projects."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from frida_studio.formats.project_file import Work
from frida_studio.studies import layout, tools
from frida_studio.studies.effort import Effort
from frida_studio.studies.outcome import Outcome


@dataclass(frozen=True)
class Study:
    title: str
    caveat: str
    x_title: str
    run: Callable[[Work, Effort], Iterator[Outcome]]
    """Runs the study, from the work's plan if any. Raises `NoPlanError` or `InputError` if it cannot start."""


TOOLS = Study("Gripper or suction", tools.CAVEAT, "Part types picked by suction", tools.study_tools)
LAYOUT = Study("Layout", layout.CAVEAT, "Time into the study (s)", layout.study_layout)
