"""Where the window keeps its own files: preferences, recovery copies and the log."""

from __future__ import annotations

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings

HOME_VARIABLE = "FRIDA_STUDIO_HOME"


def home_folder() -> Path:
    return Path(os.environ.get(HOME_VARIABLE) or platformdirs.user_data_dir("frida-studio", appauthor=False))


def preferences() -> QSettings:
    return QSettings(str(home_folder() / "preferences.ini"), QSettings.Format.IniFormat)
