"""The annealer as machine code, cached on disk.

The first compilation runs in a process of its own: it would hold up the interpreter for many seconds, and a search
that ends early should still leave the cache filled for the next.
"""

from __future__ import annotations

import atexit
import contextlib
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import cast

import platformdirs

from frida_studio.solver.kernels import KERNELS
from frida_studio.solver.kernels.annealing import Search, Stint, anneal, new_search
from frida_studio.solver.kernels.state import Tables, empty_tables, zeros

Annealer = Callable[[Tables, Search, Stint], int]

CACHE_VARIABLE = "FRIDA_STUDIO_CACHE"
SIGN_OF_LIFE_S = 5
"""A compiling process touches its claim every second; a claim older than this has been abandoned."""


class _Loader:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.annealer: Annealer | None = None
        self.compiler: subprocess.Popen[bytes] | None = None

    def poll(self) -> Annealer | None:
        with self.lock:
            if self.annealer is None and not self.is_compiling():
                self.annealer = _compile(_cache_folder())
            return self.annealer

    def is_compiling(self) -> bool:
        """Starts the compiler if it is needed. After a failure of that process, the compiling is left to this one."""
        folder = _cache_folder()
        if (folder / "ready").exists():
            return False
        if self.compiler is not None:
            return self.compiler.poll() is None
        with contextlib.suppress(OSError):
            if time.time() - (folder / "claim").stat().st_mtime < SIGN_OF_LIFE_S:
                return True
        with contextlib.suppress(OSError):
            (folder / "claim").touch()
            self.compiler = subprocess.Popen(
                [sys.executable, "-P", "-c", f"import {__name__} as m; m.fill_cache()", str(folder)],
                env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        return self.compiler is not None


_loader = _Loader()


def start_compiling() -> bool:
    """Fill the cache in the background if it is empty. Returns whether that is under way."""
    return _loader.annealer is None and _loader.is_compiling()


def annealer_if_ready() -> Annealer | None:
    return _loader.annealer or _loader.poll()


def wait_for_annealer(give_up: Callable[[], bool] = lambda: False) -> Annealer | None:
    while (annealer := annealer_if_ready()) is None and not give_up():
        time.sleep(0.05)
    return annealer


@cache
def _cache_folder() -> Path:
    """Named after all the kernels' source, since numba watches only the file of the outermost function."""
    digest = hashlib.sha256(f"{__file__} {sys.version} {platform.node()} {version('numba')}".encode(errors="replace"))
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes() + str(source.stat().st_mtime).encode())
    usual = Path(os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_dir("frida-studio", appauthor=False))
    folder = usual / digest.hexdigest()[:12]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return _passing_folder()
    return folder


def _passing_folder() -> Path:
    """Where there is no cache to write to, each run compiles for itself and leaves nothing behind."""
    folder = Path(tempfile.mkdtemp(prefix="frida-studio-"))

    def clean_up() -> None:
        if _loader.compiler:
            _loader.compiler.kill()
            _loader.compiler.wait()
        shutil.rmtree(folder, ignore_errors=True)

    atexit.register(clean_up)
    return folder


@cache
def _register_kernels() -> None:
    from numba.extending import register_jitable

    # Without reference counts, and inlined, a kernel's tuples of arrays cost nothing to pass: over twice the speed.
    for function in KERNELS:
        options = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        register_jitable(error_model="numpy", **options)(function)


def _compile(folder: Path) -> Annealer:
    """Loads from the cache if it can. A cache that is damaged or cannot be written is done without."""
    import numba

    _register_kernels()
    options = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    tables = empty_tables()
    nothing_to_do = (tables, new_search(tables, 0), Stint(0, 1.0, zeros(1), 0, 0.0, 0))
    usual_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        annealer = numba.njit(cache=True, **options)(anneal)
        annealer(*nothing_to_do)
    except Exception:
        with contextlib.suppress(OSError):
            for stale in (folder / "ready", *folder.glob("*/*.nb?")):
                stale.unlink()
        annealer = numba.njit(**options)(anneal)
        annealer(*nothing_to_do)
    else:
        with contextlib.suppress(OSError):
            (folder / "ready").touch()
    finally:
        numba.config.CACHE_DIR = usual_folder
    return cast(Annealer, annealer)


def _keep_claim(claim: Path) -> None:
    while True:
        claim.touch()
        time.sleep(1)


def fill_cache() -> None:
    """What the compiling process does. Its argument is the cache folder."""
    threading.Thread(target=_keep_claim, args=(Path(sys.argv[1]) / "claim",), daemon=True).start()
    _compile(Path(sys.argv[1]))
