"""A small picture of a layout, for before and after."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from frida_studio.geometry.reach import reached_stations
from frida_studio.model import Project
from frida_studio.ui.canvas import Canvas
from frida_studio.ui.cell.drawing import CellArtist, cell_extent, in_drawing_order


class LayoutPicture(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.project, self.caption = Project(), ""

    def show_layout(self, project: Project, caption: str) -> None:
        self.project, self.caption = project, caption
        self.fit()

    def extent(self) -> QRectF:
        return cell_extent(self.project)

    def draw(self, painter: QPainter) -> None:
        artist, stations = CellArtist(painter, self.palette(), self.view, self.project), in_drawing_order(self.project)
        artist.backdrop(QRectF(self.rect()), with_scale=False)
        artist.stations(stations)
        artist.labels(stations, {}, reached_stations(self.project))
        painter.setFont(self.font())
        painter.setPen(self.palette().text().color())
        painter.drawText(QPointF(6, self.fontMetrics().height()), self.caption)
