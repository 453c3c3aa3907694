"""The site module, which is the robot programmer's to edit, and whether she has."""

from __future__ import annotations

import hashlib
import re
from pathlib import Path

from frida_studio.errors import InputError
from frida_studio.formats.rapid.taught.modules import read_module_text
from frida_studio.formats.text import read_bytes
from frida_studio.model.export import ModuleKind

SITE_MODULE = "FridaSite"
FRESH_SITE = f"{SITE_MODULE}.new.txt"
OLD_SITE = f"{SITE_MODULE}.old.txt"
ENCODINGS: dict[str, str] = {ModuleKind.MOD: "latin-1", ModuleKind.MODX: "utf-8"}
"""As a controller reads them. Only the programmer's own code has letters outside ASCII."""
MAX_CHARACTERS = 4 * 2**20

_SEAL = re.compile(r"^[ \t]*! Unedited if this still fits: (\w+)\n", re.MULTILINE)


def _digest(module: str) -> str:
    return hashlib.sha256("".join(module.split()).encode()).hexdigest()[:12]


def sealed(module: str) -> str:
    """The module with a checksum under its first line, by which a later export knows that it is unedited."""
    first, _, rest = module.partition("\n")
    return f"{first}\n    ! Unedited if this still fits: {_digest(module)}\n{rest}"


def is_edited(path: Path) -> bool:
    if not path.is_file() or not read_bytes(path).strip():
        return False
    module = read_module_text(path)
    if len(module) > MAX_CHARACTERS:
        raise InputError(f"{path}: the module is over the limit of {MAX_CHARACTERS // 2**20} MB for a site module.")
    return not is_sealed(module)


def is_sealed(module: str) -> bool:
    seal = _SEAL.search(module)
    return seal is not None and seal[1] == _digest(_SEAL.sub("", module))


def edited_module(task_folder: Path, preferred: ModuleKind) -> tuple[Path, str] | None:
    """The path and text of a task's edited site module, as `.mod` or `.modx`. None if there is none."""
    paths = (task_folder / f"{SITE_MODULE}.{kind}" for kind in (preferred, *ModuleKind))
    return next(((path, read_module_text(path)) for path in paths if is_edited(path)), None)
