"""The keys of a command on each system. Qt reads "Ctrl" as the Command key on macOS."""

from __future__ import annotations

import sys

from PySide6.QtGui import QKeySequence

StandardKey = QKeySequence.StandardKey
Keys = StandardKey | str

IS_MACOS = sys.platform == "darwin"
_EVERYWHERE: dict[Keys, list[str]] = {
    StandardKey.Delete: ["Delete"],  # On X11, Qt would add Ctrl+D, which duplicates.
    StandardKey.Undo: ["Ctrl+Z"],
    StandardKey.Redo: ["Ctrl+Y", "Ctrl+Shift+Z"],
    StandardKey.ZoomIn: ["Ctrl++", "Ctrl+="],
}
_ON_MACOS: dict[Keys, list[str]] = {
    StandardKey.Delete: ["Backspace", "Delete"],  # A laptop's delete key is Backspace.
    StandardKey.Redo: ["Ctrl+Shift+Z", "Ctrl+Y"],
    "Ctrl+Space": ["Ctrl+Return"],  # Command+Space opens Spotlight, and Control+Space changes the keyboard.
    "F5": ["Ctrl+R", "F5"],  # A laptop's top row needs the fn key.
    "Shift+F5": ["Ctrl+.", "Shift+F5"],
}


def bindings(keys: Keys) -> list[QKeySequence]:
    """A command's key sequences on this system. Menus show the first."""
    if own := (IS_MACOS and _ON_MACOS.get(keys)) or _EVERYWHERE.get(keys):
        return [QKeySequence(text) for text in own]
    if isinstance(keys, str):
        return [QKeySequence(keys)] if keys else []
    return QKeySequence.keyBindings(keys)
