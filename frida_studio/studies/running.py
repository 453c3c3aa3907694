"""Running a study for a caller that follows it from another thread or process."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass

from frida_studio.formats.project_file import Work
from frida_studio.solver import wait_for_annealer
from frida_studio.studies import Study
from frida_studio.studies.effort import Effort
from frida_studio.studies.outcome import Outcome
from frida_studio.watch import preparing


@dataclass(frozen=True)
class Begun:
    """The news that the study's limit has begun to run."""


News = Begun | Outcome | str
"""A text says how far a long preparation has come."""


def run_study(
    study: Study, work: Work, limit: float, counts_work: bool, stop: threading.Event, report: Callable[[News], None]
) -> None:
    """Run a study, once the fast search has been compiled. Raises as the study does."""
    wait_for_annealer(stop.is_set)
    report(Begun())
    for outcome in study.run(work, Effort(work, limit, stop, counts_work, lambda *step: report(preparing(*step)))):
        report(outcome)
