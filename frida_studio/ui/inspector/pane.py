"""Shows the form that suits the selection."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea

from frida_studio.model import Arm
from frida_studio.ui.document import Document
from frida_studio.ui.inspector.form import Form
from frida_studio.ui.inspector.node import fill_node
from frida_studio.ui.inspector.robot import fill_project
from frida_studio.ui.inspector.station import fill_home, fill_station


class Inspector(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__(widgetResizable=True)
        self.document = document
        self.form: Form | None = None
        self._built_for: tuple[object, ...] = ()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumSize(QSize(290, 100))
        document.selection_changed.connect(self._show)
        document.project_changed.connect(self._show)
        self._show()

    def _shape(self) -> tuple[object, ...]:
        """What decides a form's fields. While it holds, only the values are refreshed, and the focus stays."""
        project, selection = self.document.project, self.document.selection
        if selection and (node := project.assembly.nodes.get(selection[0])):
            return (
                selection[0],
                type(node),
                [(action.id, getattr(action, "kind", "")) for action in node.actions],
                node.id in project.assembly.parents,
            )
        if selection and (station := project.cell.by_id.get(selection[0])):
            return selection, station.kind, station.over is None, station.schematic
        return selection, project.cell.collisions

    def _show(self) -> None:
        if (shape := self._shape()) != self._built_for or self.form is None:
            scrolled = self.verticalScrollBar().value() if shape[:1] == self._built_for[:1] else 0
            self._built_for = shape
            if self.form:
                self.form.retire()
                self.takeWidget().setParent(self)
            self.form = self._build()
            self.form.refresh()
            self.setWidget(self.form)
            self.verticalScrollBar().setValue(scrolled)
        else:
            self.form.refresh()

    def _build(self) -> Form:
        form, project, selection = Form(self.document), self.document.project, self.document.selection
        if not selection:
            fill_project(form)
        elif node := project.assembly.nodes.get(selection[0]):
            fill_node(form, node)
        elif len(selection) > 1:
            form.heading(f"{len(selection)} stations")
            form.note(lambda _: "Drag them together, or right-click to duplicate, rotate, align or delete them.")
        elif station := project.cell.by_id.get(selection[0]):
            fill_station(form, station)
        else:
            fill_home(form, next(arm for arm in Arm if arm.home == selection[0]))
        return form
