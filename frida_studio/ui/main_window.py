"""The main window, which only puts the views together."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from frida_studio.studies import Study
from frida_studio.ui import dialogs
from frida_studio.ui.background import end_all_jobs
from frida_studio.ui.cell.pane import CellPane
from frida_studio.ui.commands import Commands
from frida_studio.ui.document import Document
from frida_studio.ui.export.rapid import RapidDialog
from frida_studio.ui.files import Files
from frida_studio.ui.gantt.pane import ChartPane
from frida_studio.ui.graph.pane import GraphPane
from frida_studio.ui.inspector.pane import Inspector
from frida_studio.ui.lists.findings import Findings
from frida_studio.ui.lists.problems import Problems
from frida_studio.ui.reference import ReferenceKeeper
from frida_studio.ui.solve.controls import AdvancedSettings
from frida_studio.ui.solve.pane import SolvePane
from frida_studio.ui.solve.session import SolveSession
from frida_studio.ui.storage import preferences
from frida_studio.ui.studies.dialog import StudyDialog
from frida_studio.ui.theme import icon
from frida_studio.ui.times.pane import TimesPane
from frida_studio.ui.widgets import finish_typing

LAYOUT_VERSION = 1
NOTICE_MS = 10_000
Area = Qt.DockWidgetArea
ACROSS, DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = document = Document(self)
        self.files = Files(self, document)
        self.session = SolveSession(document)
        self.reference = ReferenceKeeper(document)
        self.cell = CellPane(document)
        self.graph = GraphPane(document)
        self.times = TimesPane(document)
        self.chart = ChartPane(document)
        self.inspector, self.progress = Inspector(document), SolvePane(self.session)
        self.problems, self.findings = Problems(document), Findings(document)
        self.study_dialogs: dict[Study, StudyDialog] = {}
        panes = {"Assembly": self.graph, "Times": self.times, "Chart": self.chart, "Inspector": self.inspector}
        panes |= {"Problems": self.problems, "Solve": self.progress, "Findings": self.findings}
        self.docks = {title: self._dock(title, pane) for title, pane in panes.items()}
        self.problems.windowTitleChanged.connect(self.docks["Problems"].setWindowTitle)
        self.docks["Problems"].setWindowTitle(self.problems.windowTitle())
        self.setCentralWidget(self.cell)
        self.commands = Commands(self)
        self.setWindowIcon(icon("application"))
        self.setAcceptDrops(True)
        self.setDockNestingEnabled(True)
        self.setTabPosition(Area.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        self.statusBar()
        self._restore()
        document.notice.connect(lambda text: self.statusBar().showMessage(" ".join(text.split()), NOTICE_MS))
        document.opened.connect(lambda: self.docks["Problems"].raise_() if document.issues else None)
        document.work_changed.connect(self._show_title)
        document.undo_stack.cleanChanged.connect(self._show_title)
        for signal in (self.session.failed, self.chart.retimer.refused):
            signal.connect(lambda text: dialogs.tell(self, text))
        self._show_title()

    def _dock(self, title: str, pane: QWidget) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setWidget(pane)
        return dock

    def arrange(self) -> None:
        docks = self.docks
        for dock in docks.values():
            dock.setFloating(False)
            self.removeDockWidget(dock)
        for area, first, second in (
            (Area.RightDockWidgetArea, "Assembly", "Inspector"),
            (Area.BottomDockWidgetArea, "Chart", "Problems"),
        ):
            self.addDockWidget(area, docks[first])
            self.addDockWidget(area, docks[second], ACROSS)
        for below, above in (("Assembly", "Times"), ("Problems", "Solve"), ("Solve", "Findings")):
            self.tabifyDockWidget(docks[below], docks[above])
        for dock in docks.values():
            dock.show()
        side = max(300, self.width() // 5)
        widths = {
            "Assembly": (self.width() - side) * 43 // 100,
            "Inspector": side,
            "Chart": self.width() - side,
            "Problems": side,
        }
        self.resizeDocks([docks[title] for title in widths], list(widths.values()), ACROSS)
        self.resizeDocks([docks["Chart"]], [self.height() * 45 // 100], DOWN)
        docks["Assembly"].raise_()
        docks["Problems"].raise_()

    def _restore(self) -> None:
        geometry, layout = (preferences().value(key) for key in ("geometry", "layout"))
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(self.screen().availableSize().boundedTo(QSize(1600, 950)))
        self.arrange()
        if isinstance(layout, QByteArray):
            self.restoreState(layout, LAYOUT_VERSION)

    def _show_title(self) -> None:
        path, name = self.document.path, " ".join(self.document.project.name.split())
        title = f"{name} ({path.name})" if path else name
        self.setWindowTitle(f"{title.replace('[*]', '[*][*]')}[*] – FRIDA Studio")
        self.setWindowModified(not self.document.undo_stack.isClean())

    def bring_up(self, title: str) -> None:
        self.docks[title].show()
        self.docks[title].raise_()

    def solve(self) -> None:
        if self.document.can_be_planned:
            self.bring_up("Solve")
            self.session.start()
        else:
            self.bring_up("Problems")
            self.document.notice.emit(f"There is no plan yet. {self.document.issues[0].message}")

    def edit_project(self) -> None:
        self.document.select(())
        self.bring_up("Inspector")

    @cached_property
    def rapid_dialog(self) -> RapidDialog:
        return RapidDialog(self, self.document)

    @cached_property
    def advanced_dialog(self) -> AdvancedSettings:
        return AdvancedSettings(self, self.document)

    def open_study(self, study: Study) -> None:
        if study not in self.study_dialogs:
            self.study_dialogs[study] = StudyDialog(self, self.document, study)
        self.study_dialogs[study].show()
        self.study_dialogs[study].raise_()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasUrls() and all(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls()]
        event.acceptProposedAction()
        # A question asked during the drop would hold up the program that the files came from.
        QTimer.singleShot(0, self, lambda: self.files.open(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        finish_typing()
        if not self.files.may_close():
            event.ignore()
            return
        self.session.abandon()
        self.reference.rest()
        end_all_jobs(self)
        self.files.recovery.discard()
        preferences().setValue("geometry", self.saveGeometry())
        preferences().setValue("layout", self.saveState(LAYOUT_VERSION))
