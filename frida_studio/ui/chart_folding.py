"""Folding the chart's dock to a strip while there is no plan to show."""

from __future__ import annotations

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow

from frida_studio.ui.document.document import Document
from frida_studio.ui.system.storage import preferences

USUAL_SHARE = 0.45
"""Of the window's height, until the user has given the chart another."""
STRIP_LINES = 4


class ChartFolder(QObject):
    """Keeps the chart low without a plan, and gives it its height back with one. An outdated plan is still shown."""

    def __init__(self, document: Document, window: QMainWindow, dock: QDockWidget) -> None:
        super().__init__(dock)
        self._document, self._window, self._dock = document, window, dock
        self._is_folded = False
        self._share = USUAL_SHARE
        for signal in (document.work_changed, dock.topLevelChanged, dock.dockLocationChanged):
            signal.connect(self._follow)

    def reset(self, share: float = USUAL_SHARE) -> None:
        self._share, self._is_folded = share, self._should_fold()
        self._resize()

    def restore(self) -> None:
        stored = str(preferences().value("chart percent", ""))
        self.reset(int(stored) / 100 if stored.isdecimal() else USUAL_SHARE)

    def store(self) -> None:
        self._note_height()
        preferences().setValue("chart percent", round(100 * self._share))

    def _is_alone_below(self) -> bool:
        """Folding must not squeeze a pane that the user has put beside the chart, or in a tab with it."""
        docks = (dock for dock in self._window.findChildren(QDockWidget) if not dock.isFloating())
        below = Qt.DockWidgetArea.BottomDockWidgetArea
        return [dock for dock in docks if self._window.dockWidgetArea(dock) == below] == [self._dock]

    def _should_fold(self) -> bool:
        return self._document.work.plan is None and self._is_alone_below()

    def _note_height(self) -> None:
        if not self._is_folded and self._dock.isVisible() and self._is_alone_below():
            self._share = self._dock.height() / self._window.height()

    def _follow(self) -> None:
        if self._should_fold() != self._is_folded:
            self._note_height()
            self.reset(self._share)

    def _resize(self) -> None:
        strip = STRIP_LINES * self._dock.fontMetrics().height()
        self._dock.widget().setMinimumHeight(strip if self._is_folded else 0)
        if self._is_alone_below():
            height = strip if self._is_folded else round(self._share * self._window.height())
            self._window.resizeDocks([self._dock], [height], Qt.Orientation.Vertical)
