"""A canvas that edits the document: what the top view, the 3D view and the graph share."""

from __future__ import annotations

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QMenu, QWidget

from frida_studio.model import StepKind
from frida_studio.model.edits import assembly
from frida_studio.planning.playback.rooms import reserved_rooms
from frida_studio.robot.frames import Box
from frida_studio.ui.document.document import Document, Edit
from frida_studio.ui.widgets.canvas import Canvas

ADDS_TO_SELECTION = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


class Editor(Canvas):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.menu = document, QMenu(self)
        document.opened.connect(self.fit)
        document.selection_changed.connect(self.update)

    def id_at(self, pixel: QPointF) -> str | None:
        raise NotImplementedError

    def edit(self, text: str, edit: Edit) -> None:
        """Apply an edit and take the keyboard focus, whichever button or menu asked for it."""
        self.setFocus()
        self.document.edit(text, edit, self)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers() & ADDS_TO_SELECTION
        if is_plain and (hit := self.id_at(event.position())):
            self.document.select([hit])
            self.document.name_wanted.emit(hit)
        else:
            self.mousePressEvent(event)

    def toggle(self, hit: str) -> None:
        selection = self.document.selection
        self.document.select([id for id in selection if id != hit] if hit in selection else [*selection, hit])

    def selected_rooms(self) -> list[Box]:
        """The room that the tasks of the selected parts and sub-assemblies reserve."""
        reach, current = self.document.reach, self.document.current
        return (
            reserved_rooms(reach.workload, self.document.selection, current.plan if current else None) if reach else []
        )

    def selection_with_stations(self) -> set[str]:
        """The selection, and the stations that hold a selected part or sub-assembly."""
        selection, analysis = set(self.document.selection), self.document.current
        return selection | {station for node, station in (analysis.kept_at if analysis else ()) if node in selection}

    def open_menu(self, event: QMouseEvent) -> None:
        if (hit := self.id_at(event.position())) and hit not in self.document.selection:
            self.document.select([hit])
        self.menu.popup(event.globalPosition().toPoint())


def add_step(document: Document, node_id: str, kind: StepKind, place: QWidget) -> None:
    """Add a step to a node, and put the focus in its name field."""
    if document.edit("Add step", lambda project: assembly.add_step(project, node_id, kind), place):
        document.name_wanted.emit(document.project.assembly.nodes[node_id].steps[-1].id)
