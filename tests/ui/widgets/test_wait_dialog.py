import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from frida_studio.errors import InputError, StoppedError
from frida_studio.ui.widgets.wait_dialog import awaited


def held_until_cancel(she, can_be_cancelled):
    """The work ends only after the window's own thread has got round to closing the dialog."""
    gate = threading.Event()

    def close():
        QApplication.activeModalWidget().close()
        if not can_be_cancelled:
            gate.set()

    QTimer.singleShot(0, close)
    try:
        return awaited(she.window, "Reading…", lambda _: gate.wait(60) and "read", can_be_cancelled)
    finally:
        gate.set()


def test_slow_work_can_be_cancelled(she):
    with pytest.raises(StoppedError):
        held_until_cancel(she, can_be_cancelled=True)


def test_work_that_cannot_be_cancelled_is_waited_for(she):
    assert held_until_cancel(she, can_be_cancelled=False) == "read"


def test_the_works_error_reaches_the_caller(she):
    def work(watch):
        raise InputError("times.csv, row 3")

    with pytest.raises(InputError, match="row 3"):
        awaited(she.window, "Reading…", work)
