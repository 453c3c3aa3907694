"""Running a study in the background, and applying the row that she likes."""

from __future__ import annotations

import threading
import time
from dataclasses import replace
from itertools import zip_longest

import pyqtgraph as pg
from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from frida_studio.errors import NoPlanError
from frida_studio.model import Project
from frida_studio.planning.words import seconds
from frida_studio.solver import wait_for_annealer
from frida_studio.studies import LAYOUT, Study
from frida_studio.studies.trial import TITLES, Trial, shortest, shown
from frida_studio.ui import dialogs
from frida_studio.ui.background import Job, Report
from frida_studio.ui.document import Document
from frida_studio.ui.errors import explained
from frida_studio.ui.plots import Plot
from frida_studio.ui.studies.layouts import LayoutPicture
from frida_studio.ui.widgets import label, stack, tip

SERIES_STYLES = (("#2F8FE0", "o"), ("#E69F00", "s"))


class StudyDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, study: Study) -> None:
        super().__init__(parent)
        self.document, self.study = document, study
        self.trials: list[Trial] = []
        self.job: Job | None = None
        self._basis: list[Project] = []
        """What the project may be for a row to be applied without undoing her later edits."""
        self._started: float | None = None
        self.setWindowTitle(f"Study: {study.title}")
        self.time_limit = QSpinBox(minimum=1, maximum=86_400, value=60, suffix=" s")
        self.time_limit.setToolTip("Seconds for the whole study")
        self.start, self.stop, self.apply = (
            QPushButton(text, autoDefault=False) for text in ("Start", "Stop", "Apply this row")
        )
        self.progress, self.note = QProgressBar(maximum=100, value=0), label(study.caveat, wraps=True, quiet=True)
        self.table, self.plot = QTableWidget(0, len(TITLES)), Plot(study.x_title, "Period (s)")
        self.table.setHorizontalHeaderLabels(TITLES)
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.legend = self.plot.addLegend(offset=(10, 4))
        self.lines = [
            self.plot.plot(
                pen=pg.mkPen(colour, width=2), symbol=symbol, symbolBrush=colour, symbolPen=None, symbolSize=8
            )
            for colour, symbol in SERIES_STYLES
        ]
        self.pictures = [LayoutPicture(), LayoutPicture()] if study is LAYOUT else []
        self._arrange()
        self.start.clicked.connect(self._start)
        self.stop.clicked.connect(lambda: self.job and self.job.stop.set())
        self.apply.clicked.connect(self._apply)
        self.finished.connect(self.stop.click)
        self.table.itemSelectionChanged.connect(self._refresh)
        document.project_changed.connect(self._refresh)
        document.opened.connect(self._forget)
        self._refresh()

    def _arrange(self) -> None:
        controls, grid = QHBoxLayout(), QGridLayout()
        for widget in (label("Time limit"), self.time_limit, self.start, self.stop, self.progress, self.apply):
            controls.addWidget(widget)
        for number, view in enumerate(list[QWidget]([self.table, self.plot, *self.pictures])):
            grid.addWidget(view, number // 2, number % 2)
            grid.setRowStretch(number // 2, 1 + number // 2)
            grid.setColumnStretch(number % 2, 1)
        self.table.setMinimumWidth(500)
        layout = stack(self, self.note, margin=8)
        layout.insertLayout(0, controls)
        layout.addLayout(grid, 1)
        self.resize(1020, 620 if self.pictures else 480)

    def _forget(self) -> None:
        if self.job:
            self.job.abandon()
        self.job, self.trials, self._started = None, [], None
        self.table.setRowCount(0)
        self.progress.setValue(0)
        self._plot()
        self._refresh()

    def _start(self) -> None:
        self._forget()
        project, limit_s, run = self.document.project, self.time_limit.value(), self.study.run
        self._basis = [project]

        def work(stop: threading.Event, report: Report) -> None:
            wait_for_annealer(stop.is_set)
            report(time.monotonic())
            for trial in run(project, limit_s, stop):
                report(trial)

        self.job = Job(self, work, self._finish, self._take)
        self.progress.setFormat("Waiting for the fast search to be compiled…")
        self._refresh()

    def _take(self, reports: list[Trial | float]) -> None:
        for report in reports:
            if not isinstance(report, Trial):
                self._started = report
                self.progress.resetFormat()
                continue
            self.trials.append(report)
            self.table.setRowCount(len(self.trials))
            for column, text in enumerate(shown(self.trials, report)):
                item = QTableWidgetItem(text)
                item.setToolTip(tip(text))
                self.table.setItem(len(self.trials) - 1, column, item)
            if best := shortest(self.trials):
                self.table.selectRow(self.trials.index(best))
        if reports:
            for column in range(len(TITLES) - 1):
                self.table.resizeColumnToContents(column)
            self._plot()
        if self._started:
            self.progress.setValue(min(99, int(100 * (time.monotonic() - self._started) / self.time_limit.value())))

    def _finish(self, _: None, error: Exception | None) -> None:
        was_stopped, self.job = self.job is not None and self.job.stop.is_set(), None
        self.progress.setValue(self.progress.value() if was_stopped or error else 100)
        self._refresh()
        if error and not (was_stopped and isinstance(error, NoPlanError)):
            dialogs.tell(self, explained(error))

    def _plot(self) -> None:
        names = list(dict.fromkeys(trial.series for trial in self.trials if trial.series))
        self.legend.clear()
        for line, name in zip_longest(self.lines, names):
            points = [
                (trial.x, trial.plan.period_ms / 1000) for trial in self.trials if trial.series == name and trial.plan
            ]
            line.setData([x for x, _ in points], [y for _, y in points])
            if name and len(names) > 1:
                self.legend.addItem(line, name)
        self.plot.follow_palette()

    def _chosen(self) -> Trial | None:
        rows = self.table.selectionModel().selectedRows()
        return self.trials[rows[0].row()] if rows and rows[0].row() < len(self.trials) else None

    def _refresh(self) -> None:
        chosen, is_running = self._chosen(), self.job is not None
        is_overtaken = bool(self.trials) and self.document.project not in self._basis
        self.start.setEnabled(not is_running)
        self.time_limit.setEnabled(not is_running)
        self.stop.setEnabled(is_running)
        self.apply.setEnabled(chosen is not None and chosen.plan is not None and not is_overtaken)
        self.note.setText(
            "The project has changed since this study. Start it again." if is_overtaken else self.study.caveat
        )
        for picture, title, trial in zip(
            self.pictures, ("Before", "After"), (next(iter(self.trials), None), chosen), strict=False
        ):
            caption = f"{title}: {seconds(trial.plan.period_ms)}" if trial and trial.plan else title
            picture.show_layout(trial.project if trial else self.document.project, caption)

    def _apply(self) -> None:
        if trial := self._chosen():
            self._basis.append(trial.project)
            self.document.change("Apply study", replace(self.document.work, project=trial.project, plan=trial.plan))
            self.document.notice.emit(f"Applied: {trial.label}. Undo takes it back.")
