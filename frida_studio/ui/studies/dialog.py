"""Running a study in the background, and applying the row that the user chooses."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import partial
from itertools import zip_longest

import pyqtgraph as pg
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QHeaderView,
    QProgressBar,
    QPushButton,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from frida_studio.errors import NoPlanError
from frida_studio.formats.project_file import Work
from frida_studio.planning.words import seconds
from frida_studio.studies import LAYOUT, Study
from frida_studio.studies.effort import compared_objective
from frida_studio.studies.outcome import TITLES, Outcome
from frida_studio.studies.running import Begun, News, run_study
from frida_studio.studies.trial import Trial
from frida_studio.ui.document.document import Document
from frida_studio.ui.studies.applying import change_in_period, why_stale
from frida_studio.ui.studies.layouts import LayoutPicture
from frida_studio.ui.system.background import Job
from frida_studio.ui.system.errors import explained
from frida_studio.ui.widgets import dialogs
from frida_studio.ui.widgets.basic import label, stack, tip
from frida_studio.ui.widgets.plots import Plot
from frida_studio.ui.widgets.theme import ACCENT_COLOUR

SERIES_STYLES = ((ACCENT_COLOUR, "o", 12), ("#E69F00", "s", 6))
"""Colour, symbol and its size. Where two series are equal, the first still shows around the second."""


class StudyDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, study: Study) -> None:
        super().__init__(parent)
        self.document, self.study = document, study
        self.outcome = Outcome()
        self.counts_work = False
        """Whether the limit is one of work, with which a study repeats exactly."""
        self.job: Job | None = None
        self._basis = Work()
        """What the study started from."""
        self._applied: list[Trial] = []
        self._started: float | None = None
        self.setWindowTitle(f"Study: {study.title}")
        self.time_limit = QSpinBox(minimum=1, maximum=86_400, value=60, suffix=" s")
        self.time_limit.setToolTip("Seconds for the whole study")
        self.start, self.stop, self.apply = (
            QPushButton(text, autoDefault=False) for text in ("Start", "Stop", "Apply this row")
        )
        self.progress, self.note = QProgressBar(maximum=100, value=0), label(study.caveat, wraps=True, quiet=True)
        self.verdict = label(wraps=True)
        self.table, self.plot = QTableWidget(0, len(TITLES)), Plot(study.x_title, "")
        self.table.setHorizontalHeaderLabels(TITLES)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.legend = self.plot.addLegend(offset=(10, 4))
        self.lines = [
            self.plot.plot(
                pen=pg.mkPen(colour, width=2), symbol=symbol, symbolBrush=colour, symbolPen=None, symbolSize=size
            )
            for colour, symbol, size in SERIES_STYLES
        ]
        self.pictures = [LayoutPicture(), LayoutPicture()] if study is LAYOUT else []
        if study is not LAYOUT:
            self.plot.getPlotItem().getAxis("bottom").setTickSpacing(levels=[(1, 0)])
        self._arrange()
        self.start.clicked.connect(self._start)
        self.stop.clicked.connect(lambda: self.job and self.job.stop.set())
        self.apply.clicked.connect(self._apply)
        self.finished.connect(self.stop.click)
        self.table.itemSelectionChanged.connect(self._refresh)
        document.work_changed.connect(self._refresh)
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
        layout = stack(self, self.note, self.verdict, margin=8)
        layout.insertLayout(0, controls)
        layout.addLayout(grid, 1)
        self.resize(1020, 620 if self.pictures else 480)

    def _forget(self) -> None:
        if self.job:
            self.job.abandon()
        self.job, self.outcome, self._started = None, Outcome(), None
        self.table.setRowCount(0)
        self.progress.setValue(0)
        self._plot()
        self._refresh()

    def _start(self) -> None:
        self._forget()
        self._basis = basis = self.document.work
        self._applied = []
        work = partial(run_study, self.study, basis, self.time_limit.value(), self.counts_work)
        self.job = Job(self, work, self._finish, self._take)
        self.progress.setFormat("Waiting for the fast search to be compiled…")
        self._refresh()

    def _take(self, reports: list[News]) -> None:
        for report in reports:
            if isinstance(report, Begun):
                self._started = time.monotonic()
            self.progress.setFormat(report if isinstance(report, str) else "%p%")
        if outcomes := [report for report in reports if isinstance(report, Outcome)]:
            self._show(outcomes[-1])
        if self._started:
            self.progress.setValue(min(99, int(100 * (time.monotonic() - self._started) / self.time_limit.value())))

    def _show(self, outcome: Outcome) -> None:
        """Show the study's rows. The selection follows the best one, unless the user has chosen another."""
        chosen = self._chosen()
        kept = chosen.label if chosen and chosen is not self.outcome.best else None
        self.outcome = outcome
        with QSignalBlocker(self.table):
            self.table.setRowCount(len(outcome.trials))
            for row, trial in enumerate(outcome.trials):
                for column, text in enumerate(outcome.shown(trial)):
                    item = QTableWidgetItem(text)
                    item.setToolTip(tip(text))
                    self.table.setItem(row, column, item)
            if selected := next((trial for trial in outcome.trials if trial.label == kept), outcome.best):
                self.table.selectRow(outcome.trials.index(selected))
        for column in range(len(TITLES) - 1):
            self.table.resizeColumnToContents(column)
        self._plot()
        self._refresh()

    def _finish(self, _: None, error: Exception | None) -> None:
        was_stopped, self.job = self.job is not None and self.job.stop.is_set(), None
        self.progress.resetFormat()
        self.progress.setValue(self.progress.value() if was_stopped or error else 100)
        self._refresh()
        if error and not (was_stopped and isinstance(error, NoPlanError)):
            dialogs.tell(self, explained(error))

    def _plot(self) -> None:
        names = list(dict.fromkeys(trial.series for trial in self.outcome.trials if trial.series))
        self.legend.clear()
        for line, name in zip_longest(self.lines, names):
            points = [
                (trial.x, trial.plan.period_ms / 1000)
                for trial in self.outcome.trials
                if trial.series == name and trial.plan
            ]
            line.setData([x for x, _ in points], [y for _, y in points])
            if name and len(names) > 1:
                self.legend.addItem(line, name)
        self.plot.follow_palette()

    def _chosen(self) -> Trial | None:
        rows = self.table.selectionModel().selectedRows()
        return self.outcome.trials[rows[0].row()] if rows and rows[0].row() < len(self.outcome.trials) else None

    def _refresh(self) -> None:
        chosen, is_running = self._chosen(), self.job is not None
        stale = why_stale(self.document, self._basis, self._applied, self.outcome)
        change = change_in_period(self.document, self.outcome, chosen)
        objective = compared_objective(self._basis if is_running or self.outcome.trials else self.document.work)
        self.plot.set_y_title(f"{objective.time_name.capitalize()} (s)")
        self.start.setEnabled(not is_running)
        self.time_limit.setEnabled(not is_running)
        self.stop.setEnabled(is_running)
        self.apply.setEnabled(change is not None and not stale)
        self.apply.setText("Apply, though slower" if change and change.is_slower else "Apply this row")
        self.apply.setToolTip(tip(change.text) if change else "")
        self.verdict.setText(stale or " ".join(self.outcome.remarks))
        self.verdict.setVisible(bool(self.verdict.text()))
        for picture, title, trial in zip(
            self.pictures, ("Before", "After"), (next(iter(self.outcome.trials), None), chosen), strict=False
        ):
            caption = f"{title}: {seconds(trial.plan.period_ms)}" if trial and trial.plan else title
            picture.show_layout(
                trial.project if trial else self.document.project, caption, self.document.precomputation.shades
            )

    def _apply(self) -> None:
        trial = self._chosen()
        if trial and (change := change_in_period(self.document, self.outcome, trial)):
            self._applied.append(trial)
            self.document.change("Apply study", replace(self.document.work, project=trial.project, plan=trial.plan))
            self.document.notice.emit(f"Applied: {trial.label}. {change.text} Undo takes it back.")
