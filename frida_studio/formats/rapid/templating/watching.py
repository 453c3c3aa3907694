"""Filling templates in a process of their own, which is ended once it takes too much time or memory.

No check from within would do: one expression, such as `9 ** 9 ** 9`, holds the interpreter until it is done.
"""

from __future__ import annotations

import contextlib
import json
import pickle
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import psutil

from frida_studio import child_processes
from frida_studio.errors import InputError

WORKER = "frida_studio.formats.rapid.templating.worker"
MAX_CPU_S = 5
"""The CPU time for all templates of an export. Unlike a wall-clock limit, it is the same on a busy computer."""
MAX_MEMORY_MB = 500
LONGEST_WAIT_S = 60
POLL_S = 0.02


def _cpu_s(process: psutil.Process) -> float:
    try:
        return float(sum(process.cpu_times()[:2]))
    except psutil.Error:
        return 0.0


class WatchedFiller:
    """A `Filler` in another process."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self.folders = folders
        self.loaded: list[str] = []
        try:
            self._process = child_processes.start(WORKER, LONGEST_WAIT_S, *folders, piped=True)
        except OSError as error:
            raise InputError(f"{folders[0]}: no process could be started for the templates: {error}.") from error
        self._talker = ThreadPoolExecutor(1, "frida-templates")
        self._cpu_at_start_s = min(map(_cpu_s, self._family()), default=0.0)
        """The CPU time at the start: near zero, except under Wine, which gives that of the process that asks."""

    def fill(self, name: str, values: Mapping[str, Any]) -> str:
        line = self._talker.submit(self._ask, pickle.dumps((name, values)))
        while not wait([line], POLL_S).done:
            if excess := self._excess():
                raise InputError(f"{self.folders[0]}: the templates need more than {excess} for {name}.")
        if not line.result().endswith(b"\n"):
            raise InputError(f"{self.folders[0]}: the process that filled {name} ended without a result.")
        answer = json.loads(line.result())
        if "error" in answer:
            raise InputError(answer["error"])
        self.loaded = answer["loaded"]
        return str(answer["text"])

    def close(self) -> None:
        for process in self._family():
            with contextlib.suppress(psutil.Error):
                process.kill()
        self._process.kill()
        self._talker.shutdown()
        with contextlib.suppress(OSError), self._process:
            pass  # Leaving closes the pipes and waits.

    def _ask(self, request: bytes) -> bytes:
        assert self._process.stdin and self._process.stdout
        try:
            self._process.stdin.write(request)
            self._process.stdin.flush()
            return self._process.stdout.readline()
        except OSError:
            return b""

    def _family(self) -> list[psutil.Process]:
        """The worker process, and on Windows its children. There an environment's python.exe is only a launcher."""
        try:
            process = psutil.Process(self._process.pid)
            return [*process.children(), process] if sys.platform == "win32" else [process]
        except psutil.Error:
            return []

    def _excess(self) -> str | None:
        for process in self._family():
            with contextlib.suppress(psutil.Error):
                if process.memory_info().rss > MAX_MEMORY_MB * 2**20:
                    return f"{MAX_MEMORY_MB} MB of memory"
                if _cpu_s(process) - self._cpu_at_start_s > MAX_CPU_S:
                    return f"{MAX_CPU_S} s"
        return None
