"""The field for a number with its unit."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QDoubleSpinBox, QSizePolicy


class _NumberBox(QDoubleSpinBox):
    """A spin box that shows no trailing zeros, and takes a decimal point or a comma."""

    def textFromValue(self, value: float) -> str:
        return f"{value:.{self.decimals()}f}".rstrip("0").rstrip(".") if self.decimals() else f"{value:.0f}"

    def settle(self) -> None:
        """Mark the typed text as accepted."""
        self.lineEdit().setModified(False)

    def validate(self, text: str, position: int) -> Any:
        return super().validate(text.replace(",", "."), position)


def number_box(unit: str, low: float, high: float, decimals: int = 1, step: float = 1) -> _NumberBox:
    field = _NumberBox(suffix=f" {unit}".rstrip(), decimals=decimals, minimum=low, maximum=high, singleStep=step)
    field.setKeyboardTracking(False)
    field.setLocale(QLocale.c())
    field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    field.setMinimumWidth(50)
    return field
