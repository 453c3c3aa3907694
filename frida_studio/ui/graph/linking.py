"""Drawing a "before" link, by mouse or by keys: first one task is chosen, and then another."""

from __future__ import annotations

from dataclasses import dataclass, field

from PySide6.QtCore import QPointF, QRectF, Qt

from frida_studio.model import Link, Project
from frida_studio.model.edits.links import link_id, with_link
from frida_studio.planning.compiling.workload import action_names
from frida_studio.planning.explaining.diagnosis import link_refusal
from frida_studio.ui.graph.links import link_words

ARROWS = {
    Qt.Key.Key_Up: QPointF(0, -1),
    Qt.Key.Key_Down: QPointF(0, 1),
    Qt.Key.Key_Left: QPointF(-1, 0),
    Qt.Key.Key_Right: QPointF(1, 0),
}


def next_box(boxes: dict[str, QRectF], start: str | None, toward: QPointF) -> str | None:
    """The nearest box in a direction, in the same column or the next. Without a start, the top left one."""
    if start not in boxes:
        return min(boxes, key=lambda id: (boxes[id].left(), boxes[id].top()), default=None)
    ways = {id: box.center() - boxes[start].center() for id, box in boxes.items()}
    ahead = (id for id, way in ways.items() if QPointF.dotProduct(way, toward) > 1 and (toward.x() or abs(way.x()) < 1))
    return min(ahead, key=lambda id: (round(abs(ways[id].x())), abs(ways[id].y())), default=start)


def add_link(project: Project, first: str, second: str) -> tuple[Project, str]:
    link = Link(first=first, second=second)
    if refusal := link_refusal(project, link):
        raise ValueError(refusal)
    return with_link(project, link), link_id(link)


@dataclass
class Linking:
    project: Project
    at: str | None = None
    """The task under the mouse, or that the arrow keys have led to."""
    first: str | None = None
    _refusals: dict[Link, str | None] = field(default_factory=dict)

    @property
    def link(self) -> Link | None:
        return Link(first=self.first, second=self.at) if self.first and self.at and self.first != self.at else None

    @property
    def refusal(self) -> str | None:
        if (link := self.link) and link not in self._refusals:
            self._refusals[link] = link_refusal(self.project, link)
        return self._refusals[link] if link else None

    @property
    def words(self) -> str:
        if self.first is None:
            return "Drag from the earlier task to the later, or use the arrow keys and Enter. Escape cancels."
        if link := self.link:
            return self.refusal or link_words(self.project, link)
        return f"'{action_names(self.project)[self.first]}' before …"
