"""Drawing the arms over the cell: their footprints, what they hold, and lit-up shared space."""

from __future__ import annotations

import shapely
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPen, QPolygonF
from shapely.geometry.base import BaseGeometry

from frida_studio.formats.colours import ARM_COLOURS, DANGER, ink_on
from frida_studio.geometry.footprints import radius
from frida_studio.model import Arm, Point
from frida_studio.ui.cell.drawing import CENTRED, HOME_RADIUS_PX, CellArtist
from frida_studio.ui.theme import faded


def draw_arm(artist: CellArtist, arm: Arm, hand: Point, held: list[str]) -> None:
    painter, project, colour = artist.painter, artist.project, ARM_COLOURS[arm]
    shoulder, tip = artist.pixel(project.robot[arm].shoulder), artist.pixel(hand)
    strokes = [(2 * radius(project.robot) * artist.zoom, 0.22)] * project.sweeps_drawing + [
        (max(3, 14 * artist.zoom), 0.85)
    ]
    for width, opacity in strokes:
        painter.setPen(QPen(faded(colour, opacity), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
        painter.drawLine(shoulder, tip)
    artist.disc(shoulder, 4, colour, "")
    artist.disc(tip, HOME_RADIUS_PX, colour, arm[0].upper())
    painter.setFont(artist.font)
    for number, name in enumerate(held):
        text = artist.metrics.elidedText(" ".join(name.split()), Qt.TextElideMode.ElideRight, 110)
        box = QRectF(0, 0, artist.metrics.horizontalAdvance(text) + 8, artist.metrics.height() + 1)
        box.moveCenter(tip - QPointF(0, 2 * HOME_RADIUS_PX + 1 + number * (box.height() + 1)))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(box, 3, 3)
        painter.setPen(QColor(ink_on(colour)))
        painter.drawText(box, CENTRED, text)


def draw_space(artist: CellArtist, space: BaseGeometry, holder: Arm | None) -> None:
    """Without a single holder, it is a collision."""
    path, colour = QPainterPath(), ARM_COLOURS[holder] if holder else DANGER
    for polygon in shapely.get_parts(space):
        if isinstance(polygon, shapely.Polygon) and not polygon.is_empty:
            path.addPolygon(QPolygonF([artist.pixel((x, y)) for x, y in polygon.exterior.coords]))
    artist.painter.fillPath(path, faded(colour, 0.4))
    artist.painter.setPen(QPen(QColor(colour), 2.5))
    artist.painter.setBrush(QBrush() if holder else QBrush(QColor(colour), Qt.BrushStyle.DiagCrossPattern))
    artist.painter.drawPath(path)
