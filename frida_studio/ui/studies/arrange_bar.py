"""The line over the cell that offers Arrange, follows it, and says what it has done."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QPushButton

from frida_studio.planning.words import seconds
from frida_studio.ui.studies.arranging import Arranger
from frida_studio.ui.widgets import dialogs
from frida_studio.ui.widgets.basic import label

OFFER = "The cell is empty. Arrange draws the stations that the product needs, and places them."
SEARCHING = "Arranging: looking for a layout that works…"
WAITING = "Arranging: waiting for the fast search to be compiled or loaded…"


class ArrangeBar(QFrame):
    def __init__(self, arranger: Arranger, start: Callable[[], object]) -> None:
        super().__init__()
        self.arranger, self.text, self.progress = arranger, label(wraps=True), QProgressBar(textVisible=False)
        self.start, self.stop, self.details, self.dismiss = map(QPushButton, ("Arrange", "Stop", "Details", "Close"))
        self._is_dismissed = False
        self.progress.setFixedWidth(110)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 3, 4, 3)
        layout.addWidget(self.text, 1)
        for widget in (self.progress, self.start, self.stop, self.details, self.dismiss):
            layout.addWidget(widget)
        self.start.clicked.connect(lambda: start())
        self.stop.clicked.connect(arranger.stop)
        self.details.clicked.connect(lambda: dialogs.tell(self, "\n".join(arranger.outcome.remarks), False))
        self.dismiss.clicked.connect(lambda: self._set_dismissed(True))
        arranger.started.connect(lambda: self._set_dismissed(False))
        for signal in (arranger.progressed, arranger.ended, arranger.document.work_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _set_dismissed(self, is_dismissed: bool) -> None:
        self._is_dismissed = is_dismissed
        self._refresh()

    def _refresh(self) -> None:
        arranger, project = self.arranger, self.arranger.document.project
        is_running, share = arranger.is_running, arranger.share
        has_result = not is_running and not self._is_dismissed and arranger.outcome.best is not None
        offers = not is_running and bool(project.assembly.parts) and not project.cell.stations
        self.text.setText(OFFER if offers else self._news())
        self.progress.setMaximum(0 if share is None else 100)
        self.progress.setValue(round(100 * (share or 0)))
        for widget, is_shown in (
            (self.progress, is_running),
            (self.start, offers),
            (self.stop, is_running),
            (self.details, has_result and bool(arranger.outcome.remarks)),
            (self.dismiss, has_result),
            (self, is_running or has_result or offers),
        ):
            widget.setVisible(is_shown)

    def _news(self) -> str:
        outcome, is_running = self.arranger.outcome, self.arranger.is_running
        if (best := outcome.best) is None or best.plan is None:
            return SEARCHING if self.arranger.has_begun else WAITING
        time = f"{best.plan.objective.time_name} {seconds(best.plan.per_product_ms)}"
        if best is outcome.trials[0]:
            return (
                f"Arranging: {time} as it stands…" if is_running else "No faster layout was found. Nothing has moved."
            )
        gain = "" if (percent := outcome.gain(best)) is None else f", {percent:.1f} % shorter"
        if is_running:
            return f"Arranging. Best so far: {time}{gain}."
        is_unmeasured = best.project.surveys != self.arranger.basis.project.surveys
        loss = " The measured times of their moves are dropped." * is_unmeasured
        return f"Arranged: {time}{gain}. {best.note}.{loss} Undo takes it back."
