"""The chart's bars and their labels. They are painted in pixels, so that text and lines keep their size at any zoom."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPalette, QPen, QTransform

from frida_studio.formats.colours import BAR_COLOURS, BAR_EXTENTS, ink_on, product_colour
from frida_studio.model import Arm
from frida_studio.planning.analysis.gantt.bars import Bar, BarKind, arm_lane
from frida_studio.planning.analysis.gantt.captions import TASKS, Caption, captions
from frida_studio.ui.widgets.axes import smaller
from frida_studio.ui.widgets.theme import faded

NEIGHBOUR_OPACITY, OUTDATED_OPACITY = 0.22, 0.35
WINDOWS = (BarKind.LEFT_WINDOW, BarKind.RIGHT_WINDOW)
BESIDE_THE_ARMS = (BarKind.HELD, BarKind.RUN, BarKind.CURE, BarKind.LIMIT)
FEWEST_LETTERS = 3
PRODUCT_STRIPE_PX, PRODUCT_BAND_PX = 5, 7
ARM_LANES = tuple(map(arm_lane, Arm))
CAPTION_FONT_SHARE = 0.88
SLIM_TASK, SLIM_TRAVEL = 0.34, 0.1
"""Heights of bars between captions, as shares of the lane's."""
UNLABELLED = (BarKind.TRAVEL, BarKind.COLLISION)


@dataclass(eq=False)
class ChartContent:
    """All that the chart shows. Its x is in seconds, and its y runs down in heights of an arm's lane."""

    bars: list[Bar] = field(default_factory=list)
    lanes: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The top and the height of each lane."""
    repeating: int = 0
    """How many of the bars, from the first, are repeated faded in the cycles before and after."""
    period_ms: int = 0
    is_outdated: bool = False
    title: str = ""

    def box(self, bar: Bar, offset_ms: int = 0) -> QRectF:
        (top, height), (upper, lower) = self.lanes[bar.lane], BAR_EXTENTS[bar.kind]
        return QRectF(
            (bar.begin_ms + offset_ms) / 1000,
            top + upper * height,
            (bar.end_ms - bar.begin_ms) / 1000,
            (lower - upper) * height,
        )

    def bar_at(self, point: QPointF) -> Bar | None:
        def hit(bar: Bar) -> bool:
            top, height = self.lanes[bar.lane]
            is_level = (
                top <= point.y() < top + height
                if bar.kind is BarKind.TRAVEL
                else self.box(bar).top() <= point.y() < self.box(bar).bottom()
            )
            return is_level and bar.begin_ms <= 1000 * point.x() < bar.end_ms

        return next(filter(hit, reversed(self.bars)), None)


def paint_bar(painter: QPainter, kind: BarKind, box: QRectF, palette: QPalette) -> None:
    """Paint one bar: a wait hollow, the use of shared space pale, and a collision hatched and edged in red."""
    colour = QColor(BAR_COLOURS[kind])
    if kind is BarKind.WAIT:
        painter.setPen(QPen(colour, 1, Qt.PenStyle.DashLine))
        painter.setBrush(palette.base())
        painter.drawRect(box.adjusted(0.5, 0.5, -0.5, -0.5))
    elif kind is BarKind.COLLISION:
        painter.fillRect(box, faded(colour, 0.55))
        painter.setPen(QPen(colour, 2.5))
        painter.setBrush(QBrush(colour, Qt.BrushStyle.DiagCrossPattern))
        painter.drawRect(box)
    else:
        painter.fillRect(box, faded(colour, 0.8) if kind in WINDOWS else colour)


def _slim_height(bar: Bar) -> float:
    return SLIM_TRAVEL if bar.kind is BarKind.TRAVEL else SLIM_TASK


def _label_lines(bar: Bar, metrics: QFontMetricsF, room: QRectF) -> list[str]:
    """A bar's label in one or two lines. Where room is short, what its colour already says is left out."""
    if metrics.horizontalAdvance(bar.label) <= room.width() or bar.kind in (*WINDOWS, *BESIDE_THE_ARMS):
        return [bar.label]
    has_two_lines = room.height() >= 1.6 * metrics.height()
    if bar.kind is BarKind.WAIT:
        how_long, _, why = bar.label.partition(": ")
        if metrics.horizontalAdvance(how_long) > room.width():
            return ["waits", how_long.removeprefix("waits ")][not has_two_lines :]
        if has_two_lines:
            return [how_long, why]
        return [bar.label if metrics.horizontalAdvance(how_long) < room.width() / 2 else how_long]
    verb, _, rest = bar.label.partition(" ")
    if bar.kind in (BarKind.PROCESS, BarKind.FIXTURE_STEP, BarKind.HOLD):
        return [verb, rest] if has_two_lines else [verb]
    return ["Photo" if bar.kind is BarKind.PHOTO else verb, rest] if has_two_lines else [rest]


class BarsArtist:
    def __init__(self, font: QFont) -> None:
        self.font, self.content = font, ChartContent()
        self._metrics, self.caption_font = QFontMetricsF(font), smaller(font, CAPTION_FONT_SHARE)
        self.captions: list[Caption] = []
        """The names above and below narrow bars. If there are any, they take two thirds of each arm's lane."""
        self._captioned_for: tuple[object, ...] = ()
        self.marked: set[Bar] = set()
        self.shows_chain = True

    def paint(self, painter: QPainter, frame: QTransform, seen: QRectF, palette: QPalette) -> None:
        """Paint the bars. `frame` maps chart coordinates to pixels, and `seen` is the visible rectangle."""
        content = self.content
        painter.setFont(self.font)
        for top, height in list(content.lanes.values())[1::2]:
            lane = frame.mapRect(QRectF(0, top, 1, height))
            painter.fillRect(QRectF(seen.left(), lane.top(), seen.width(), lane.height()), palette.alternateBase())
        self._lay_out_captions(frame, seen)
        painter.setOpacity(NEIGHBOUR_OPACITY)
        for cycles in (-2, -1, 1, 2) if not content.is_outdated else ():
            for bar in content.bars[: content.repeating]:
                if (box := self._pixels(frame, bar, cycles)).intersects(seen):
                    paint_bar(painter, bar.kind, box, palette)
        painter.setOpacity(OUTDATED_OPACITY if content.is_outdated else 1)
        for bar in content.bars:
            if (box := self._pixels(frame, bar)).intersects(seen):
                self._paint_labelled(painter, bar, box, seen, palette)
        self._paint_captions(painter, frame, seen, palette)
        self._paint_marks(painter, frame, seen, palette)

    def _lay_out_captions(self, frame: QTransform, seen: QRectF) -> None:
        if self._captioned_for == (self.content, frame, seen):
            return
        self._captioned_for, metrics = (self.content, QTransform(frame), seen), QFontMetricsF(self.caption_font)
        scale, shift = frame.m11() / 1000, frame.dx() - seen.left()
        tasks = (bar for bar in self.content.bars if bar.lane in ARM_LANES)
        is_tall_enough = abs(frame.m22()) / 3 >= metrics.capHeight()
        measure = cache(lambda text: metrics.horizontalAdvance(text))  # Wrapped itself, Qt would load all its help.
        self.captions = captions(tasks, lambda ms: ms * scale + shift, seen.width(), measure) if is_tall_enough else []

    def _pixels(self, frame: QTransform, bar: Bar, cycles: int = 0) -> QRectF:
        box = self.content.box(bar, cycles * self.content.period_ms)
        if self.captions and bar.lane in ARM_LANES:
            box = QRectF(box.left(), box.center().y() - _slim_height(bar) / 2, box.width(), _slim_height(bar))
        return frame.mapRect(box)

    def _paint_captions(self, painter: QPainter, frame: QTransform, seen: QRectF, palette: QPalette) -> None:
        painter.setFont(self.caption_font)
        height = QFontMetricsF(self.caption_font).capHeight()
        painter.setPen(palette.text().color())
        for caption in self.captions:
            box, x = self._pixels(frame, caption.bar), seen.left() + caption.x
            top = box.top() - height - 2.5 if caption.is_above else box.bottom()
            painter.fillRect(QRectF(x, top, 1.5, height + 3), QColor(BAR_COLOURS[caption.bar.kind]))
            painter.drawText(QPointF(x + 3, top + height + 3 * (not caption.is_above)), caption.text)
        painter.setFont(self.font)

    def _paint_labelled(self, painter: QPainter, bar: Bar, box: QRectF, seen: QRectF, palette: QPalette) -> None:
        paint_bar(painter, bar.kind, box, palette)
        room, metrics = box.intersected(seen), self._metrics
        if bar.product is not None:
            stripe = QRectF(box.left(), box.top() - 1, box.width(), min(PRODUCT_STRIPE_PX, 1 + box.height() / 4))
            if bar.lane not in ARM_LANES:  # These lanes are too thin for a stripe above the text.
                stripe = QRectF(room.left(), box.top(), min(PRODUCT_BAND_PX, room.width()), box.height())
                room.setLeft(stripe.right())
            painter.fillRect(stripe, QColor(product_colour(bar.product)))
        is_captioned = bool(self.captions) and bar.lane in ARM_LANES
        if bar.is_critical and self.shows_chain:
            top, bottom = BAR_EXTENTS[bar.kind]
            lane_px = box.height() / (_slim_height(bar) if is_captioned else bottom - top)
            below = (SLIM_TASK / 2 if is_captioned else 0.46) * lane_px
            painter.fillRect(QRectF(box.left(), box.center().y() + below - 1, box.width(), 2.5), palette.text())
        if box.width() < 12 or bar.kind in UNLABELLED or (is_captioned and bar.kind in TASKS):
            return
        room.adjust(2, 0, 0, 0)
        if room.width() < 10 or box.height() < metrics.capHeight() + 1:
            return
        lines = _label_lines(bar, metrics, room)
        step = min(metrics.height(), box.height() / len(lines))
        painter.setPen(
            palette.placeholderText().color() if bar.kind is BarKind.WAIT else QColor(ink_on(BAR_COLOURS[bar.kind]))
        )
        for number, line in enumerate(lines):
            baseline = box.center().y() + (number - (len(lines) - 1) / 2) * step + metrics.capHeight() / 2
            shown = metrics.elidedText(" ".join(line.split()), Qt.TextElideMode.ElideRight, room.width())
            if shown == line or len(shown) > FEWEST_LETTERS:
                painter.drawText(QPointF(room.left(), baseline), shown)

    def _paint_marks(self, painter: QPainter, frame: QTransform, seen: QRectF, palette: QPalette) -> None:
        painter.setOpacity(1)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(palette.text(), 2))
        painter.drawRects([self._pixels(frame, bar) for bar in self.marked])
        if self.content.period_ms:
            begin, end = (frame.map(QPointF(time_ms / 1000, 0)).x() for time_ms in (0, self.content.period_ms))
            painter.setPen(QPen(palette.text(), 1, Qt.PenStyle.DashLine))
            painter.drawLines([QLineF(x, seen.top(), x, seen.bottom()) for x in (begin, end)])
