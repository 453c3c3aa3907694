"""Showing how far a long preparation has come."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from frida_studio.cli.printing import complain
from frida_studio.errors import NoPlanError
from frida_studio.model import Project
from frida_studio.planning import Problem
from frida_studio.planning.explaining.diagnosis import plannable_problem
from frida_studio.watch import Watch, paced, preparing

SECONDS_BETWEEN_LINES = 1.0


def show_preparation(subject: str, share: float) -> None:
    complain(f"{preparing(subject, share)} (Ctrl-C stops)")


def shown_preparation() -> Watch:
    return paced(show_preparation, SECONDS_BETWEEN_LINES)


@contextlib.contextmanager
def prepared(project: Project) -> Iterator[Problem | None]:
    """Compile the project with progress shown, and keep the problem cached within the block.

    Yields None if the project cannot be planned, and leaves reporting that to the caller.
    """
    problem = None
    with contextlib.suppress(NoPlanError):
        problem = plannable_problem(project, shown_preparation())
    yield problem
