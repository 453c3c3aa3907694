"""A red note that says why an edit was refused, shown where the user tried it."""

from __future__ import annotations

from PySide6.QtCore import QPoint, QRect, QSize, Qt, QTimer
from PySide6.QtWidgets import QAbstractItemView, QLabel, QWidget

from frida_studio.ui.document.document import Document
from frida_studio.ui.widgets.canvas import Canvas

SHOWN_MS = 10_000
WIDEST_PX, GAP_PX = 340, 4
STYLE = "background: #B3141A; color: white; border-radius: 5px; padding: 5px 8px"


class Callout(QLabel):
    """The note about a refused edit. It takes neither focus nor clicks, and closes on the next edit or selection."""

    def __init__(self, document: Document, text: str, place: QWidget) -> None:
        super().__init__(place.window())
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(True)
        self.setStyleSheet(STYLE)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._position_at(place)
        self.show()
        for signal in (document.project_changed, document.refused, document.selection_changed):
            signal.connect(self.close)
        QTimer.singleShot(SHOWN_MS, self, self.close)

    def _position_at(self, place: QWidget) -> None:
        """Position the note below the widget's active spot or, without room there, above it."""
        self.ensurePolished()
        room, spot = place.window().rect().adjusted(GAP_PX, GAP_PX, -GAP_PX, -GAP_PX), _spot(place)
        spot.moveTopLeft(place.mapTo(place.window(), spot.topLeft()))
        width = min(WIDEST_PX, room.width(), self.fontMetrics().horizontalAdvance(self.text()) + 30)
        box = QRect(QPoint(), QSize(width, self.heightForWidth(width)))
        box.moveLeft(max(room.left(), min(spot.center().x() - width // 2, room.right() - width)))
        box.moveTop(spot.bottom() + GAP_PX)
        if box.bottom() > room.bottom():
            box.moveBottom(min(room.bottom(), spot.top() - GAP_PX))
        self.setGeometry(box)


def _spot(place: QWidget) -> QRect:
    if isinstance(place, Canvas):
        return QRect(place.last_spot(), QSize(1, 1)).adjusted(0, -12, 0, 12)
    if isinstance(place, QAbstractItemView):
        return place.visualRect(place.currentIndex()).translated(place.viewport().pos())
    return place.rect()
