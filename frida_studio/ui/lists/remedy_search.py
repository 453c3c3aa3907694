"""Trying remedies in the background, for one problem at a time."""

from __future__ import annotations

import threading
from collections.abc import Hashable
from itertools import islice

from PySide6.QtCore import QObject, Signal

from frida_studio.planning.explaining.causes import RootCause
from frida_studio.planning.explaining.remedies.candidates import Remedy
from frida_studio.planning.explaining.remedies.trials import remedies
from frida_studio.ui.document.document import Document
from frida_studio.ui.system.background import Job, Report
from frida_studio.ui.system.errors import explained
from frida_studio.watch import stopped_by


class RemedySearch(QObject):
    """What it finds holds for the project as it was diagnosed, so it must be told to `forget` after an edit."""

    progressed = Signal()

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self._found: dict[Hashable, list[Remedy]] = {}
        self._sought: dict[Hashable, float] = {}
        self._job: Job | None = None
        self._under_way: tuple[Hashable, int] | None = None

    def found(self, cause: RootCause) -> list[Remedy]:
        return self._found.get(cause.key, [])

    def has_sought(self, cause: RootCause, most: int) -> bool:
        return self._sought.get(cause.key, 0) >= most

    def forget(self) -> None:
        self.stop()
        self._found, self._sought = {}, {}

    def stop(self) -> None:
        if self._job:
            self._job.abandon()
        self._job = self._under_way = None

    def seek(self, cause: RootCause, most: int) -> None:
        """Look for so many remedies, in place of any other search."""
        if self._under_way == (cause.key, most):
            return
        project, issues = self._document.project, self._document.issues

        def work(stop: threading.Event, report: Report) -> None:
            for remedy in islice(remedies(project, issues, cause, stopped_by(stop)), most):
                report(remedy)

        def take(reported: list[Remedy]) -> None:
            if new := [each for each in reported if each not in self.found(cause)]:
                self._found[cause.key] = self.found(cause) + new
                self.progressed.emit()

        def end(_: None, error: Exception | None) -> None:
            self._job = self._under_way = None
            self._sought[cause.key] = most if len(self.found(cause)) >= most else float("inf")
            if error:
                self._document.notice.emit(explained(error))
            self.progressed.emit()

        self.stop()
        self._under_way, self._job = (cause.key, most), Job(self, work, end, take)
