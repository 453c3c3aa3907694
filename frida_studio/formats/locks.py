"""Files that another program holds open. On Windows, Excel so keeps others from saving, and often from reading."""

from __future__ import annotations

import errno
import sys
from pathlib import Path

HELD = "it is open in Excel or another program. Close it there, and try again"
_SHARING_VIOLATIONS = (32, 33)


def is_held(path: Path) -> bool:
    """Whether another program holds the file. Windows is asked directly, as `open` only says "permission denied"."""
    if sys.platform == "win32":
        import _winapi

        try:
            _winapi.CloseHandle(_winapi.CreateFile(str(path), _winapi.GENERIC_READ, 0, 0, _winapi.OPEN_EXISTING, 0, 0))
        except OSError as error:
            return error.winerror in _SHARING_VIOLATIONS
    return False


def cause_of(error: OSError, path: Path) -> str:
    """Why a file cannot be read or written, without a full stop."""
    if getattr(error, "winerror", None) in _SHARING_VIOLATIONS:
        return HELD
    if error.errno in (errno.EACCES, errno.EBUSY) and (is_held(path) or _has_owner_file(path)):
        return HELD
    return str(error.strerror or error).rstrip(".")


def _has_owner_file(path: Path) -> bool:
    """Whether Excel's or LibreOffice's lock file lies beside the sheet, which also shows on a network share."""
    try:
        return any((path.parent / name).exists() for name in (f"~${path.name}", f".~lock.{path.name}#"))
    except OSError:
        return False
