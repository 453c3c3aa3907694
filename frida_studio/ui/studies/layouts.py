"""A small picture of a layout, for before and after."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from frida_studio.model import Project
from frida_studio.motion.reach import real_reach
from frida_studio.motion.scene import scene_of
from frida_studio.planning.analysis.cell.reach import Letters, Shades, letters_of, real_letters, shades_of
from frida_studio.ui.cell.drawing import CellArtist, cell_extent, in_drawing_order
from frida_studio.ui.widgets.canvas import Canvas


class LayoutPicture(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.project, self.caption = Project(), ""
        self.shades: Shades = {}
        self.letters: Letters | None = None

    def show_layout(self, project: Project, caption: str, real_shades: Shades) -> None:
        """Show a project's layout. The reach of real arms is shown only if it has been computed already."""
        self.project, self.caption, self.shades = project, caption, real_shades
        if project.has_real_arms:
            reach = real_reach.known(scene_of(project))
            self.letters = real_letters(reach) if reach else None
        else:
            self.shades, self.letters = shades_of(project), letters_of(project)
        self.fit()

    def extent(self) -> QRectF:
        return cell_extent(self.project)

    def draw(self, painter: QPainter) -> None:
        artist, things = CellArtist(painter, self.palette(), self.view, self.project), in_drawing_order(self.project)
        artist.backdrop(QRectF(self.rect()), self.shades, with_scale=False)
        artist.things(things)
        artist.labels(things, {}, self.letters)
        painter.setFont(self.font())
        painter.setPen(self.palette().text().color())
        painter.drawText(QPointF(6, self.fontMetrics().height()), self.caption)
