"""The part of an import's preview in which the user says what a sheet's own words mean."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QScrollArea, QWidget

from frida_studio.formats.sheets.files.rows import quoted
from frida_studio.formats.sheets.wording.glossary import Question
from frida_studio.ui.widgets.basic import label

MAX_QUESTIONS = 40
"""The most questions that one reading of the file adds."""
_LINES_SHOWN = 6
_CHOICES = {
    "left": "Left arm",
    "right": "Right arm",
    "both": "Both arms",
    "from/to": "Moves from row to column",
    "to/from": "Moves from column to row",
    "arm": "Column of arms",
    "task": "Column of tasks",
    "from": "From: where a move starts",
    "to": "To: where a move ends",
    "time": "Column of times",
    "station": "Column of stations",
    "step": "Column of steps, which give the order",
    "left task": "Left arm's tasks",
    "right task": "Right arm's tasks",
    "left station": "Left arm's stations",
    "right station": "Right arm's stations",
    "note": "None of these: pass it over",
}


class SheetQuestions(QScrollArea):
    """The questions about a sheet's words. Each stays once it is asked, so that its answer can be changed."""

    answered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choices: dict[Question, QComboBox] = {}
        self._lines = QWidget()
        self._grid = QGridLayout(self._lines)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setColumnStretch(2, 1)
        self.setWidget(self._lines)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.hide()

    @property
    def meanings(self) -> list[tuple[str, str]]:
        return [(question.text, box.currentData()) for question, box in self.choices.items() if box.currentData()]

    def add(self, questions: Iterable[Question]) -> None:
        asked = {(each.text, each.choices) for each in self.choices}
        for question in [each for each in questions if (each.text, each.choices) not in asked][:MAX_QUESTIONS]:
            line = len(self.choices)
            self.choices[question] = box = QComboBox()
            box.setAccessibleName(f"Meaning of {question.text}")
            box.addItem("Choose…")
            for choice in question.choices:
                box.addItem(_CHOICES[choice], choice)
            box.currentIndexChanged.connect(self.answered)
            for column, widget in enumerate((label(quoted(question.text)), box, label(question.place, quiet=True))):
                self._grid.addWidget(widget, line, column)
            step = box.sizeHint().height() + self._grid.verticalSpacing()
            self.setFixedHeight(step * min(line + 1, _LINES_SHOWN))
            self.show()
