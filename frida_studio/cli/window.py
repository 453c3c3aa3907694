"""Opening the window: the one place where the commands touch Qt."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from frida_studio.cli.system import Nowhere, missing_packages, show_message
from frida_studio.errors import InputError
from frida_studio.formats.inputs import expanded, open_work, project_path
from frida_studio.solver.worker_process import warm_up

INPUT_HELP = "a .frida project, example:NAME, or one or more .dzn files"


def is_surely_meant(argv: Sequence[str]) -> bool:
    """Whether the arguments cannot be a command's, so that the window need not wait for the commands to load."""
    return not argv or argv[0] == "--solve" or any(sign in argv[0] for sign in ".:")


def parse_opening(argv: Sequence[str]) -> Namespace:
    opening = ArgumentParser(prog="frida-studio", description="Opens the window.")
    opening.add_argument("input", nargs="*", metavar="INPUT", help=INPUT_HELP)
    opening.add_argument("--solve", action="store_true", help="start solving at once")
    opening.set_defaults(run=open_window)
    return opening.parse_args(argv)


def open_window(arguments: Namespace) -> None:
    try:
        sources = expanded(arguments.input)
        work = open_work(sources) if sources else None
    except InputError as error:
        if isinstance(sys.stderr, Nowhere):
            show_message(str(error))
        raise
    if sys.platform == "linux" and not os.environ.get("QT_QPA_PLATFORM"):
        _require_desktop()
    warm_up()  # It loads its libraries while this process loads Qt.
    from frida_studio.ui.application import run

    run(work, project_path(sources) if work else None, arguments.solve)


def _require_desktop() -> None:
    """Qt would abort the process, with a message that names the wrong cause."""
    if not os.environ.get("DISPLAY") and not os.environ.get("WAYLAND_DISPLAY"):
        raise InputError(
            "There is no display to open the window on. 'frida-studio --help' lists the commands that need none."
        )
    if packages := " ".join(missing_packages()):
        raise InputError(
            f"Qt needs system packages that are missing. On Debian or Ubuntu: sudo apt-get install {packages}"
        )
