"""Filling the Jinja2 templates, built in or the user's own."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from jinja2 import FunctionLoader, StrictUndefined, TemplateSyntaxError
from jinja2.sandbox import SandboxedEnvironment

from frida_studio.assets import RESOURCES
from frida_studio.errors import InputError
from frida_studio.formats.rapid import text
from frida_studio.formats.text import read_text

BUILT_IN_TEMPLATES = RESOURCES / "templates" / "rapid"


class Templates:
    """Sandboxed, since a project file from elsewhere can name the folder."""

    def __init__(self, own_folder: str) -> None:
        self.own = Path(own_folder).expanduser() if own_folder else None
        if self.own and not self.own.is_dir():
            raise InputError(f"{self.own}: the folder of RAPID templates does not exist.")
        self.environment = SandboxedEnvironment(
            loader=FunctionLoader(lambda name: read_text(self._path(name))),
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

    def _path(self, name: str) -> Path:
        name = Path(name).name
        return self.own / name if self.own and (self.own / name).is_file() else BUILT_IN_TEMPLATES / name

    def render(self, name: str, **values: Any) -> str:
        try:
            return self.environment.get_template(name).render(**values)
        except TemplateSyntaxError as error:
            raise InputError(f"{self._path(error.name or name)}, line {error.lineno}: {error.message}") from error
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"{self._path(name)}: the template cannot be filled: {error}.") from error
