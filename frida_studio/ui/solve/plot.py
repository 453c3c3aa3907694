"""The best plan and the lower bound over the time of a solve, against the reference."""

from __future__ import annotations

from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from frida_studio.formats.colours import BAR_COLOURS
from frida_studio.planning.analysis.gantt.bars import BarKind
from frida_studio.ui.widgets.axes import frame_of, paint_axes, smaller, ticks
from frida_studio.ui.widgets.theme import ACCENT_COLOUR

BOUND_COLOUR, REFERENCE_COLOUR = BAR_COLOURS[BarKind.FIXTURE_STEP], BAR_COLOURS[BarKind.PROCESS]
PADDING = 0.05

ProgressPoint = tuple[float, float, float]
"""The time, the best plan's value and the bound, all in seconds."""


class ProgressPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.steps: list[ProgressPoint] = []
        self.reference_s: float | None = None
        self.setFont(smaller(self.font()))
        self.setMinimumHeight(70)
        self.bound_name = ""
        self.show_steps([], None)

    def show_steps(self, steps: list[ProgressPoint], reference_s: float | None, is_estimated: bool = False) -> None:
        """`is_estimated` says that the bound is about the search's estimates, as on real arms."""
        self.steps, self.reference_s = steps, reference_s
        self.bound_name = "bound on the estimates" if is_estimated else "lower bound"
        caveat = ". The true motion may be faster or slower than the estimates" * is_estimated
        self.setToolTip(f"The best plan's time and the {self.bound_name}, against the time since Solve{caveat}")
        self.update()

    def _shown(self) -> QRectF:
        """The range of times and values that is plotted. A first plan far above the best is cut off."""
        steps = self.steps
        tops = [(1.08 if steps else 1.2) * self.reference_s] if self.reference_s else []
        tops += [min(steps[0][1], 1.4 * steps[-1][1])] if steps else []
        top = max(tops, default=0) or 100
        bottom = min(0.9 * top, *(min(step[1:]) for step in steps)) if steps else 0
        margin = PADDING * (top - bottom)
        return QRectF(0, top + margin, (1 + PADDING) * max(1, steps[-1][0] if steps else 1), bottom - top - 2 * margin)

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, shown = self.fontMetrics(), self._shown()
        values = ticks(shown.bottom(), shown.top(), self.height() / (2 * metrics.height()))
        rows = [(value, f"{value:g}") for value in values]
        left = max((metrics.horizontalAdvance(text) for _, text in rows), default=0) + 10
        pixels = QRectF(self.rect()).adjusted(left, 6, -8, -metrics.height() - 5)
        frame = frame_of(shown, pixels)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            paint_axes(painter, self.palette(), frame, pixels, rows)
            painter.setClipRect(pixels.adjusted(0, -6, 0, 0))
            if self.reference_s:
                y = frame.map(QPointF(0, self.reference_s)).y()
                painter.setPen(QPen(QColor(REFERENCE_COLOUR), 1.5, Qt.PenStyle.DashLine))
                painter.drawLine(QLineF(pixels.left(), y, pixels.right(), y))
                painter.drawText(QPointF(pixels.left() + 0.3 * pixels.width(), y - 3), "reference")
            for column, name, colour in ((2, self.bound_name, BOUND_COLOUR), (1, "best", ACCENT_COLOUR)) * bool(
                self.steps
            ):
                points = [frame.map(QPointF(step[0], step[column])) for step in self.steps]
                corners = [at for one, other in pairwise(points) for at in (one, QPointF(other.x(), one.y()), other)]
                painter.setPen(QPen(QColor(colour), 2))
                painter.drawPolyline(corners)
                below_best = frame.map(QPointF(0, self.steps[-1][1])).y() + metrics.ascent() + 2
                is_roomy = points[-1].y() - below_best > metrics.height() + 4
                below_both = max(points[-1].y(), below_best) + metrics.ascent() + 2
                y = below_best if column == 1 else points[-1].y() - 4 if is_roomy else below_both
                corner = QPointF(points[-1].x() - metrics.horizontalAdvance(name) - 3, y)
                painter.fillRect(QRectF(metrics.tightBoundingRect(name)).translated(corner), self.palette().base())
                painter.drawText(corner, name)
