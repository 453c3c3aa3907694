"""The log, and the words for an error."""

from __future__ import annotations

import contextlib
import re
import tempfile
import time
import traceback
from pathlib import Path

from pydantic import ValidationError

from frida_studio.errors import InputError, NoPlanError
from frida_studio.formats.json_file import first_complaint
from frida_studio.model import Project
from frida_studio.planning.compiling.workload import action_names
from frida_studio.planning.words import sentence
from frida_studio.ui.system.storage import home_folder

MAX_LOG_BYTES = 2**20


def log_error(error: BaseException) -> Path | None:
    """Write an error to the log, and return the log's path; None if it cannot be written."""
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
    """The message for an error. An unexpected one is logged, and the message says where."""
    if isinstance(error, InputError | NoPlanError):
        return str(error)
    path = log_error(error)
    where = f"The details are in {path}." if path else "The log could not be written."
    return f"FRIDA Studio has met an unexpected error: {type(error).__name__}: {error}\n{where}"


def refusal(error: ValueError, project: Project) -> str:
    """Why an edit of the project cannot be made, in the names that the user sees."""
    if not isinstance(error, ValidationError):
        text = str(error)
        return text if text.endswith((".", "?")) else sentence(text)
    place, cause = first_complaint(error)
    kind = error.errors()[0]["type"]
    if kind == "value_error":
        return sentence(_with_names(cause, project))
    field = re.sub(r"\[\d+\]|\.(left|right)$", "", place).rpartition(".")[2].replace("_", " ")
    return sentence(f"the {field} cannot be empty" if kind == "string_too_short" else f"{field}: {cause}")


def _with_names(text: str, project: Project) -> str:
    """The text with each quoted id replaced by the name that the user sees."""
    names = {id: project.station_name(id) for id in project.positions} | action_names(project)
    names |= {obstacle.id: obstacle.name for obstacle in project.cell.obstacles}
    names |= {id: node.name for id, node in project.assembly.nodes.items()}
    user_names = set(names.values())
    return re.sub(r"'([\w.-]+)'", lambda id: id[0] if id[1] in user_names else f"'{names.get(id[1], id[1])}'", text)
