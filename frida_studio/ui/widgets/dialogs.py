"""Messages, questions and file choosers."""

from __future__ import annotations

import re
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from frida_studio.ui.system.overwriting import other_kind
from frida_studio.ui.system.storage import preferences

TITLE = "FRIDA Studio"
MAX_LINES = 12
SHEETS_TO_OPEN = "Sheets (*.csv *.xlsx *.xlsm *.ods *.tsv *.txt);;All files (*)"


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box, lines = QMessageBox(parent), text.splitlines()
    box.setWindowTitle(TITLE)
    box.setIcon(icon)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n".join(lines[:MAX_LINES]))
    if len(lines) > MAX_LINES:
        box.setDetailedText(text)
    return box


def tell(parent: QWidget, text: str, is_bad_news: bool = True) -> None:
    """Show a message, without waiting for it to be closed."""
    box = _box(parent, QMessageBox.Icon.Warning if is_bad_news else QMessageBox.Icon.Information, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, text: str, *answers: str, way_out: str = "Cancel") -> str | None:
    """Ask a question, and return the chosen answer; None if the user cancels."""
    box = _box(parent, QMessageBox.Icon.Question, text)
    buttons = {box.addButton(answer, QMessageBox.ButtonRole.AcceptRole): answer for answer in answers}
    box.setEscapeButton(box.addButton(way_out, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(next(iter(buttons)))
    box.exec()
    box.deleteLater()
    return next((answer for button, answer in buttons.items() if button is box.clickedButton()), None)


def _folder() -> Path:
    return Path(str(preferences().value("folder", str(Path.home()))))


def _choose(parent: QWidget, title: str, start: Path, kinds: str, mode: QFileDialog.FileMode) -> list[Path]:
    dialog = QFileDialog(parent, title, str(start), kinds)
    dialog.setFileMode(mode)
    if mode is QFileDialog.FileMode.AnyFile:

        def follow_kind(kind: str) -> None:
            dialog.setDefaultSuffix(re.findall(r"\*\.(\w+)", kind)[0])

        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.filterSelected.connect(follow_kind)
        follow_kind(kinds)
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        preferences().setValue("folder", str(paths[0].parent))
    return paths


def files_to_open(parent: QWidget, title: str, kinds: str) -> list[Path]:
    return _choose(parent, title, _folder(), kinds, QFileDialog.FileMode.ExistingFiles)


def file_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    return next(iter(_choose(parent, title, _folder(), kinds, QFileDialog.FileMode.ExistingFile)), None)


def file_to_save(parent: QWidget, title: str, name: str, kinds: str) -> Path | None:
    """Ask where to save. A name without an extension gets one, and a file of another kind is refused."""
    start = _folder() / re.sub(r'[<>:"/\\|?*.\x00-\x1f]', "_", name)
    path = next(iter(_choose(parent, title, start, kinds, QFileDialog.FileMode.AnyFile)), None)
    if path and (kind := other_kind(path, re.findall(r"\*(\.\w+)", kinds))):
        tell(parent, f"{path} is {kind}, and would be lost. Nothing has been saved: choose another name.")
        return None
    return path


def choose_folder(parent: QWidget, title: str) -> Path | None:
    return next(iter(_choose(parent, title, _folder(), "", QFileDialog.FileMode.Directory)), None)
