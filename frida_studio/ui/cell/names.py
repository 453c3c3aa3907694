"""Finding room beside a station or an obstacle for a name that does not fit on it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QRegion

from frida_studio.ui.widgets.basic import abbreviated

WIDTHS_IN_LINES = (9, 4.5)
"""How wide a name may be, in line heights. It is cut to the second only if the first finds no room."""
GAP_PX, BADGE_PX = 3, 7


def places_beside(
    names: Mapping[str, str], boxes: Mapping[str, QRectF], taken: Iterable[QRectF], metrics: QFontMetricsF
) -> dict[str, tuple[QRectF, str]]:
    """By id, a place and a text that cover nothing that is taken and no other name. Some names may get none."""
    covered, places = QRegion(), {}
    for box in taken:
        covered += box.toRect()
    for id, name in names.items():
        for place, text in _candidates(name, boxes[id], metrics):
            if not covered.intersects(place.toRect().adjusted(-2, 1, 2, -1)):
                places[id] = place, text
                covered += place.toRect()
                break
    return places


def _candidates(name: str, box: QRectF, metrics: QFontMetricsF) -> Iterator[tuple[QRectF, str]]:
    """Above the box, below its reach letters, to its right and to its left."""
    height = metrics.height()
    for text in dict.fromkeys(abbreviated(name, metrics, lines * height) for lines in WIDTHS_IN_LINES):
        width = metrics.horizontalAdvance(text)
        centred, level = box.center().x() - width / 2, box.center().y() - height / 2
        for x, y in (
            (centred, box.top() - height - 1),
            (centred, box.bottom() + BADGE_PX),
            (box.right() + GAP_PX, level),
            (box.left() - GAP_PX - width, level),
        ):
            yield QRectF(x, y, width, height), text
