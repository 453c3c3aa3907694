"""Jinja2's sandbox with our filters, a limit on the output, and errors that name the file and the line."""

from __future__ import annotations

import re
import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import FunctionLoader, StrictUndefined, TemplateNotFound, TemplateSyntaxError
from jinja2.sandbox import SandboxedEnvironment

from frida_studio.errors import InputError
from frida_studio.formats.rapid import text
from frida_studio.formats.text import read_text

MAX_CHARACTERS = 4_000_000
LONGEST_CAUSE = 300
PROGRAM_FOLDER = "program"


class Filler:
    """Fills templates, taking each from the first of the folders that has it."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self.folders = folders
        self.loaded: list[str] = []
        self.environment = SandboxedEnvironment(
            loader=FunctionLoader(self._load),
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
        )
        self.environment.filters |= {
            "comment": text.comment,
            "string": text.string,
            "number": text.number,
            "plain": text.plain,
        }

    def _path(self, name: str) -> Path | None:
        """A template lies in a folder itself or, if it belongs to the program for real arms, in its one subfolder."""
        within = Path(PROGRAM_FOLDER if name.startswith(f"{PROGRAM_FOLDER}/") else "", Path(name).name)
        return next((path for folder in self.folders if (path := folder / within).is_file()), None)

    def _load(self, name: str) -> tuple[str, str, None] | None:
        if (path := self._path(name)) is None:
            return None
        self.loaded.append(str(path))
        return read_text(path), str(path), None

    def fill(self, name: str, values: Mapping[str, Any]) -> str:
        pieces, length = [], 0
        try:
            for piece in self.environment.get_template(name).generate(values):
                if (length := length + len(piece)) > MAX_CHARACTERS:
                    raise InputError(
                        f"{self.folders[0]}: the templates write more than {MAX_CHARACTERS:,} characters for {name}."
                    )
                pieces.append(piece)
        except TemplateSyntaxError as error:
            raise InputError(f"{error.filename}, line {error.lineno}: {str(error.message)[:LONGEST_CAUSE]}") from error
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"{self._place(name, error)}: the template cannot be filled: {_cause(error)}.") from error
        return "".join(pieces)

    def _place(self, name: str, error: Exception) -> str:
        """The template file and line at which an error arose, from its traceback."""
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in self.loaded]
        return f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else str(self._path(name))


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "it needs too much memory"
    if isinstance(error, RecursionError):
        return "it is nested too deeply, or calls itself without end"
    cause = f"there is no template {error.name}" if isinstance(error, TemplateNotFound) else str(error)
    cause = re.sub(r"'frida_studio[\w.]* object' has no attribute", "there is no value", cause)
    return cause[:LONGEST_CAUSE].rstrip(".")
