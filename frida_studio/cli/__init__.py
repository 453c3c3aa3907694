"""The commands. Results go to standard output and progress to standard error."""

from __future__ import annotations

import io
import sys
from collections.abc import Sequence

from frida_studio.cli.arguments import parse_arguments
from frida_studio.cli.printing import complain
from frida_studio.errors import InputError, NoPlanError

DONE, NO_PLAN, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page lacks most letters that a name can have.
            stream.reconfigure(errors="backslashreplace")
    arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
    try:
        arguments.run(arguments)
    except InputError as error:
        complain(str(error))
        return BAD_INPUT
    except NoPlanError as error:
        complain(*(["There is no plan."] if error.impossible else []), *error.reasons)
        return NO_PLAN
    except KeyboardInterrupt:
        complain("Interrupted.")
        return INTERRUPTED
    return DONE
