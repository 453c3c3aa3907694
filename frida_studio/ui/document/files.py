"""New, open, save and recover. Nothing replaces unsaved work without asking, and a failed open changes nothing."""

from __future__ import annotations

import json
import time
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from frida_studio.errors import InputError
from frida_studio.formats.dzn.fields import MissingFieldError
from frida_studio.formats.inputs import InputPath, is_example, open_work, project_path
from frida_studio.formats.project_file import Work, read_work, write_work
from frida_studio.formats.text import name_from
from frida_studio.model import Project
from frida_studio.model.project import new_project
from frida_studio.ui.document.document import Document
from frida_studio.ui.document.recovery import Recovery, orphans
from frida_studio.ui.system.overwriting import UNKNOWN, digest_if_holding, digest_of, has_changed, is_same_file
from frida_studio.ui.system.storage import preferences
from frida_studio.ui.widgets import dialogs

MAX_RECENT = 8
SAVE, DISCARD, RECOVER, ADD = "&Save", "&Discard", "&Recover", "&Add files…"
SAVE_AS, OVERWRITE = "Save &as…", "&Overwrite"


def recent_inputs() -> list[list[str]]:
    """The recently opened inputs, newest first. Each is a list, as an import consists of several files."""
    try:
        return [
            [str(name) for name in entry] for entry in json.loads(str(preferences().value("recent", "[]"))) if entry
        ]
    except (ValueError, TypeError):
        return []


def _remember(sources: Sequence[InputPath]) -> None:
    entry = [str(Path(source).resolve()) for source in sources]
    preferences().setValue(
        "recent", json.dumps([entry, *(old for old in recent_inputs() if old != entry)][:MAX_RECENT])
    )


class Files(QObject):
    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self.window, self.document = window, document
        self.recovery = Recovery(document)

    def new(self) -> None:
        if self.may_close():
            self.show(Work(new_project()), None)

    def choose_and_open(self) -> None:
        if paths := dialogs.files_to_open(
            self.window, "Open", "Projects and MiniZinc data (*.frida *.dzn);;All files (*)"
        ):
            self.open(paths)

    def open(self, sources: Sequence[InputPath]) -> None:
        try:
            work = open_work(sources)
        except MissingFieldError as error:
            # An instance's files tend to lie in different folders, which one file chooser cannot span.
            if dialogs.ask(self.window, str(error), ADD) and (
                more := dialogs.files_to_open(self.window, "Add files", "MiniZinc data (*.dzn)")
            ):
                self.open([*sources, *more])
            return
        except InputError as error:
            dialogs.tell(self.window, str(error))
            return
        path, was_saved = project_path(sources), self.document.undo_stack.isClean()
        if self.may_close():
            is_just_saved = (
                not was_saved and path and self.document.path and path.resolve() == self.document.path.resolve()
            )
            self.show(self.document.work if is_just_saved and self.document.undo_stack.isClean() else work, path)
            if not is_example(sources[0]):
                _remember(sources)

    def show(self, work: Work, path: Path | None) -> None:
        self.document.open(work, path, digest_if_holding(path, work) if path else UNKNOWN)
        self.recovery.discard()
        if work.note:  # At the start, the window is not yet shown.
            QTimer.singleShot(0, self, lambda: dialogs.tell(self.window, work.note))

    def save(self) -> bool:
        return self._save_to(self.document.path) if self.document.path else self.save_as()

    def save_as(self) -> bool:
        path = dialogs.file_to_save(self.window, "Save as", self.document.project.name, "Projects (*.frida)")
        if path is None:
            return False
        if self.document.project.name == Project.model_fields["name"].default:
            self.document.edit("Name the project", lambda project: project.changed(name=name_from(path)))
        return self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        if is_same_file(path, self.document.path) and has_changed(path, self.document.digest):
            question = (
                f"{path} has been changed outside this window since it was opened or saved here.\n"
                "Overwriting it loses those changes. To keep both, save under another name."
            )
            answer = dialogs.ask(self.window, question, SAVE_AS, OVERWRITE)
            if answer != OVERWRITE:
                return answer == SAVE_AS and self.save_as()
        try:
            write_work(path, self.document.work)
        except InputError as error:
            dialogs.tell(self.window, f"{error}\nThe work is still open: save it somewhere else.")
            return False
        exported, _ = self.document.last_export()
        self.document.path, self.document.digest = path, digest_of(path)
        failures = self.document.note_export(exported)
        self.document.undo_stack.setClean()
        self.document.work_changed.emit()
        self.document.notice.emit(" ".join([f"Saved {path}", *failures]))
        self.recovery.discard()
        _remember([path])
        return True

    def may_close(self) -> bool:
        if self.document.undo_stack.isClean():
            return True
        answer = dialogs.ask(self.window, f"Save the changes to {self.document.project.name}?", SAVE, DISCARD)
        return self.save() if answer == SAVE else answer == DISCARD

    def offer_recovery(self) -> bool:
        """Offer to recover unsaved work after a crash, and return whether any was recovered."""
        for copy in orphans():
            try:
                work = read_work(copy.path)
                when = time.strftime("%Y-%m-%d %H:%M", time.localtime(copy.path.stat().st_mtime))
            except InputError as error:
                question, answers = f"Unsaved work was left behind, but cannot be read. {error}", [DISCARD]
            else:
                question = f"FRIDA Studio ended with unsaved changes to {work.project.name} ({when})."
                answers = [RECOVER, DISCARD]
            answer = dialogs.ask(self.window, question, *answers, way_out="Ask next time")
            if answer == RECOVER:
                self.document.open(work, copy.origin(), copy.digest(), is_saved=False)
                self.recovery.adopt(copy)
                return True
            copy.discard() if answer == DISCARD else copy.release()
        return False
