"""The `.pgf` file, which lists the modules that a controller loads as one program."""

from __future__ import annotations

import html
import re
from pathlib import Path

from frida_studio.formats.rapid.taught.modules import read_module_text
from frida_studio.formats.text import read_bytes

_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_ENTRY = re.compile(r"<Module\s*>([^<]*)</Module\s*>", re.IGNORECASE)


def modules_in(text: str) -> list[str]:
    """The module files that the text of a `.pgf` lists, each once."""
    names = (html.unescape(entry.strip()) for entry in _ENTRY.findall(_COMMENT.sub("", text)))
    return list({name.lower(): name for name in names if name}.values())


def listed_modules(path: Path) -> list[str]:
    """The module files that a `.pgf` lists, if it exists. Raises `InputError` if it cannot be read."""
    if not path.is_file() or not read_bytes(path).strip(b"\0 \t\r\n"):
        return []
    return modules_in(read_module_text(path))


def as_entry(name: str) -> str:
    return html.escape(name, quote=False)


def encoded(text: str) -> bytes:
    """A `.pgf` as bytes in ISO-8859-1, as it declares. Any other letter becomes a character reference."""
    return text.encode("latin-1", errors="xmlcharrefreplace")
