"""The window's side of the process that renders. A slow or faulty driver can neither stall nor crash the window."""

from __future__ import annotations

import pickle
import time

from PySide6.QtCore import QObject, QProcess, QProcessEnvironment, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QImage

from frida_studio import child_processes
from frida_studio.ui.system.errors import log_error
from frida_studio.ui.view3d.shot import NO_OPENGL, PICTURE_HEAD, Shot

RENDERING = "frida_studio.ui.view3d.rendering"
WITHOUT_OPENGL = "There is no 3D view, as this display has no OpenGL. The top view shows the arms' true outlines."
BROKEN = "The 3D view has stopped, perhaps from a graphics driver fault. The top view shows the arms' true outlines."
NEXT_PIECE_MS, AT_REST_MS = 2, 150
QUICK_S = 0.02
"""If a full-quality picture takes longer than this, motion is shown in coarse pictures."""


def platform() -> str:
    return QGuiApplication.platformName()


class Renderer(QObject):
    """The handle of the rendering process, which starts with the first shot and renders one at a time."""

    rendered = Signal(QImage)
    failed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.failure = WITHOUT_OPENGL if platform() in ("offscreen", "minimal") else ""
        """Why there are no pictures."""
        self.is_busy = False
        self.process: QProcess | None = None
        self._shot: Shot | None = None
        self._sent_at, self._is_slow, self._is_waiting = 0.0, False, False
        self._in_motion = QTimer(self, singleShot=True, interval=AT_REST_MS)
        self._in_motion.timeout.connect(self._refine)

    @property
    def is_at_rest(self) -> bool:
        """Whether the last shot has been rendered in full quality."""
        return not self.is_busy and not (self._shot and self._shot.is_coarse)

    def render(self, shot: Shot) -> None:
        self._shot = shot._replace(is_coarse=self._is_slow and self._in_motion.isActive())
        self.is_busy, self._sent_at = True, time.perf_counter()
        self._in_motion.stop()
        (self.process or self._start()).write(pickle.dumps(self._shot))

    def _refine(self) -> None:
        if self._shot and self._shot.is_coarse and not self.failure:
            self.render(self._shot)

    def _start(self) -> QProcess:
        self.process = process = QProcess(self)
        environment = QProcessEnvironment()
        for name, value in child_processes.environment().items():
            environment.insert(name, value)
        environment.insert("QT_QPA_PLATFORM", platform())
        environment.insert("QT_MAC_DISABLE_FOREGROUND_APPLICATION_TRANSFORM", "1")  # No second icon in the Dock.
        environment.insert("OPENBLAS_NUM_THREADS", "1")
        process.setProcessEnvironment(environment)
        process.readyReadStandardOutput.connect(self._read)
        process.finished.connect(self._give_up)
        process.errorOccurred.connect(self._note_error)
        program, *arguments = child_processes.command(RENDERING)
        process.start(program, arguments)
        return process

    def _read(self) -> None:
        process = self.process
        if process is None or self._is_waiting or process.bytesAvailable() < PICTURE_HEAD.size:
            return
        width, height = PICTURE_HEAD.unpack(process.peek(PICTURE_HEAD.size).data())
        size = PICTURE_HEAD.size + 4 * width * height
        # A pipe holds a small piece of a picture, and the event loop may repaint the chart between any two.
        while process.bytesAvailable() < size:
            if not self._gets_more(process):
                return
        pixels = process.read(size).data()[PICTURE_HEAD.size :]
        if self._shot and not self._shot.is_coarse:
            self._is_slow = time.perf_counter() - self._sent_at > QUICK_S
        self.is_busy = False
        self._in_motion.start()
        self.rendered.emit(QImage(pixels, width, height, QImage.Format.Format_RGB32).copy())

    def _gets_more(self, process: QProcess) -> bool:
        """Wait briefly for more of the picture. Qt signals from within the wait, and `_read` must not re-enter."""
        self._is_waiting = True
        has_more = process.waitForReadyRead(NEXT_PIECE_MS)
        self._is_waiting = False
        return has_more

    def _note_error(self, error: QProcess.ProcessError) -> None:
        if error is QProcess.ProcessError.FailedToStart:
            self._give_up()

    def _give_up(self, status: int = 0) -> None:
        if self.process and status != NO_OPENGL:
            said = bytes(self.process.readAllStandardError().data()).decode(errors="replace")
            log_error(ChildProcessError(f"The 3D view's process ended with status {status}. {said}"))
        self.failure, self.is_busy = WITHOUT_OPENGL if status == NO_OPENGL else BROKEN, False
        self.failed.emit()

    def stop(self) -> None:
        process, self.process, self._shot, self.is_busy = self.process, None, None, False
        if process:
            process.blockSignals(True)
            process.kill()
            process.waitForFinished()
            process.deleteLater()
