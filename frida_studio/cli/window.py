"""Opening the window: the one place where the commands touch Qt."""

from __future__ import annotations

import ctypes
import os
import sys
from argparse import Namespace

from frida_studio.errors import InputError
from frida_studio.formats.inputs import open_work, project_path

QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
}
"""What Qt needs of a Linux system, with the Debian package of each."""


def missing_packages() -> list[str]:
    def is_missing(library: str) -> bool:
        try:
            ctypes.CDLL(library)
        except OSError:
            return True
        return False

    return [package for library, package in QT_LIBRARIES.items() if sys.platform == "linux" and is_missing(library)]


def open_window(arguments: Namespace) -> None:
    work = open_work(arguments.input) if arguments.input else None
    # Qt would abort the process, with a message that names the wrong cause.
    if sys.platform == "linux" and not os.environ.get("QT_QPA_PLATFORM"):
        if not os.environ.get("DISPLAY") and not os.environ.get("WAYLAND_DISPLAY"):
            raise InputError(
                "There is no display to open the window on. 'frida-studio --help' lists the commands that need none."
            )
        if packages := missing_packages():
            raise InputError(
                f"Qt needs system libraries that are missing. On Debian or Ubuntu: sudo apt-get install {' '.join(packages)}"
            )
    from frida_studio.ui.application import run

    run(work, project_path(arguments.input) if work else None, arguments.solve)
