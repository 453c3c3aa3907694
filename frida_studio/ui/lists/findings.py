"""What limits the plan: the findings, each arm's time, and the waits by their cause."""

from __future__ import annotations

from PySide6.QtCore import QTimer
from PySide6.QtGui import QPaintEvent

from frida_studio.model import Arm
from frida_studio.planning.analysis.findings import findings
from frida_studio.planning.analysis.summary import time_sources
from frida_studio.planning.analysis.waiting.waits import waits_by_station
from frida_studio.planning.timeline import Activity
from frida_studio.planning.words import seconds
from frida_studio.ui.document.document import Document
from frida_studio.ui.lists.sentences import Sentences


class Findings(Sentences):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._is_stale = True
        document.plan_changed.connect(self._outdate)

    def _outdate(self) -> None:
        """Mark the list as stale. Behind another tab, it is refilled only when it is next painted."""
        self.start_over()
        self._is_stale = True
        if not self.visibleRegion().isEmpty():
            self._fill()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._is_stale:
            QTimer.singleShot(0, self, self._fill)
        super().paintEvent(event)

    def _fill(self) -> None:
        self._is_stale = False
        self.start_over()
        analysis, project = self.document.current, self.document.project
        if analysis is None or analysis.faults:
            self.add("Solve, to see here what limits the cycle time.")
            return
        self.add(f"{analysis.products_per_hour:.1f} products per hour", bold=True)
        for finding in findings(analysis):
            self.add(finding.text, finding.subjects)
        self.add("Each arm's time", bold=True)
        for arm in Arm:
            self.add(
                f"{arm.capitalize()}: "
                + ", ".join(f"{each} {seconds(analysis.spent_ms(arm, each))}" for each in Activity)
            )
        self.add(time_sources(project, analysis))
        for station, waits in waits_by_station(analysis.waits):
            self.add(
                f"Waits because of {project.station_name(station)}: {seconds(waits.total())}", [station], bold=True
            )
            for wait, _ in waits.most_common():
                cause = wait.main_cause(station)
                self.add(wait.text, [station], lit=(cause.phase,) if cause else ())
