"""Opening the window: the one place where the commands touch Qt."""

from __future__ import annotations

import os
import sys
from argparse import Namespace

from frida_studio.cli.system import missing_packages
from frida_studio.errors import InputError
from frida_studio.formats.inputs import open_work, project_path


def open_window(arguments: Namespace) -> None:
    work = open_work(arguments.input) if arguments.input else None
    if sys.platform == "linux" and not os.environ.get("QT_QPA_PLATFORM"):
        _require_desktop()
    from frida_studio.ui.application import run

    run(work, project_path(arguments.input) if work else None, arguments.solve)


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
