"""What a system may lack: on Linux the packages that Qt needs, and on Windows a console."""

from __future__ import annotations

import ctypes
import io
import sys

QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libzstd.so.1": "libzstd1",
}
"""The libraries that Qt and its xcb plugin need, with their Debian packages. These bring the others along."""

FONT_PACKAGE = "fonts-dejavu-core"


class Nowhere(io.StringIO):
    """Stands in for a stream that is missing. Windows would take `os.devnull` for a terminal."""

    def write(self, text: str) -> int:
        return len(text)


def show_message(text: str) -> None:
    """Show an error in a message box on Windows, where the window may have been started without a console."""
    if sys.platform == "win32":
        error_icon = 0x10
        ctypes.windll.user32.MessageBoxW(None, text, "FRIDA Studio", error_icon)


def missing_packages() -> list[str]:
    if sys.platform != "linux":
        return []
    missing = [package for library, package in QT_LIBRARIES.items() if _library(library) is None]
    return missing if _has_font() else [*missing, FONT_PACKAGE]


def _library(name: str) -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL(name)
    except OSError:
        return None


def _has_font() -> bool:
    """Whether the system has any font. Without one, Qt draws every letter as a box."""
    fontconfig = _library("libfontconfig.so.1")
    if fontconfig is None:
        return False
    fontconfig.FcConfigGetFonts.restype = ctypes.POINTER(ctypes.c_int)  # A font set starts with its count.
    system_fonts = fontconfig.FcConfigGetFonts(None, 0)
    return bool(system_fonts and system_fonts[0])
