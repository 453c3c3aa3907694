"""Timing the user's own sequence in the background, whether it comes from a file or from a drag in the chart."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from frida_studio.model import Arm, Objective
from frida_studio.planning import Plan, Sequence
from frida_studio.planning.analysis.gantt.dragging import with_task_moved
from frida_studio.solver.worker_process import run_in_worker_process
from frida_studio.ui.document.document import Document
from frida_studio.ui.system.background import Job
from frida_studio.ui.system.errors import explained
from frida_studio.workflows import background_jobs

DRAG_LIMIT_S, FILE_LIMIT_S = 0.8, 5.0


class Retimer(QObject):
    refused = Signal(str)

    def __init__(self, view: QWidget, document: Document) -> None:
        super().__init__(view)
        self.view, self.document = view, document
        self.job: Job | None = None
        document.undo_stack.indexChanged.connect(self._drop)
        document.opened.connect(self._drop)

    def move_task(self, task: str, arm: str, time_ms: float) -> None:
        if analysis := self.document.current:
            sequence = with_task_moved(analysis.problem, analysis.plan, task, Arm(arm), time_ms)
            if sequence is not None:
                self.time("Move task", sequence, analysis.plan.objective, DRAG_LIMIT_S)

    def time(self, text: str, sequence: Sequence, objective: Objective, limit_s: float = FILE_LIMIT_S) -> None:
        work = partial(
            run_in_worker_process,
            partial(background_jobs.time_sequence, self.document.problem(), sequence, objective, limit_s),
        )

        def finish(result: tuple[Plan, bool], error: Exception | None) -> None:
            self._drop()
            if error:
                self.refused.emit(f"That order cannot be run.\n{explained(error)}")
            else:
                self.document.set_plan(text, result[0])
                self.document.notice.emit(
                    "Retimed." if result[1] else "Retimed. A slightly better timing of this order may exist."
                )

        self._drop()
        self.document.notice.emit("Timing the sequence…")
        self.view.setCursor(Qt.CursorShape.BusyCursor)
        self.job = Job(self, work, finish)

    def _drop(self) -> None:
        if self.job:
            self.job.abandon()
            self.job = None
            self.view.unsetCursor()
