"""Drawing the cell from above, with the robot at the bottom: x runs up the screen and y to the left."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPalette, QPen, QPolygonF, QTransform

from frida_studio.formats.colours import ARM_COLOURS, DANGER, STATION_COLOURS, ink_on
from frida_studio.geometry.envelope import reach_outline
from frida_studio.model import Area, Arm, Point, Project, Station, StationKind
from frida_studio.ui.theme import faded
from frida_studio.ui.widgets import abbreviated

CENTRED = Qt.AlignmentFlag.AlignCenter
HOME_RADIUS_PX = 8


def on_page(point: Point) -> QPointF:
    return QPointF(-point[1], -point[0])


def in_cell(point: QPointF) -> Point:
    return -point.y(), -point.x()


def area_rect(area: Area) -> QRectF:
    return QRectF(-area.y - area.size_y / 2, -area.x - area.size_x / 2, area.size_y, area.size_x)


def own_frame(station: Station) -> QTransform:
    """From the station's own axes to the page."""
    return QTransform().translate(-station.y, -station.x).rotate(-station.rotation)


def own_rect(station: Station) -> QRectF:
    return QRectF(-station.size_y / 2, -station.size_x / 2, station.size_y, station.size_x)


def shape(project: Project, station: Station) -> QPolygonF:
    """On the page. A camera over a tray is drawn at the tray's corner, to leave the tray's label free."""
    if station.over is None:
        return own_frame(station).map(QPolygonF(own_rect(station)))
    tray = project.cell.by_id[station.over]
    radius = min(15, tray.size_x / 5, tray.size_y / 5)
    corner = own_frame(tray).map(own_rect(tray).topRight() + QPointF(-radius / 3, radius / 3))
    return QPolygonF(QRectF(corner.x() - radius, corner.y() - radius, 2 * radius, 2 * radius))


def in_drawing_order(project: Project) -> list[Station]:
    return sorted(project.cell.stations, key=lambda station: station.kind is StationKind.CAMERA)


def cell_extent(project: Project) -> QRectF:
    """The arms' reach in front of the robot, and all stations."""
    extent = QRectF()
    for setup in (project.robot[arm] for arm in Arm):
        shoulder = on_page(setup.shoulder)
        extent |= QRectF(shoulder.x() - setup.reach, shoulder.y() - setup.reach, 2 * setup.reach, setup.reach + 130)
    for station in project.cell.stations:
        extent |= shape(project, station).boundingRect()
    return extent


class CellArtist:
    """Draws in pixels, so that lines and text keep their size at any zoom."""

    def __init__(self, painter: QPainter, palette: QPalette, view: QTransform, project: Project) -> None:
        self.painter, self.palette, self.view, self.project = painter, palette, view, project
        self.zoom = view.m11()
        self.font = QFont(painter.font())
        self.font.setPointSizeF(painter.font().pointSizeF() * (0.85 if self.zoom < 0.8 else 1))
        self.bold = QFont(self.font)
        self.bold.setBold(True)
        self.metrics = QFontMetricsF(self.font)

    def pixel(self, point: Point) -> QPointF:
        return self.view.map(on_page(point))

    def backdrop(self, page: QRectF, with_scale: bool = True) -> None:
        painter, robot = self.painter, self.project.robot
        table = self.view.mapRect(area_rect(self.project.cell.table))
        painter.fillRect(page, self.palette.alternateBase())
        painter.fillRect(table, self.palette.base())
        self._grid(page, with_scale)
        painter.setPen(self.palette.mid().color())
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(table)
        for arm in Arm if not any(station.schematic for station in self.project.cell.stations) else ():
            painter.setPen(QPen(faded(ARM_COLOURS[arm], 0.6), 1))
            painter.setBrush(faded(ARM_COLOURS[arm], 0.11))
            painter.drawPolygon(
                QPolygonF([self.pixel(point) for point in reach_outline(robot, arm, self.project.sweeps_drawing)])
            )
        body = self.view.mapRect(area_rect(robot.body))
        painter.setPen(self.palette.mid().color())
        painter.setBrush(self.palette.midlight())
        painter.drawRoundedRect(body, 40 * self.zoom, 40 * self.zoom)
        painter.setPen(self.palette.placeholderText().color())
        painter.drawText(body.adjusted(0, 6, 0, 0), Qt.AlignmentFlag.AlignHCenter, "Robot")

    def _grid(self, page: QRectF, with_scale: bool) -> None:
        painter, seen = self.painter, self.view.inverted()[0].mapRect(page)
        step = next((step for step in (10, 20, 50, 100, 200, 500, 1000) if step * self.zoom >= 38), 2000)
        across = range(math.ceil(seen.left() / step) * step, math.floor(seen.right()) + 1, step)
        along = range(math.ceil(seen.top() / step) * step, math.floor(seen.bottom()) + 1, step)
        columns = {-at: round(self.view.map(QPointF(at, 0)).x()) + 0.5 for at in across}
        rows = {-at: round(self.view.map(QPointF(0, at)).y()) + 0.5 for at in along}
        painter.setPen(self.palette.midlight().color())
        painter.drawLines([QLineF(x, page.top(), x, page.bottom()) for x in columns.values()])
        painter.drawLines([QLineF(page.left(), y, page.right(), y) for y in rows.values()])
        painter.setFont(self.font)
        painter.setPen(self.palette.placeholderText().color())
        for y_mm, x in columns.items() if with_scale else ():
            if y_mm % (2 * step) == 0 and 50 < x < page.right() - 20:
                painter.drawText(QRectF(x - 30, page.top(), 60, 14), CENTRED, f"y {y_mm}")
        for x_mm, y in rows.items() if with_scale else ():
            if x_mm % (2 * step) == 0 and 16 < y < page.bottom() - 24:
                painter.drawText(QPointF(page.left() + 3, y - 2), f"x {x_mm}")

    def stations(self, stations: list[Station], selected: Collection[str] = ()) -> None:
        painter = self.painter
        for station in stations:
            outline, colour = self.view.map(shape(self.project, station)), STATION_COLOURS[station.kind]
            is_selected, is_round = station.id in selected, station.kind is StationKind.CAMERA
            painter.setPen(QPen(self.palette.highlight(), 2.5) if is_selected else QPen(QColor(colour).darker(140), 1))
            painter.setBrush(QBrush(faded(colour, 1 if station.over else 0.5)))
            if is_round:
                box = outline.boundingRect()
                painter.drawEllipse(box)
                painter.setBrush(QColor(ink_on(colour)))
                painter.drawEllipse(box.center(), box.width() / 8, box.width() / 8)
            else:
                painter.drawPolygon(outline)

    def labels(
        self, stations: list[Station], contents: Mapping[str, list[str]], reached: Mapping[Arm, Collection[str]]
    ) -> None:
        painter, line = self.painter, self.metrics.height()
        for station in (station for station in stations if not station.over):
            box = self.view.map(shape(self.project, station)).boundingRect()
            self._badges(box, [arm for arm in Arm if station.id in reached[arm]])
            if station.kind is StationKind.CAMERA:
                box = QRectF(box.center().x() - 30, box.top() - line, 60, line)
            room, held = box.width() + 4, ", ".join(contents.get(station.id, ()))
            lines = [(station.name, self.font), (held, self.bold)] if held else [(station.name, self.font)]
            if box.height() < 1.9 * line:
                lines = [(station.name, self.bold if held else self.font)]
            elif not held and self.metrics.horizontalAdvance(station.name) > room and not station.name[-1].isdigit():
                lines = [(words, self.font) for words in station.name.split(maxsplit=1)]
            painter.setPen(self.palette.text().color())
            for number, (text, font) in enumerate(lines):
                painter.setFont(font)
                middle = box.center().y() - 2 + 0.9 * line * (number - (len(lines) - 1) / 2)
                shortened = abbreviated(text, QFontMetricsF(font), room + 6 * number)
                painter.drawText(QRectF(box.center().x() - room, middle - line, 2 * room, 2 * line), CENTRED, shortened)

    def _badges(self, box: QRectF, arms: list[Arm]) -> None:
        """On the lower edge: a letter for each arm that reaches the station."""
        radius = max(2, min(6.5, box.width() / 5.5))
        marks = [(ARM_COLOURS[arm], arm[0].upper()) for arm in arms] or [(DANGER, "!")]
        for number, (colour, letter) in enumerate(marks):
            centre = QPointF(box.center().x() + (2 * number + 1 - len(marks)) * (radius + 0.5), box.bottom())
            self.disc(centre, radius, colour, letter)

    def disc(self, centre: QPointF, radius: float, colour: str, letter: str) -> None:
        painter = self.painter
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(centre, radius, radius)
        if radius >= 4.5:
            font = QFont(self.bold)
            font.setPixelSize(round(1.45 * radius))
            painter.setFont(font)
            painter.setPen(QColor(ink_on(colour)))
            painter.drawText(QRectF(centre.x() - 20, centre.y() - 20, 40, 40), CENTRED, letter)

    def homes(self, selected: Collection[str]) -> None:
        for arm in Arm if self.project.has_homes else ():
            centre, colour = self.pixel(self.project.robot[arm].home), QColor(ARM_COLOURS[arm])
            self.painter.setBrush(Qt.BrushStyle.NoBrush)
            self.painter.setPen(
                QPen(self.palette.highlight(), 2.5) if arm.home in selected else QPen(colour, 1.5, Qt.PenStyle.DotLine)
            )
            self.painter.drawEllipse(centre, HOME_RADIUS_PX + 3, HOME_RADIUS_PX + 3)
            self.painter.setFont(self.font)
            self.painter.setPen(self.palette.placeholderText().color())
            self.painter.drawText(QRectF(centre.x() - 40, centre.y() + 12, 80, 14), CENTRED, "Home")
