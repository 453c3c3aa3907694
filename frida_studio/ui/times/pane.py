"""The table of times, with its import and its template."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QComboBox, QFrame, QTableView, QWidget

from frida_studio.errors import InputError, StoppedError
from frida_studio.formats.sheets.files.grid import write_sheets
from frida_studio.formats.sheets.times.reader import MeasuredTimes, read_times
from frida_studio.formats.sheets.times.template import template_sheets
from frida_studio.formats.sheets.wording.quantities import Unit
from frida_studio.formats.sheets.wording.statements import ArmNeededError, UnitNeededError
from frida_studio.model import Arm
from frida_studio.ui.document.document import Document
from frida_studio.ui.export.saving import list_separator, save_with
from frida_studio.ui.imports.preview import previewed
from frida_studio.ui.system.keys import StandardKey
from frida_studio.ui.times.tables import TimesTable
from frida_studio.ui.widgets import dialogs
from frida_studio.ui.widgets.basic import Toolbar, action, label, local_action, stack
from frida_studio.ui.widgets.wait_dialog import awaited

_TABLES = {"Task durations": None, "Travel, left arm": Arm.LEFT, "Travel, right arm": Arm.RIGHT}
_UNITS = {"Seconds": Unit.SECONDS, "Milliseconds": Unit.MILLISECONDS}
_ARMS = {"Left arm": Arm.LEFT, "Right arm": Arm.RIGHT}


class TimesPane(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.model, self.table, self.which = document, TimesTable(document), QTableView(), QComboBox()
        self.which.addItems(list(_TABLES))
        self.table.setModel(self.model)
        self.table.setFrameShape(QFrame.Shape.NoFrame)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.table.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("Right arm (s)") + 16)
        self.import_times = action(
            self, "Import times…", self._choose_sheet, "open", "", "Read measured times from a sheet"
        )
        self.template = action(
            self, "Times template…", self._save_template, "export", "", "Save these tables to fill in"
        )
        local_action(
            self.table,
            "Use estimate",
            lambda: self.model.enter(self.table.selectedIndexes(), ""),
            keys=StandardKey.Delete,
        )
        toolbar = Toolbar()
        toolbar.addWidget(self.which)
        toolbar.add_stretch()
        for item, text in ((self.import_times, "Import"), (self.template, "Template")):
            item.setIconText(text)
            toolbar.add_labelled(item)
        key = label(
            "Seconds, from row to column. Bold: measured. Italic: estimated. ⚠: measured before a station moved.",
            wraps=True,
            quiet=True,
        )
        key.setMargin(4)
        stack(self, toolbar, self.table, key)
        self.which.currentIndexChanged.connect(self._load)
        document.project_changed.connect(self._load)
        document.prepared.connect(self._load_unless_typing)

    def showEvent(self, event: QShowEvent) -> None:
        self._load()

    def _load(self) -> None:
        if self.isVisible():
            self.model.load(_TABLES[self.which.currentText()])

    def _load_unless_typing(self) -> None:
        """Reload the table, unless that would overwrite a cell that is being edited. That edit reloads it anyway."""
        if self.table.state() is not QTableView.State.EditingState:
            self._load()

    def _choose_sheet(self) -> None:
        if path := dialogs.file_to_open(self, "Import measured times", dialogs.SHEETS_TO_OPEN):
            self.read(path)

    def read(self, path: Path) -> None:
        try:
            times = previewed(self, path, partial(self._times_in, path), ("Move or task", "Time"), "Import")
        except InputError as error:
            dialogs.tell(self, f"{error}\nNothing has been changed.")
        except StoppedError:
            self.document.notice.emit("Nothing has been imported.")
        else:
            if times and self.document.edit("Import times", times.applied_to):
                self.document.notice.emit(f"Imported {times}.")

    def _times_in(
        self, path: Path, meanings: list[tuple[str, str]], unit: Unit | None = None, arm: Arm | None = None
    ) -> MeasuredTimes:
        """Read the times in a file, asking for the unit and the arm if it does not state them."""
        read = partial(read_times, path, self.document.project, unit, arm, meanings=meanings)
        try:
            return awaited(self, f"Reading {path.name}…", lambda _: read())
        except UnitNeededError as error:
            return self._times_in(path, meanings, _UNITS[self._answer(error, *_UNITS)], arm)
        except ArmNeededError as error:
            return self._times_in(path, meanings, unit, _ARMS[self._answer(error, *_ARMS)])

    def _answer(self, question: InputError, *answers: str) -> str:
        if answer := dialogs.ask(QApplication.activeModalWidget() or self, str(question), *answers):
            return answer
        raise StoppedError

    def _save_template(self) -> None:
        project, separator = self.document.project, list_separator()
        path = dialogs.file_to_save(
            self, "Save the times template", f"{project.name} times", "Excel workbook (*.xlsx);;CSV (*.csv)"
        )

        def write(path: Path) -> None:
            sheets = awaited(self, "Preparing the template…", partial(template_sheets, project))
            write_sheets(path, sheets, separator)

        save_with(self, self.document, path, write)
