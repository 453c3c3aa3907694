"""The line that offers real arms to a project that is planned in the top view."""

from __future__ import annotations

import hashlib

from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from frida_studio.model import CollisionMode
from frida_studio.planning.compiling.real_arms import MAX_STATIONS
from frida_studio.ui.document.document import Document
from frida_studio.ui.system.storage import preferences
from frida_studio.ui.widgets.basic import label, tip

OFFER = "This project is planned in the top view. Real arms also allow for heights, joint limits and obstacles."
CONSEQUENCE = "Reach and travel times change, so solve again afterwards. Undo takes it back"
MAX_REMEMBERED = 200


class RealArmsOffer(QFrame):
    """A bar that offers real arms the first time that a top-view project is opened. It can be ignored."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.accept, self.decline = QPushButton("Use real arms"), QPushButton("Keep as it is")
        self.accept.setToolTip(tip(CONSEQUENCE))
        self.decline.setToolTip(tip("You can switch at any time under Edit ▸ Robot and project"))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 3, 4, 3)
        layout.addWidget(label(OFFER, wraps=True), 1)
        layout.addWidget(self.accept)
        layout.addWidget(self.decline)
        self.accept.clicked.connect(self._switch)
        self.decline.clicked.connect(self.hide)
        document.opened.connect(self._consider)
        document.project_changed.connect(lambda: self.hide() if document.project.has_real_arms else None)
        self.hide()

    def _consider(self) -> None:
        project, path = self.document.project, self.document.path
        key = hashlib.sha256(ascii(str(path.resolve()) if path else project.name).encode()).hexdigest()[:12]
        offered = str(preferences().value("offered real arms", "")).split()
        is_due = project.could_have_real_arms and len(project.cell.stations) <= MAX_STATIONS and key not in offered
        self.setVisible(is_due)
        if is_due:
            preferences().setValue("offered real arms", " ".join([*offered, key][-MAX_REMEMBERED:]))

    def _switch(self) -> None:
        self.document.edit(
            "Use real arms", lambda project: project.changed(cell=project.cell.changed(collisions=CollisionMode.ARMS))
        )
        self.document.notice.emit(f"The project now has real arms. {CONSEQUENCE}.")
