"""A modal progress dialog for a background job, such as reading a large sheet."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressDialog, QWidget

from frida_studio.errors import StoppedError
from frida_studio.ui.system.background import Job, Report
from frida_studio.ui.widgets.basic import label
from frida_studio.ui.widgets.dialogs import TITLE
from frida_studio.watch import Watch, stopped_by

UNSEEN_S = 0.06
"""Work that ends within this time shows no dialog."""

Result = TypeVar("Result")


def awaited(parent: QWidget, text: str, work: Callable[[Watch], Result], can_be_cancelled: bool = True) -> Result:
    """Run work behind a modal dialog, and return its result or raise its error. Cancel raises `StoppedError`."""
    outcome: list[tuple[Any, Exception | None]] = []
    has_ended = threading.Event()

    def run(stop: threading.Event, _: Report) -> None:
        try:
            outcome.append((work(stopped_by(stop)), None))
        except Exception as error:
            outcome.append((None, error))
        has_ended.set()

    dialog = QProgressDialog("", "Cancel", 0, 0, parent)
    dialog.reset()  # Or else it would show itself after a while.
    if not can_be_cancelled:
        dialog.setCancelButton(None)
    dialog.setWindowTitle(TITLE)
    dialog.setLabel(label(text))
    dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
    job = Job(parent, run, lambda *_: dialog.accept())
    is_done = has_ended.wait(UNSEEN_S) or dialog.exec() == QProgressDialog.DialogCode.Accepted
    while not (is_done or can_be_cancelled):
        is_done = dialog.exec() == QProgressDialog.DialogCode.Accepted
    job.abandon()
    dialog.deleteLater()
    result, error = outcome[0] if is_done else (None, StoppedError())
    if error:
        raise error
    return cast(Result, result)
