"""A copy of unsaved work that outlives a crash. Each window has its own, and holds a lock on it while it lives."""

from __future__ import annotations

import contextlib
import os
import uuid
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from frida_studio.errors import InputError
from frida_studio.formats.atomic import make_folder, write_file
from frida_studio.formats.project_file import Work, write_work
from frida_studio.ui.document.document import Document
from frida_studio.ui.system.background import Job
from frida_studio.ui.system.overwriting import UNKNOWN
from frida_studio.ui.system.storage import home_folder

INTERVAL_MS = 1_500


class RecoveryCopy:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._origin, self._digest = path.with_suffix(".origin"), path.with_suffix(".digest")
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # Stale only once its process is gone.

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, work: Work, origin: Path | None, digest: str) -> None:
        write_file(self._origin, os.fsencode(origin.resolve()) if origin else b"")
        write_work(self.path, work)
        write_file(self._digest, digest.encode())

    def origin(self) -> Path | None:
        """The file that the work was opened from."""
        with contextlib.suppress(OSError, ValueError):
            if name := self._origin.read_bytes():
                return Path(os.fsdecode(name))
        return None

    def digest(self) -> str:
        """The hash of the original file, as the window last knew it."""
        with contextlib.suppress(OSError, ValueError):
            return self._digest.read_text("ascii")
        return UNKNOWN

    def discard(self) -> None:
        for path in (self.path, self._origin, self._digest):
            with contextlib.suppress(OSError):
                path.unlink()
        self.release()


def orphans() -> Iterator[RecoveryCopy]:
    """The copies that no living window holds, newest first, each claimed."""
    with contextlib.suppress(OSError):
        paths = sorted((home_folder() / "recovery").glob("*.frida"), key=lambda path: -path.stat().st_mtime)
        yield from (copy for copy in map(RecoveryCopy, paths) if copy.claim())


class Recovery(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.copy = RecoveryCopy(home_folder() / "recovery" / f"{uuid.uuid4().hex}.frida")
        self._job: Job | None = None
        self._has_warned = False
        self._timer = QTimer(self, singleShot=True, interval=INTERVAL_MS)
        self._timer.timeout.connect(self._save_in_background)
        document.work_changed.connect(self._save_soon)
        document.undo_stack.cleanChanged.connect(self._save_soon)

    def adopt(self, copy: RecoveryCopy) -> None:
        """Take over a crashed window's copy, so that the recovered work stays there until it is saved."""
        self.discard()
        self.copy = copy

    def save_now(self) -> bool:
        self._finish()
        try:
            self._claim()
            self.copy.write(self.document.work, self.document.path, self.document.digest)
        except InputError:
            return False
        return True

    def discard(self) -> None:
        self._finish()
        self.copy.discard()

    def _finish(self) -> None:
        self._timer.stop()
        if self._job:
            self._job.abandon()
            self._job.wait()
            self._job = None

    def _claim(self) -> None:
        make_folder(self.copy.path.parent)
        self.copy.claim()

    def _save_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _save_in_background(self) -> None:
        if self._job:
            self._timer.start()
        elif self.document.undo_stack.isClean():
            self.discard()
        else:
            work, origin, digest, copy = self.document.work, self.document.path, self.document.digest, self.copy
            with contextlib.suppress(InputError):  # Writing then fails too, and says so.
                self._claim()
            self._job = Job(self, lambda *_: copy.write(work, origin, digest), self._saved)

    def _saved(self, _: None, error: Exception | None) -> None:
        self._job = None
        if error and not self._has_warned:
            self.document.notice.emit(f"No recovery copy can be kept, so save often. {error}")
        self._has_warned = error is not None
