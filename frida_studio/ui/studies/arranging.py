"""Arrange: the layout study as one command. Its best layout so far goes into the document, as one undo step."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import partial
from itertools import count

from PySide6.QtCore import QObject, Signal

from frida_studio.errors import NoPlanError
from frida_studio.formats.project_file import Work
from frida_studio.solver.worker_process import run_in_worker_process
from frida_studio.studies import LAYOUT
from frida_studio.studies.effort import current_plan
from frida_studio.studies.outcome import Outcome
from frida_studio.studies.running import Begun, News, run_study
from frida_studio.ui.document.document import Document
from frida_studio.ui.system.background import Job
from frida_studio.ui.system.errors import explained

LIMIT_S = 60
PAUSE_S = 2
"""Each layout is shown for at least this long, as the window checks and prepares it like an edit."""

_series = count(-2, -1)
"""The numbers of its undo steps. Solves count upward, and -1 is a step that never merges."""


class Arranger(QObject):
    started = Signal()
    progressed = Signal()
    ended = Signal()
    failed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.outcome = Outcome()
        """The last one that has been shown. It is forgotten when anything else changes the document."""
        self.basis = self._shown = document.work
        self._latest = self.outcome
        self._job: Job | None = None
        self._series, self._next_showing = -1, 0.0
        self._begun_at: float | None = None
        self._counts_work = False
        document.plan_moved.connect(self._follow_plan)
        document.work_changed.connect(self._end_if_changed)
        document.opened.connect(self._forget)

    @property
    def is_running(self) -> bool:
        return self._job is not None

    @property
    def has_begun(self) -> bool:
        """Whether it searches, and no longer waits for the fast search to be compiled."""
        return self._begun_at is not None

    @property
    def share(self) -> float | None:
        """How much of its time has passed. None before that has begun, and under a work limit."""
        if self._begun_at is None or self._counts_work:
            return None
        return min(1, (time.monotonic() - self._begun_at) / LIMIT_S)

    def start(self) -> None:
        """Begin from the project as it is. Its work limit, if it has one, takes the place of the time."""
        if self.is_running:
            return
        self.basis = self._shown = self.document.work
        self.outcome = self._latest = Outcome()
        work_limit = self.basis.project.settings.work_limit
        self._series, self._next_showing, self._begun_at, self._counts_work = next(_series), 0, None, bool(work_limit)
        study = partial(run_study, LAYOUT, self.basis, work_limit or LIMIT_S, self._counts_work)
        self._job = Job(self, partial(run_in_worker_process, study), self._finish, self._take)
        self.started.emit()

    def stop(self) -> None:
        if self._job:
            self._job.stop.set()

    def abandon(self) -> None:
        """End at once, with the layout that is shown."""
        if self._job:
            self._job.abandon()
            self._job = None
            self.ended.emit()

    def _take(self, reports: list[News]) -> None:
        for report in reports:
            if isinstance(report, Begun):
                self._begun_at = time.monotonic()
            elif isinstance(report, Outcome):
                self._latest = report
        if time.monotonic() >= self._next_showing:
            self._show_latest()
        self.progressed.emit()

    def _show_latest(self) -> None:
        if self._latest is not self.outcome:
            self.outcome, work = self._latest, arranged(self.basis, self._latest)
            if work != self._shown:
                self._shown, self._next_showing = work, time.monotonic() + PAUSE_S
                self.document.change("Arrange", work, self._series)

    def _finish(self, _: None, error: Exception | None) -> None:
        was_stopped = self._job is not None and self._job.stop.is_set()
        self._show_latest()
        self._job = None
        self.ended.emit()
        if error and not (was_stopped and isinstance(error, NoPlanError)):
            self.failed.emit(explained(error))
        elif self.outcome.best is None and was_stopped:
            self.document.notice.emit("Stopped before the first layout that works. Nothing has changed.")
        elif self.outcome.best is None:
            self.failed.emit("\n".join(["No layout was found that works. Nothing has changed.", *self.outcome.remarks]))

    def _follow_plan(self) -> None:
        """A stored plan that is given its motion is the same plan."""
        if self._shown is self.basis:
            self.basis = self._shown = self.document.work

    def _end_if_changed(self) -> None:
        if self.document.work != self._shown:
            if self.is_running:
                self.document.notice.emit("Arrange has stopped, as the project or its plan has changed.")
            self._forget()

    def _forget(self) -> None:
        self.outcome = self._latest = Outcome()
        self.abandon()
        self.progressed.emit()


def arranged(basis: Work, outcome: Outcome) -> Work:
    """The work with the best layout and its plan. If no layout gains, it keeps its measurements and a faster plan."""
    best, plan = outcome.best, current_plan(basis)
    if best is None or best.plan is None:
        return basis
    if best is not outcome.trials[0]:
        return replace(basis, project=best.project, plan=best.plan)
    is_better = plan is None or (
        plan.objective is best.plan.objective and best.plan.per_product_ms < plan.per_product_ms
    )
    return replace(basis, plan=best.plan) if is_better and best.project == basis.project else basis
