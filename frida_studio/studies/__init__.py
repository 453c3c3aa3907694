"""What-if runs: many solves over changed projects."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from frida_studio.model import Project
from frida_studio.studies import layout, tools
from frida_studio.studies.trial import Trial


@dataclass(frozen=True)
class Study:
    title: str
    caveat: str
    x_title: str
    run: Callable[[Project, float, threading.Event], Iterator[Trial]]
    """From a project, a time limit in seconds and a stop. Raises `NoPlanError` or `InputError` if it cannot start."""


TOOLS = Study("Gripper or suction", tools.CAVEAT, "Part types picked by suction", tools.study_tools)
LAYOUT = Study("Layout", layout.CAVEAT, "Time into the study (s)", layout.study_layout)
