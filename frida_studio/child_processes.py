"""The one way to start a child process, which never imports from the current folder.

That folder is the user's, and a `signal.py` in it would be run in place of the standard library's. `multiprocessing`,
`python -c` and `python -m` all look there first. This file is also the script with which each child begins.
"""

from __future__ import annotations

import importlib.util
import os
import pickle
import selectors
import struct
import subprocess
import sys
import time
from io import BufferedReader, BufferedWriter
from pathlib import Path
from typing import IO, Any

Child = subprocess.Popen[bytes]
StillRunningError = subprocess.TimeoutExpired

_SCRIPT = Path(__file__).absolute()
_LENGTH = struct.Struct("<Q")
_PEEK_EVERY_S = 0.002


def command(module: str, *arguments: object) -> list[str]:
    """The command line that calls the module's `main` with the arguments as strings. It needs `environment()`."""
    return [sys.executable, "-P", str(_SCRIPT), module, *map(str, arguments)]


def environment() -> dict[str, str]:
    """A child's environment, without empty or relative entries in PYTHONPATH, which lead to the current folder."""
    entries = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    return os.environ | {"PYTHONPATH": os.pathsep.join(entry for entry in entries if Path(entry).is_absolute())}


def start(module: str, *arguments: object, piped: bool, shows_errors: bool = False) -> Child:
    """Start a child without a console window, and out of reach of Ctrl-C. Raises `OSError`."""
    return subprocess.Popen(
        command(module, *arguments),
        env=environment(),
        stdin=subprocess.PIPE if piped else subprocess.DEVNULL,
        stdout=subprocess.PIPE if piped else subprocess.DEVNULL,
        stderr=None if shows_errors else subprocess.DEVNULL,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def take_pipes() -> tuple[BufferedReader, BufferedWriter]:
    """In a child: the pipes from and to its parent, moved out of the reach of libraries.

    What one prints would end up among the answers. On Windows, one that looks at the standard input while it is
    loaded would also hang for as long as a thread is reading there.
    """
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    if sys.platform == "win32":
        import msvcrt

        for pipe in (requests, answers):
            msvcrt.setmode(pipe.fileno(), os.O_BINARY)
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(2 if sys.stderr else nowhere, 1)
    return requests, answers


class Channel:
    """Pickled messages over a pair of pipes. It reads past their buffers, so that `poll` sees all that has come."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming, self._outgoing = incoming, outgoing

    def send(self, message: object) -> None:
        data = pickle.dumps(message)
        self._outgoing.write(_LENGTH.pack(len(data)) + data)
        self._outgoing.flush()

    def receive(self) -> Any:
        """The next message. Raises `EOFError` once the other side has ended."""
        (length,) = _LENGTH.unpack(self._read(_LENGTH.size))
        return pickle.loads(self._read(length))

    def poll(self, timeout_s: float) -> bool:
        """Whether a message has begun to arrive. At the other side's end it is true, or raises `OSError`."""
        if sys.platform == "win32":
            import _winapi
            import msvcrt

            handle, deadline = msvcrt.get_osfhandle(self._incoming.fileno()), time.monotonic() + timeout_s
            while not (waiting := _winapi.PeekNamedPipe(handle)[0]) and time.monotonic() < deadline:
                time.sleep(_PEEK_EVERY_S)
            return bool(waiting)
        with selectors.DefaultSelector() as selector:
            selector.register(self._incoming, selectors.EVENT_READ)
            return bool(selector.select(timeout_s))

    def _read(self, length: int) -> bytearray:
        data = bytearray()
        while len(data) < length:
            if not (piece := os.read(self._incoming.fileno(), min(length - len(data), 2**20))):
                raise EOFError
            data += piece
        return data


def _run(module: str, *arguments: str) -> None:
    """In a child: load the parent's copy of the package, whatever else is installed, and call the module's `main`."""
    package = _SCRIPT.parent
    spec = importlib.util.spec_from_file_location(package.name, package / "__init__.py")
    assert spec and spec.loader
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])
    sys.path.append(str(package.parent))
    importlib.import_module(module).main(*arguments)


if __name__ == "__main__":
    _run(*sys.argv[1:])
