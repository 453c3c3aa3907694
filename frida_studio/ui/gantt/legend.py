"""The chart's legend, with the kinds of bar that are in it."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from frida_studio.formats.colours import product_colour
from frida_studio.planning.analysis.gantt.bars import BarKind
from frida_studio.planning.analysis.in_work import product_name
from frida_studio.ui.gantt.drawing import paint_bar
from frida_studio.ui.widgets.axes import smaller

CHAIN = "Critical chain"
SWATCH, GAP = 12, 10


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.entries: list[str] = []
        self.setFont(smaller(self.font()))
        self.show_entries([])

    def show_entries(self, entries: list[str], products: Iterable[int] = ()) -> None:
        self._stripes = {product_name(number): product_colour(number) for number in products}
        self.entries = [*entries, *self._stripes]
        self._lay_out()

    def _lay_out(self) -> None:
        places = self._places()
        self.setFixedHeight(int(places[-1].y()) + self.fontMetrics().height() + 3 if places else 0)
        self.update()

    def _places(self) -> list[QPointF]:
        places, x, y, metrics = list[QPointF](), 8, 2, self.fontMetrics()
        for entry in self.entries:
            width = SWATCH + 4 + metrics.horizontalAdvance(entry)
            if x + width > self.width() and places:
                x, y = 8, y + metrics.height() + 1
            places.append(QPointF(x, y))
            x += width + GAP
        return places

    def paint(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), self.palette().base())
        painter.setFont(self.font())
        metrics = self.fontMetrics()
        for entry, place in zip(self.entries, self._places(), strict=True):
            height = {CHAIN: 2.5, BarKind.TRAVEL: 4}.get(entry, 5 if entry in self._stripes else 10)
            swatch = QRectF(place.x(), place.y() + (metrics.height() - height) / 2, SWATCH, height)
            if isinstance(entry, BarKind):
                paint_bar(painter, entry, swatch, self.palette())
            elif entry in self._stripes:
                painter.fillRect(swatch, QColor(self._stripes[entry]))
            else:
                painter.fillRect(swatch, self.palette().text())
            painter.setPen(self.palette().text().color())
            painter.drawText(place + QPointF(SWATCH + 4, metrics.ascent()), str(entry))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint(painter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()
