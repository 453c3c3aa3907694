"""The one wrapper for work on another thread. The thread never touches Qt: a timer collects what it has left."""

from __future__ import annotations

import queue
import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer

POLL_MS = 40

Report = Callable[[Any], None]


class Job(QObject):
    """A background job.

    `work` gets a stop event and a function to report with; callbacks run on the window's thread.
    """

    def __init__(
        self,
        owner: QObject,
        work: Callable[[threading.Event, Report], Any],
        on_end: Callable[[Any, Exception | None], None],
        on_reports: Callable[[list[Any]], None] | None = None,
    ) -> None:
        super().__init__(owner)
        self.stop = threading.Event()
        self._on_end, self._on_reports = on_end, on_reports
        self._reports: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._outcome: list[tuple[Any, Exception | None]] = []
        self._is_wanted = True
        self._thread = threading.Thread(
            target=_run, args=(work, self.stop, self._reports, self._outcome), name="frida-job"
        )
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._collect)
        self._thread.start()
        self._timer.start()

    def abandon(self) -> None:
        """Stop, and never call back."""
        self._is_wanted = False
        self.stop.set()

    def wait(self) -> None:
        self._thread.join()

    def _collect(self) -> None:
        has_ended = not self._thread.is_alive()
        reports = [self._reports.get() for _ in range(self._reports.qsize())]
        if has_ended:
            self._timer.stop()
            self.deleteLater()
        if self._is_wanted and self._on_reports:
            self._on_reports(reports)
        if has_ended:
            outcome = self._outcome.pop()  # An error's traceback leads back to this list, with all that the work held.
            if self._is_wanted:
                self._on_end(*outcome)


def _run(work: Callable[..., Any], stop: threading.Event, reports: queue.SimpleQueue[Any], outcome: list[Any]) -> None:
    """The thread's body. Its priority is not lowered, or it would hold the GIL while it waits for a core."""
    try:
        outcome.append((work(stop, reports.put), None))
    except Exception as error:
        outcome.append((None, error))


def end_all_jobs(root: QObject) -> None:
    jobs = root.findChildren(Job)
    for job in jobs:
        job.abandon()
    for job in jobs:
        job.wait()
