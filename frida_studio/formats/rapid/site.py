"""The site module, which belongs to the robot programmer from her first edit on."""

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
    seal = _SEAL.search(module)
    return seal is None or seal[1] != _digest(_SEAL.sub("", module))


def edited_module(task_folder: Path, preferred: ModuleKind) -> tuple[Path, str] | None:
    """The path and text of a task's edited site module, as `.mod` or `.modx`. None if there is none."""
    paths = (task_folder / f"{SITE_MODULE}.{kind}" for kind in (preferred, *ModuleKind))
    return next(((path, read_module_text(path)) for path in paths if is_edited(path)), None)
