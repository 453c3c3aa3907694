"""What every export from the window shares, and pictures of views."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QPoint, QRect, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from frida_studio.errors import InputError, NoPlanError, StoppedError
from frida_studio.formats.atomic import write_file
from frida_studio.ui.document.document import Document
from frida_studio.ui.widgets import dialogs

PICTURE_KINDS = "PNG image (*.png);;SVG drawing (*.svg)"
PNG_SCALE = 2


def save_with(parent: QWidget, document: Document, path: Path | None, write: Callable[[Path], None]) -> bool:
    """Call `write` and report the outcome. Without a path, as from a cancelled file chooser, do nothing."""
    if path is None:
        return False
    try:
        write(path)
    except StoppedError:
        document.notice.emit("Nothing has been saved.")
        return False
    except (InputError, NoPlanError) as error:
        dialogs.tell(parent, str(error))
        return False
    document.notice.emit(f"Saved {path}")
    return True


def list_separator() -> str:
    """The CSV separator that Excel expects on this computer."""
    return ";" if QLocale.system().decimalPoint() == "," else ","


def write_picture(path: Path, size: QSize, paint: Callable[[QPainter], None], dots_per_inch: int) -> None:
    """Save a painted view as SVG if the file's name says so, or else as PNG."""
    data = QBuffer()
    data.open(QBuffer.OpenModeFlag.WriteOnly)
    if path.suffix.lower() == ".svg":
        drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        drawing.setOutputDevice(data)
        drawing.setResolution(dots_per_inch)
        drawing.setSize(size)
        drawing.setViewBox(QRect(QPoint(), size))
        drawing.setTitle(dialogs.TITLE)
        with QPainter(drawing) as painter:
            paint(painter)
    else:
        image = QImage(size * PNG_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(PNG_SCALE)
        with QPainter(image) as painter:
            paint(painter)
        image.save(data, "PNG")  # type: ignore[call-overload]
    write_file(path, bytes(data.data().data()))
