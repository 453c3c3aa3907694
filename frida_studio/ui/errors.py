"""The log, and the words for an error."""

from __future__ import annotations

import contextlib
import tempfile
import time
import traceback
from pathlib import Path

from pydantic import ValidationError

from frida_studio.errors import InputError, NoPlanError
from frida_studio.formats.json_file import first_complaint
from frida_studio.planning.words import sentence
from frida_studio.ui.storage import home_folder

MAX_LOG_BYTES = 2**20


def log_error(error: BaseException) -> Path | None:
    """Returns the log's path, if there is any place to write it."""
    entry = f"{time.strftime('%Y-%m-%d %H:%M:%S')}\n{''.join(traceback.format_exception(error))}\n"
    for folder in (home_folder(), Path(tempfile.gettempdir())):
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            path = folder / "frida-studio.log"
            is_full = path.exists() and path.stat().st_size > MAX_LOG_BYTES
            with path.open("w" if is_full else "a", encoding="utf-8", errors="replace") as log:
                log.write(entry)
            return path
    return None


def explained(error: BaseException) -> str:
    """An error that is the program's own fault is logged, and the text says where."""
    if isinstance(error, InputError | NoPlanError):
        return str(error)
    path = log_error(error)
    where = f"The details are in {path}." if path else "The log could not be written."
    return f"FRIDA Studio has met an unexpected error: {type(error).__name__}: {error}\n{where}"


def refusal(error: ValueError) -> str:
    """Why an edit cannot be made."""
    if not isinstance(error, ValidationError):
        return str(error)
    place, cause = first_complaint(error)
    is_about_one_field = error.errors()[0]["type"] != "value_error"
    return sentence(f"{place.rpartition('.')[2].replace('_', ' ')}: {cause}" if is_about_one_field else cause)
