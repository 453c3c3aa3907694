"""Writing a file so that it is whole, old or new, whatever happens meanwhile."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
import time
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path

from frida_studio.errors import InputError
from frida_studio.formats.locks import HELD, cause_of, is_held

PAUSES_S = (0.02, 0.05, 0.1, 0.3)
"""The pauses between tries on a locked file. A virus scanner or an indexer holds one only for a moment."""


def write_file(path: Path, data: bytes) -> None:
    write_files({path: data})


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write several files. Each is written to a temporary file beside its target before any old one is replaced."""
    temporaries: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            with _blaming(path):
                temporaries[path] = _temporary_beside(path)
                with temporaries[path].open("xb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
                if path.exists():
                    shutil.copymode(path, temporaries[path])
        for path, temporary in temporaries.items():
            with _blaming(path):
                _replace(temporary, _target(path))
    finally:
        for temporary in temporaries.values():
            with contextlib.suppress(OSError):
                temporary.unlink()


def require_writable(path: Path) -> None:
    """Fail now, rather than after a long search, if the result could not be saved."""
    with _blaming(path):
        temporary = _temporary_beside(path)
        temporary.touch(exist_ok=False)
        temporary.unlink()


def make_folder(path: Path) -> None:
    with _blaming(path):
        path.mkdir(parents=True, exist_ok=True)


def _target(path: Path) -> Path:
    """The file behind a symbolic link, so that the link itself stays. `Path.resolve` would fail on a loop of links."""
    return Path(os.path.realpath(path))


def _replace(temporary: Path, target: Path) -> None:
    for pause_s in PAUSES_S:
        with contextlib.suppress(PermissionError):
            temporary.replace(target)
            return
        time.sleep(pause_s)
    try:
        temporary.replace(target)
    except PermissionError as error:
        # The folder took the temporary file, and the file is not read-only.
        raise PermissionError(errno.EACCES, f"it is protected, or {HELD}") from error


def _stays_held(path: Path) -> bool:
    for pause_s in PAUSES_S:
        if not is_held(path):
            return False
        time.sleep(pause_s)
    return is_held(path)


def _temporary_beside(path: Path) -> Path:
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    if path.exists() and not path.is_file():
        raise OSError(errno.EINVAL, "it is not an ordinary file")
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")
    if _stays_held(path):
        raise PermissionError(errno.EACCES, HELD)
    return _target(path).with_name(f".{uuid.uuid4().hex[:12]}.frida-tmp")


@contextlib.contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {cause_of(error, path)}.") from error
