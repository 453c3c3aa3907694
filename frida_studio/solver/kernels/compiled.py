"""The annealer as machine code, cached on disk.

Compiling runs in a process of its own, also after damage to the cache: it would hold up the interpreter for many
seconds, and a search that ends early should still leave the cache filled for the next.
"""

from __future__ import annotations

import atexit
import contextlib
import logging
import threading
import time
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NoReturn, cast

from frida_studio import child_processes
from frida_studio.solver.kernels import KERNELS
from frida_studio.solver.kernels.annealing import Search, Stint, anneal, new_search
from frida_studio.solver.kernels.cache import Cache, open_cache
from frida_studio.solver.kernels.state import Tables, empty_tables, zeros

Annealer = Callable[[Tables, Search, Stint], int]


class _Loader:
    """No call waits for compiling, so that a time limit is kept whatever state the cache is in."""

    def __init__(self) -> None:
        self.lock, self._starting = threading.Lock(), threading.Lock()
        self.annealer: Annealer | None = None
        self.compiler: child_processes.Child | None = None
        self._is_checked = self._has_started = False
        self._last_resort: threading.Thread | None = None
        self._error: Exception | None = None

    @cached_property
    def cache(self) -> Cache | None:
        return open_cache()

    def poll(self) -> Annealer | None:
        with self.lock:
            if self._error:
                raise self._error
            if self.annealer is None and not self.is_compiling():
                if self.cache and self._is_checked:
                    self._load(self.cache)
                else:
                    self._last_resort = threading.Thread(target=self._compile_here, daemon=True)
                    self._last_resort.start()
            return self.annealer

    def is_compiling(self) -> bool:
        """Starts the compiler if it is needed. After a failure of that process, the compiling is left to this one."""
        with self._starting:
            if self._last_resort:
                return self.annealer is None
            is_running = self.compiler is not None and self.compiler.poll() is None  # It seals before it ends.
            if self.cache:
                self._check(self.cache)
            if self.cache is None or self._is_checked:
                return False
            if self._has_started:
                return is_running
            return self.cache.is_claimed or self._start_compiler(self.cache)

    def _check(self, cache: Cache) -> None:
        if not cache.is_filled:
            self._is_checked = False
        elif not self._is_checked:
            self._is_checked = cache.is_sound
            if not self._is_checked:
                self._reject(cache)

    def _reject(self, cache: Cache) -> None:
        logging.getLogger("frida_studio").warning(
            "%s: the cache of the fast search is damaged or out of date, and is being compiled anew.", cache.folder
        )
        cache.unseal()
        self._is_checked = False
        if cache.is_filled:  # It cannot be mended.
            self.cache = None

    def _start_compiler(self, cache: Cache) -> bool:
        self._has_started = True
        cache.claim()
        with contextlib.suppress(OSError):
            self.compiler = compiler = child_processes.start(__name__, cache.folder, piped=False)
            if cache.is_temporary:  # These run last to first, and before the folder is removed.
                atexit.register(compiler.wait)
                atexit.register(compiler.kill)
        return self.compiler is not None

    def _load(self, cache: Cache) -> None:
        try:
            self.annealer = _annealer(cache.folder, may_compile=False)
        except Exception:
            with self._starting:
                self._reject(cache)
            self.is_compiling()

    def _compile_here(self) -> None:
        try:
            self.annealer = _annealer(None)
        except Exception as error:
            self._error = error


_loader = _Loader()


def start_compiling() -> bool:
    """Fill the cache in the background if it is empty or damaged. Returns whether that is under way."""
    return _loader.annealer is None and _loader.is_compiling()


def annealer_if_ready() -> Annealer | None:
    return _loader.annealer or _loader.poll()


def wait_for_annealer(give_up: Callable[[], bool] = lambda: False) -> Annealer | None:
    while (annealer := annealer_if_ready()) is None and not give_up():
        time.sleep(0.05)
    return annealer


@cache
def _register_kernels() -> None:
    from numba.extending import register_jitable

    # Without reference counts, and inlined, a kernel's tuples of arrays cost nothing to pass: over twice the speed.
    for function in KERNELS:
        options = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        register_jitable(error_model="numpy", **options)(function)


def _annealer(folder: Path | None, may_compile: bool = True) -> Annealer:
    """From the cache in the folder, if there is one. What is compiled is saved there."""
    import numba

    _register_kernels()
    options = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    usual_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        annealer = numba.njit(cache=folder is not None, **options)(anneal)
    finally:
        numba.config.CACHE_DIR = usual_folder
    tables = empty_tables()
    with contextlib.nullcontext() if may_compile else _compiling_refused(annealer):
        annealer(tables, new_search(tables, 0), Stint(0, 1.0, zeros(1), 0, 0.0, 0))
    return cast(Annealer, annealer)


def _compiling_refused(dispatcher: object) -> contextlib.AbstractContextManager[object]:
    """numba compiles without a word where its cache has nothing that suits, as after a change of the processor."""
    from numba.core import event

    class Refusal(event.Listener):  # type: ignore[misc]
        def on_start(self, news: Any) -> None:
            if news.data["dispatcher"] is dispatcher:
                raise LookupError("the annealer is not in the cache")

        def on_end(self, news: Any) -> None:
            """The listener's interface requires this method."""

    return cast(contextlib.AbstractContextManager[object], event.install_listener("numba:compile", Refusal()))


def _keep_claim(cache: Cache) -> NoReturn:
    while True:
        cache.claim()
        time.sleep(1)


def main(folder: str) -> None:
    """What the compiling process does."""
    cache = Cache(Path(folder))
    threading.Thread(target=_keep_claim, args=(cache,), daemon=True).start()
    if not cache.is_sound:
        cache.clear()
        _annealer(cache.folder)
        cache.seal()
