"""Axes in plain QPainter. The plots that the window starts with use these, as pyqtgraph is slow to load."""

from __future__ import annotations

import math

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPalette, QTransform

TICK_PX = 4


def smaller(font: QFont, share: float = 0.9) -> QFont:
    result = QFont(font)
    result.setPointSizeF(share * font.pointSizeF())
    return result


def frame_of(shown: QRectF, pixels: QRectF) -> QTransform:
    """The transform from a plot's own units to pixels. A negative height makes y run upward."""
    across, down = pixels.width() / shown.width(), pixels.height() / shown.height()
    return QTransform(across, 0, 0, down, pixels.left() - shown.left() * across, pixels.top() - shown.top() * down)


def ticks(low: float, high: float, most: float) -> list[float]:
    """Round values for an axis, about `most` of them at the most."""
    rough = (high - low) / max(1, most)
    power = 10 ** math.floor(math.log10(rough))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= rough)
    return [round(number * step, 6) for number in range(math.ceil(low / step), math.floor(high / step) + 1)]


def paint_axes(
    painter: QPainter, palette: QPalette, frame: QTransform, pixels: QRectF, rows: list[tuple[float, str]]
) -> None:
    """Paint the axes: seconds along the bottom, and the labels of `rows` on the left."""
    metrics, shown = QFontMetricsF(painter.font()), frame.inverted()[0].mapRect(pixels)
    times = ticks(shown.left(), shown.right(), pixels.width() / metrics.horizontalAdvance("0000 s   "))
    xs = [frame.map(QPointF(time_s, 0)).x() for time_s in times]
    painter.setPen(palette.mid().color())
    painter.drawLines([QLineF(pixels.bottomLeft(), corner) for corner in (pixels.topLeft(), pixels.bottomRight())])
    painter.drawLines([QLineF(x, pixels.bottom(), x, pixels.bottom() + TICK_PX) for x in xs])
    painter.setPen(palette.text().color())
    for x, time_s in zip(xs, times, strict=True):
        width = metrics.horizontalAdvance(text := f"{time_s:g} s")
        if x + width / 2 < pixels.right() + 8:
            painter.drawText(QPointF(x - width / 2, pixels.bottom() + TICK_PX + metrics.ascent() - 1), text)
    for y, text in rows:
        baseline = frame.map(QPointF(0, y)).y() + metrics.capHeight() / 2
        painter.drawText(QPointF(pixels.left() - TICK_PX - metrics.horizontalAdvance(text), baseline), text)
