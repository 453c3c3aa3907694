"""A list of sentences, each of which selects what it is about."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStyledItemDelegate, QStyleOptionViewItem

from frida_studio.planning.timeline import Phase
from frida_studio.ui.document.document import Document
from frida_studio.ui.widgets.theme import icon

MAX_ENTRIES = 200
SPACING_PX = 2


class _Wrapping(QStyledItemDelegate):
    """A delegate that measures entries with their spacing, or else Qt would cut off a line that only just wraps."""

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        narrower = QStyleOptionViewItem(option)
        narrower.rect = option.rect.adjusted(0, 0, -2 * SPACING_PX, 0)
        return super().sizeHint(narrower, index)


class Sentences(QListWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._targets: list[tuple[tuple[str, ...], tuple[Phase, ...]]] = []
        self.setWordWrap(True)
        self.setSpacing(SPACING_PX)
        self.setItemDelegate(_Wrapping(self))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.itemClicked.connect(self._select)
        self.itemActivated.connect(self._select)

    def start_over(self) -> None:
        self.clear()
        self._targets = []

    def add(
        self,
        text: str,
        subjects: Iterable[str] = (),
        icon_name: str = "",
        lit: tuple[Phase, ...] = (),
        bold: bool = False,
    ) -> None:
        if self.count() < MAX_ENTRIES:
            item, font = QListWidgetItem(text), self.font()
            font.setBold(bold)
            item.setFont(font)
            if icon_name:
                item.setIcon(icon(icon_name))
            self._targets.append((tuple(subjects), lit))
            self.addItem(item)

    def _select(self, item: QListWidgetItem) -> None:
        subjects, lit = self._targets[self.row(item)]
        self.document.select(subjects, lit)
        if lit:
            self.document.move_playhead(lit[0].end_ms - 1)
