"""A canvas that edits the document: what the cell editor and the graph editor share."""

from __future__ import annotations

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QMenu

from frida_studio.ui.canvas import Canvas
from frida_studio.ui.document import Document

ADDS_TO_SELECTION = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


class Editor(Canvas):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.menu = document, QMenu(self)
        document.opened.connect(self.fit)
        document.selection_changed.connect(self.update)

    def id_at(self, pixel: QPointF) -> str | None:
        raise NotImplementedError

    def toggle(self, hit: str) -> None:
        selection = self.document.selection
        self.document.select([id for id in selection if id != hit] if hit in selection else [*selection, hit])

    def open_menu(self, event: QMouseEvent) -> None:
        if (hit := self.id_at(event.position())) and hit not in self.document.selection:
            self.document.select([hit])
        self.menu.popup(event.globalPosition().toPoint())
