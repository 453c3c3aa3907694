"""The commands. Results go to standard output and progress to standard error."""

from __future__ import annotations

import contextlib
import gc
import io
import logging
import signal
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence

from frida_studio.cli.interrupts import INTERRUPTED, interruptible
from frida_studio.cli.system import Nowhere
from frida_studio.errors import InputError, NoPlanError, StoppedError

DONE, NO_PLAN, BAD_INPUT = 0, 1, 2
OBJECTS_BETWEEN_COLLECTIONS = 20_000
"""The garbage collector's threshold. At the usual 700 it takes a third of a large project's preparation time."""


def main(argv: Sequence[str] | None = None) -> int:
    # Started by pythonw, or with its streams closed, Python has none.
    sys.stdout, sys.stderr = sys.stdout or Nowhere(), sys.stderr or Nowhere()
    if argv is None:
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    with interruptible(), _warnings_shown():
        status = _run(argv)
    if argv is None:
        # The process is about to end, and Python would answer Ctrl-C with a traceback from its clearing up.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        gc.freeze()  # Nor is it worth half a second to look through all that is left.
    return status


def _parse(argv: Sequence[str]) -> Namespace:
    from frida_studio.cli import window

    if window.is_surely_meant(argv):
        return window.parse_opening(argv)
    from frida_studio.cli.arguments import parse_arguments
    from frida_studio.cli.outputs import require_nothing_lost
    from frida_studio.formats.inputs import expanded

    arguments = parse_arguments(argv)
    if "input" in arguments and arguments.run is not window.open_window:
        arguments.input = expanded(arguments.input)
        require_nothing_lost(arguments)
    return arguments


def _complain(*lines: str) -> None:
    from frida_studio.cli.printing import complain

    complain(*lines)


class _Complaining(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _complain(record.getMessage())


@contextlib.contextmanager
def _warnings_shown() -> Iterator[None]:
    """Send the package's logged warnings, such as a guessed encoding, to standard error."""
    logger, handler = logging.getLogger("frida_studio"), _Complaining(logging.WARNING)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def _run(argv: Sequence[str] | None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page lacks most letters that a name can have.
            stream.reconfigure(errors="backslashreplace")
    try:
        arguments = _parse(sys.argv[1:] if argv is None else argv)
        arguments.run(arguments)
    except InputError as error:
        _complain(str(error))
        return BAD_INPUT
    except StoppedError as error:
        _complain(*error.reasons)
        return INTERRUPTED
    except NoPlanError as error:
        _complain(*(["There is no plan."] if error.impossible else []), *error.reasons)
        return NO_PLAN
    except KeyboardInterrupt:
        _complain("Interrupted.")
        return INTERRUPTED
    return DONE
