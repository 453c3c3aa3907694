"""What kind of file is at a path, so that no output replaces one of another kind."""

from __future__ import annotations

import os
import re
from enum import StrEnum
from pathlib import Path

from frida_studio.formats.text import glance_at


class FileKind(StrEnum):
    """A kind of file. Its value completes the sentence "this file is …"."""

    PROJECT = "a project"
    PLAN = "a plan"
    REPORT = "an HTML page"
    CSV = "a CSV sheet"
    WORKBOOK = "an .xlsx workbook"
    OTHER_WORKBOOK = "a workbook of a kind that is not written"
    MODULE = "a RAPID module"
    PROGRAM = "a RAPID program file"
    CONFIGURATION = "a controller's configuration"
    TEMPLATE = "a template"
    DZN = "MiniZinc data"
    BINARY = "a document, a picture or other binary data"


_BY_CONTENT = {
    FileKind.PROJECT: r'\s*+\{.*"format"\s*:\s*"frida-project"',
    FileKind.PLAN: r'\s*+\{.*"format"\s*:\s*"frida-plan"',
    FileKind.MODULE: r"(?:\s++|![^\r\n]*+|%%%.*?%%%)*+MODULE\s+\w++[ \t]*+[(!\r\n]",
    FileKind.PROGRAM: r"\s*+(?:<\?xml[^>]*+>\s*+)?<Program\b",
    FileKind.REPORT: r"\s*+<(?:!doctype\s+)?html\b",
    FileKind.CONFIGURATION: r"\w++:CFG_\d",
    FileKind.BINARY: r"%PDF-",
}
"""Patterns that tell a file's kind. A project is tried before a plan, as it may hold one."""
_BY_ENDING = {
    FileKind.PROJECT: (".frida",),
    FileKind.REPORT: (".html", ".htm"),
    FileKind.CSV: (".csv", ".tsv"),
    FileKind.WORKBOOK: (".xlsx",),
    FileKind.OTHER_WORKBOOK: (".ods", ".xls", ".xlsm", ".xlsb"),
    FileKind.MODULE: (".mod", ".modx", ".sys", ".sysx"),
    FileKind.PROGRAM: (".pgf",),
    FileKind.CONFIGURATION: (".cfg",),
    FileKind.TEMPLATE: (".j2",),
    FileKind.DZN: (".dzn",),
}


def _kind_by_ending(path: Path) -> FileKind | None:
    return next((kind for kind, endings in _BY_ENDING.items() if path.suffix.lower() in endings), None)


def kind_of_text(text: str, path: Path) -> FileKind | None:
    """A file's kind by its content, or else by its ending. None if neither tells."""
    for kind, pattern in _BY_CONTENT.items():
        if re.match(pattern, text, re.IGNORECASE | re.DOTALL):
            return kind
    return (
        _kind_by_ending(path)
        or _kind_by_ending(Path(os.path.realpath(path)))
        or (FileKind.BINARY if "\0" in text else None)
    )


def kind_of(path: Path) -> FileKind | None:
    """The kind of the file at a path. None if it is absent, empty or of no known kind."""
    text = glance_at(path)
    return kind_of_text(text, path) if text.strip() else None


def other_kind_at(path: Path, written: FileKind | None) -> FileKind | None:
    """The kind of the file that would be lost by writing one of this kind to the path."""
    found = kind_of(path)
    return None if found is written else found
