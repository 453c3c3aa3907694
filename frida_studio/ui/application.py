"""Starting the window, and what happens when something unexpected goes wrong in it."""

from __future__ import annotations

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from frida_studio.formats.project_file import Work
from frida_studio.solver import start_compiling
from frida_studio.solver.worker_process import warm_up
from frida_studio.ui.main_window import MainWindow
from frida_studio.ui.system.errors import explained
from frida_studio.ui.widgets import dialogs
from frida_studio.ui.widgets.theme import apply_theme, chosen_theme

SWITCH_INTERVAL_S = 0.0002
"""Python's thread switch interval. Each call from Qt waits this long for a busy thread, hundreds to a repaint."""


def run(work: Work | None, path: Path | None, solves: bool) -> None:
    window = start(work, path, solves)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    heartbeat = QTimer(window, interval=200)  # Python sees a signal only while it runs.
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
    QApplication.exec()


def start(work: Work | None, path: Path | None, solves: bool) -> MainWindow:
    gc.disable()  # What is made now is there to stay, so looking through it is time lost.
    if QApplication.instance() is None:
        QApplication(["frida-studio"])
    QApplication.setApplicationName(dialogs.TITLE)
    start_compiling()
    warm_up()
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    apply_theme(chosen_theme())
    window = MainWindow()
    sys.excepthook = lambda _kind, error, _trace: report_unexpected(window, error)
    if work:
        window.files.show(work, path)
    window.show()
    gc.freeze()  # A full collection over all that has been imported would stall the window.
    gc.enable()
    for news in (window.document.precomputation.compiling.progressed, window.document.precomputation.compiled):
        news.connect(_freeze_objects)

    def begin() -> None:
        if not window.files.offer_recovery() and solves:
            window.solve()

    QTimer.singleShot(0, window, begin)
    return window


def _freeze_objects(*_: object) -> None:
    """Exempt the compiled problems from garbage collection, as each full pass over them would stall the window.

    What is frozen is still freed once nothing refers to it.
    """
    gc.collect()
    gc.freeze()


def report_unexpected(window: MainWindow, error: BaseException) -> None:
    """Save the work, log the error and say so. One message is enough while the same fault repeats."""
    text = explained(error)
    if any(box.isVisible() for box in window.findChildren(QMessageBox)):
        return
    if window.files.recovery.save_now():
        text += f"\nA copy of your work is in {window.files.recovery.copy.path}."
    QTimer.singleShot(
        0, window, lambda: dialogs.tell(window, f"{text}\nSave your project, and restart if anything looks wrong.")
    )
