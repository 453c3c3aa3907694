"""Drawing the nodes and links of the assembly graph."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPalette, QPen

from frida_studio.formats.colours import BAR_COLOURS, DANGER, STATION_COLOURS, ink_on
from frida_studio.model import Action, Built, Node, Part, Project, StationKind, Step, StepKind, SubAssembly, Tool
from frida_studio.model.edits.building import turns
from frida_studio.planning.analysis.gantt.bars import BarKind
from frida_studio.ui.graph.layout import HEAD_HEIGHT, task_box
from frida_studio.ui.graph.links import short_time

STEP_COLOURS = {
    StepKind.PHOTO: BAR_COLOURS[BarKind.PHOTO],
    StepKind.PROCESS: BAR_COLOURS[BarKind.PROCESS],
    StepKind.FIXTURE: BAR_COLOURS[BarKind.FIXTURE_STEP],
    StepKind.PARK: STATION_COLOURS[StationKind.PARKING],
    StepKind.MACHINE: STATION_COLOURS[StationKind.MACHINE],
    StepKind.HAND_OVER: STATION_COLOURS[StationKind.MEETING],
}
_BUILT = {Built.IN_PLACE: "Built in place", Built.IN_HAND: "Built in the hand", Built.AT_OUTPUT: "Built at the output"}
LEFT_MIDDLE = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def out_port(box: QRectF) -> QPointF:
    return QPointF(box.right(), box.top() + HEAD_HEIGHT / 2)


def curve(start: QPointF, end: QPointF) -> QPainterPath:
    path, pull = QPainterPath(start), QPointF(max(16, abs(end.x() - start.x()) / 2), 0)
    path.cubicTo(start + pull, end - pull, end)
    return path


def subtitle(project: Project, node: Part | SubAssembly) -> str:
    pins = [f"{node.arm} arm"] * bool(node.arm) + [
        project.station_name(station) for station in [node.station] if station
    ]
    is_product = isinstance(node, SubAssembly) and node.id not in project.assembly.parents
    built = _BUILT.get(node.built) if isinstance(node, SubAssembly) else None
    tool = node.needs_tool if node.needs_tool and node.tool is Tool.GRIPPER else node.tool.capitalize()
    trays = f"{node.trays} trays" if isinstance(node, Part) and node.trays > 1 else ""
    if isinstance(node, SubAssembly) and node.built is Built.AT_OUTPUT:
        tool, is_product = "", False
    if tool == Tool.GRIPPER.capitalize() and (built or node.any_order or trays):
        tool = ""  # The usual goes first where room is short.
    words = [built, "Any order" * node.any_order, tool, trays, *pins, "to output" * is_product]
    return " · ".join(filter(None, words))


def _chip(node: Node, task: Action) -> tuple[str, str]:
    """The text and the colour of a task's row in its node."""
    if isinstance(task, Step):
        return f"then: {task.name}" if task.kind is StepKind.FIXTURE else task.name, STEP_COLOURS[task.kind]
    if task.id == node.place.id:
        return "Place", BAR_COLOURS[BarKind.PLACE]
    unloads = any(step.kind is StepKind.MACHINE and step.pick_again == task for step in node.steps)
    return "Pick" if task.id == node.pick.id else "Unload" if unloads else "Pick again", BAR_COLOURS[BarKind.PICK]


class GraphArtist:
    def __init__(self, painter: QPainter, palette: QPalette, project: Project) -> None:
        self.painter, self.palette, self.project = painter, palette, project
        self.small, self.title = QFont(painter.font()), QFont(painter.font())
        self.small.setPixelSize(11)
        self.title.setPixelSize(13)
        self.title.setBold(True)
        assembly = project.assembly
        self._turns = {
            node.id: str(number)
            for sub in assembly.sub_assemblies
            for number, turn in enumerate(turns(assembly, sub), start=1)
            for node in turn
        }

    def _text(self, box: QRectF, text: str, font: QFont, colour: QColor, align: Qt.AlignmentFlag = LEFT_MIDDLE) -> None:
        self.painter.setFont(font)
        self.painter.setPen(colour)
        self.painter.drawText(
            box,
            align,
            self.painter.fontMetrics().elidedText(
                " ".join(text.split()), Qt.TextElideMode.ElideRight, int(box.width())
            ),
        )

    def link(self, child: QRectF, parent: QRectF) -> None:
        end = QPointF(parent.left(), out_port(parent).y())
        self.painter.strokePath(curve(out_port(child), end), QPen(self.palette.placeholderText(), 1.3))

    def free_orders(self, boxes: dict[str, QRectF]) -> None:
        """Draw a band behind the nodes, or the copies of a part, that may be placed in any order."""
        assembly = self.project.assembly
        self.painter.setPen(QPen(self.palette.placeholderText(), 1, Qt.PenStyle.DotLine))
        self.painter.setBrush(self.palette.midlight())
        for turn in (turn for sub in assembly.sub_assemblies for turn in turns(assembly, sub)):
            if turn[0].any_order and (len(turn) > 1 or getattr(turn[0], "quantity", 1) > 1):
                band = boxes[turn[0].id] | boxes[turn[-1].id]
                self.painter.drawRoundedRect(band.adjusted(-5, -3, 12, 3), 7, 7)

    def _task(self, node: Node, task: Action, chip: QRectF) -> None:
        words, colour = _chip(node, task)
        notes = ["2 hands"] * task.supported + [f"+{short_time(task.then_wait_ms)}"] * bool(task.then_wait_ms)
        room, ink = chip.adjusted(4, 0, -2, 0), QColor(ink_on(colour))
        self.painter.fillRect(chip, QColor(colour))
        self._text(room, ", ".join(notes), self.small, ink, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        taken = self.painter.fontMetrics().horizontalAdvance(", ".join(notes))
        self._text(room.adjusted(0, 0, -taken, 0), words, self.small, ink)

    def node(
        self, node: Part | SubAssembly, box: QRectF, tasks: list[Action], outline: QPen | None, has_problem: bool
    ) -> None:
        painter, palette = self.painter, self.palette
        painter.setPen(outline or QPen(palette.mid(), 1))
        painter.setBrush(palette.button())
        painter.drawRoundedRect(box, 5, 5)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(STATION_COLOURS[StationKind.TRAY if isinstance(node, Part) else StationKind.FIXTURE]))
        painter.drawRoundedRect(QRectF(box.left() + 3, box.top() + 4, 4, box.height() - 8), 2, 2)
        text = QRectF(box.left() + 12, box.top() + 3, box.width() - 24, 17)
        count = f"{node.quantity} × " if isinstance(node, Part) and node.quantity > 1 else ""
        self._text(text, count + node.name, self.title, palette.text().color())
        self._text(text.translated(0, 15), subtitle(self.project, node), self.small, palette.placeholderText().color())
        for number, task in enumerate(tasks):
            self._task(node, task, task_box(box, number))
        self._dot(out_port(box), palette.base().color(), self._turns.get(node.id, ""), palette.text().color())
        if has_problem:
            self._dot(box.topLeft() + QPointF(2, 2), QColor(DANGER), "!", QColor("white"))

    def _dot(self, centre: QPointF, fill: QColor, text: str, ink: QColor) -> None:
        radius = 8 if text else 4
        self.painter.setPen(QPen(self.palette.placeholderText(), 1))
        self.painter.setBrush(fill)
        self.painter.drawEllipse(centre, radius, radius)
        self._text(QRectF(centre.x() - 12, centre.y() - 8, 24, 16), text, self.small, ink, Qt.AlignmentFlag.AlignCenter)
