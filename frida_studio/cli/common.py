"""What several commands need."""

from __future__ import annotations

import contextlib
import threading
from argparse import Namespace
from collections.abc import Iterator

from pydantic import ValidationError

from frida_studio.cli.printing import complain
from frida_studio.errors import InputError, NoPlanError
from frida_studio.formats.atomic import require_writable
from frida_studio.formats.json_file import first_complaint
from frida_studio.formats.project_file import Reference, Work
from frida_studio.planning import Problem, Settings
from frida_studio.solver.retiming import TIME_LIMIT_S, retimed

MIN_TIMING_S = 0.5


@contextlib.contextmanager
def flags_checked() -> Iterator[None]:
    """Report an invalid setting as an `InputError` that names the flag of the same name."""
    try:
        yield
    except ValidationError as error:
        place, cause = first_complaint(error)
        raise InputError(f"--{place.partition('[')[0].replace('_', '-')}: {cause}.") from error


def require_output(arguments: Namespace, is_project: bool = False) -> None:
    """Refuse an output that cannot be written, or that has an ending by which it would later be misread."""
    if arguments.output is None:
        return
    suffix = arguments.output.suffix.lower()
    if suffix == ".dzn" or (suffix == ".frida" and not is_project):
        raise InputError(f"{arguments.output}: what this command writes is no {suffix} file. Choose another ending.")
    require_writable(arguments.output)


def current_reference(
    work: Work, problem: Problem, settings: Settings, stop: threading.Event | None = None
) -> Reference | None:
    """The project's reference plan, timed anew for the settings' objective within a quarter of their time limit."""
    if work.reference is None:
        return None
    limit_s = min(TIME_LIMIT_S, max(MIN_TIMING_S, settings.time_limit_s / 4))
    work_limit = settings.work_limit and TIME_LIMIT_S
    try:
        plan = retimed(problem, work.reference.plan, settings.objective, stop, work_limit, limit_s)
    except NoPlanError as error:
        cause = "no longer suits this project" if error.impossible else "could not be timed"
        complain(f"The reference {cause}. {error.reasons[0]}")
        return None
    return Reference(work.reference.label, plan, work.reference.plan)
