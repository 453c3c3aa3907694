"""The site module, which belongs to the robot programmer from her first edit on."""

from __future__ import annotations

import contextlib
import hashlib
import math
import re
from collections.abc import Iterator
from pathlib import Path

from frida_studio.formats.rapid.lint import code_of
from frida_studio.formats.rapid.program import Program
from frida_studio.formats.text import read_bytes, read_text
from frida_studio.model.export import ModuleKind

SITE_MODULE = "FridaSite"
MOVED_MM = 30

_SEAL = re.compile(r"^[ \t]*! Unedited if this still fits: (\w+)\n", re.MULTILINE)
_NUMBER = r"\s*([-+]?[\d.]+(?:E[-+]?\d+)?)\s*"


def _digest(module: str) -> str:
    return hashlib.sha256("".join(module.split()).encode()).hexdigest()[:12]


def sealed(module: str) -> str:
    """With a checksum under its first line, by which a later export knows that it may be replaced."""
    first, _, rest = module.partition("\n")
    return f"{first}\n    ! Unedited if this still fits: {_digest(module)}\n{rest}"


def is_edited(path: Path) -> bool:
    if not path.is_file() or not read_bytes(path).strip():
        return False
    module = read_text(path)
    seal = _SEAL.search(module)
    return seal is None or seal[1] != _digest(_SEAL.sub("", module))


def edited_module(task_folder: Path, preferred: ModuleKind) -> tuple[Path, str] | None:
    """The file and its text, under either ending."""
    paths = (task_folder / f"{SITE_MODULE}.{kind}" for kind in (preferred, *ModuleKind))
    return next(((path, read_text(path)) for path in paths if is_edited(path)), None)


def far_from_drawing(module: str, program: Program) -> Iterator[str]:
    """The targets that lie elsewhere in the module than the plan assumes, seen from above."""
    code = code_of(module)
    for target in program.targets:
        taught = re.search(rf"\b{target.name}\s*:=\s*\[\s*\[{_NUMBER},{_NUMBER},", code, re.IGNORECASE)
        with contextlib.suppress(ValueError):
            if taught and (distance := math.dist((float(taught[1]), float(taught[2])), target.position[:2])) > MOVED_MM:
                yield f"{target.name} ({distance:.0f} mm)"
