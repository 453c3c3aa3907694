"""The folder in which numba keeps the annealer's machine code, and whether what is in it can be trusted.

Nothing here lets `tempfile` make a file or a folder: on Windows it takes a refusal for a name in use, and tries two
thousand million others (CPython issue 66305).
"""

from __future__ import annotations

import atexit
import contextlib
import hashlib
import os
import platform
import shutil
import sys
import tempfile
import time
import uuid
from importlib.metadata import version
from pathlib import Path

import platformdirs

CACHE_VARIABLE = "FRIDA_STUDIO_CACHE"
SIGN_OF_LIFE_S = 5
"""A compiling process touches its claim every second; a claim older than this has been abandoned."""


class Cache:
    """The file `ready` holds a checksum of numba's files. numba has none, and damaged machine code can crash it."""

    def __init__(self, folder: Path, is_temporary: bool = False) -> None:
        self.folder, self.is_temporary = folder, is_temporary
        self._ready, self._claim = folder / "ready", folder / "claim"

    @property
    def is_filled(self) -> bool:
        return os.path.lexists(self._ready)

    @property
    def is_sound(self) -> bool:
        try:
            return self._ready.read_bytes() == self._checksum()
        except OSError:
            return False

    @property
    def is_claimed(self) -> bool:
        try:
            return abs(time.time() - self._claim.stat().st_mtime) < SIGN_OF_LIFE_S
        except OSError:
            return False

    def claim(self) -> None:
        with contextlib.suppress(OSError):
            self._claim.touch()

    def seal(self) -> None:
        """Write `ready` atomically, as other processes poll for it."""
        temporary = self.folder / f"{uuid.uuid4().hex}.tmp"
        temporary.write_bytes(self._checksum())
        temporary.replace(self._ready)

    def unseal(self) -> None:
        with contextlib.suppress(OSError):
            self._ready.unlink()

    def clear(self) -> None:
        self.unseal()
        for subfolder in _subfolders(self.folder):
            shutil.rmtree(subfolder, ignore_errors=True)

    def _checksum(self) -> bytes:
        digest = hashlib.sha256()
        for path in sorted(self.folder.glob("*/*.nb[ic]")):
            digest.update(os.fsencode(path.name) + path.read_bytes())
        return digest.hexdigest().encode()


def open_cache() -> Cache | None:
    """Without a cache to write to, each run gets one of its own and leaves nothing behind. None if that fails too."""
    usual = Path(os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_dir("frida-studio", appauthor=False))
    with contextlib.suppress(OSError):
        folder = usual.absolute() / _name()
        folder.mkdir(parents=True, exist_ok=True)
        _require_writable(folder)
        return Cache(folder)
    with contextlib.suppress(OSError):
        folder = Path(tempfile.gettempdir(), f"frida-studio-{uuid.uuid4().hex[:12]}")
        folder.mkdir(mode=0o700)
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        _require_writable(folder)
        return Cache(folder, is_temporary=True)
    return None


def _name() -> str:
    """A hash of all the kernels' source, since numba watches only the file of the outermost function."""
    digest = hashlib.sha256(f"{__file__} {sys.version} {platform.node()} {version('numba')}".encode(errors="replace"))
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes() + str(source.stat().st_mtime).encode())
    return digest.hexdigest()[:12]


def _subfolders(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*") if path.is_dir()]


def _require_writable(folder: Path) -> None:
    """numba tries its own subfolder with `tempfile`, so it must never be given one that refuses."""
    for each in (folder, *_subfolders(folder)):
        probe = each / f"{uuid.uuid4().hex}.tmp"
        with contextlib.suppress(FileNotFoundError):  # Another process is clearing the cache.
            probe.touch(exist_ok=False)
            probe.unlink()
