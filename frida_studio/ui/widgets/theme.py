"""Light and dark, and icons that follow them. Views take their colours from the palette."""

from __future__ import annotations

from enum import StrEnum
from functools import cache

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton, QApplication, QToolTip

from frida_studio.assets import RESOURCES
from frida_studio.ui.system.storage import preferences

ColourRole = QPalette.ColorRole
ICON_PROPERTY = "themedIcon"
ACCENT_COLOUR, OUTDATED_COLOUR = "#2F8FE0", "#F2B705"
"""Colours that are the same in both themes."""


class Theme(StrEnum):
    LIGHT = "Light"
    DARK = "Dark"


_COLOURS = {
    (ColourRole.Window,): ("#EEF1F5", "#262B33"),
    (ColourRole.Base, ColourRole.ToolTipBase): ("#FFFFFF", "#181C22"),
    (ColourRole.AlternateBase,): ("#F4F6F9", "#1F242C"),
    (ColourRole.Button,): ("#F7F8FA", "#343B46"),
    (ColourRole.WindowText, ColourRole.Text, ColourRole.ButtonText, ColourRole.ToolTipText): ("#1B222B", "#E4E8EE"),
    (ColourRole.PlaceholderText,): ("#5F6B7A", "#9AA5B4"),
    (ColourRole.Light,): ("#FFFFFF", "#3E4652"),
    (ColourRole.Midlight,): ("#E1E6EC", "#2E353F"),
    (ColourRole.Mid,): ("#C3CBD5", "#4A5361"),
    (ColourRole.Dark, ColourRole.Shadow): ("#9AA4B0", "#101318"),
    (ColourRole.Highlight, ColourRole.Accent): ("#1668C9", "#3D8BEA"),
    (ColourRole.Link,): ("#1668C9", "#7DB4F7"),
    (ColourRole.HighlightedText,): ("#FFFFFF", "#FFFFFF"),
}


def chosen_theme() -> Theme:
    """The theme that the user has chosen, or else the system's."""
    stored = preferences().value("theme")
    if stored in list(Theme):
        return Theme(str(stored))
    return Theme.DARK if QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else Theme.LIGHT


def apply_theme(theme: Theme) -> None:
    palette, is_dark = QPalette(), theme is Theme.DARK
    for roles, colours in _COLOURS.items():
        for role in roles:
            palette.setColor(role, QColor(colours[is_dark]))
    for role in (ColourRole.WindowText, ColourRole.Text, ColourRole.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#6B7583" if is_dark else "#9AA4B0"))
    if QApplication.style().objectName() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)
    QToolTip.setPalette(palette)
    if is_dark:
        # Fusion outlines a tick box in a darker shade of the window, which hides an empty one.
        palette.setColor(ColourRole.Window, palette.color(ColourRole.PlaceholderText))
    QApplication.setPalette(palette, "QCheckBox")  # type: ignore[arg-type]
    for window in QApplication.topLevelWidgets():
        owners: list[QAction | QAbstractButton] = [
            *window.findChildren(QAction),
            *window.findChildren(QAbstractButton),
        ]
        for owner in owners:
            if name := owner.property(ICON_PROPERTY):
                owner.setIcon(icon(name))


def set_icon(owner: QAction | QAbstractButton, name: str) -> None:
    owner.setProperty(ICON_PROPERTY, name)
    owner.setIcon(icon(name))


def icon(name: str) -> QIcon:
    return _icon(name, QApplication.palette().text().color().name())


@cache
def _icon(name: str, ink: str) -> QIcon:
    drawing = (RESOURCES / "icons" / f"{name}.svg").read_text("utf-8").replace("currentColor", ink)
    renderer, result = QSvgRenderer(QByteArray(drawing.encode())), QIcon()
    for size in (18, 27, 36, 72):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        result.addPixmap(pixmap)
    return result


def faded(colour: QColor | str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result
