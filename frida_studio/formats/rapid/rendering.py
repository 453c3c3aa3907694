"""The templates of one export: built in, or the user's own."""

from __future__ import annotations

import contextlib
from functools import cache
from pathlib import Path
from typing import Any, Self

from frida_studio.assets import RESOURCES
from frida_studio.errors import InputError
from frida_studio.formats.rapid.templating.copying import Copier
from frida_studio.formats.rapid.templating.filling import PROGRAM_FOLDER, Filler
from frida_studio.formats.rapid.templating.watching import WatchedFiller

BUILT_IN_TEMPLATES = RESOURCES / "templates" / "rapid"


def own_folder(setting: str, project_file: Path | None) -> Path | None:
    """The folder of the user's templates, if any. A relative one is found from the project file, with either slash."""
    if not setting:
        return None
    folder = Path(setting)
    for spelling in (setting.replace("\\", "/"), setting):
        with contextlib.suppress(OSError, RuntimeError, ValueError):
            folder = (project_file.parent if project_file else Path()) / Path(spelling).expanduser()
            if (project_file or folder.is_absolute()) and folder.is_dir():
                return folder
    if not project_file and not folder.is_absolute():
        raise InputError(
            f"{setting}: a folder of RAPID templates is looked for beside the project file, and there is none yet. "
            "Save the project, or give the folder's full path."
        )
    raise InputError(f"{folder.absolute()}: the folder of RAPID templates does not exist.")


@cache
def _built_in() -> Filler:
    """The filler of the built-in templates. It is cached, as compiling them is most of an export's time."""
    return Filler([BUILT_IN_TEMPLATES])


class Templates:
    """The templates of one export. Built-in ones get the same plain data as the user's, so a copy works alike."""

    def __init__(self, own: Path | None) -> None:
        self._copier = Copier()
        self._filler = WatchedFiller([own, BUILT_IN_TEMPLATES]) if own else _built_in()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if isinstance(self._filler, WatchedFiller):
            self._filler.close()

    def render(self, name: str, **values: Any) -> str:
        return self._filler.fill(name, self._copier.plain(values))

    def own_files(self) -> list[Path]:
        """The user's template files that have been used so far."""
        built_in = (BUILT_IN_TEMPLATES, BUILT_IN_TEMPLATES / PROGRAM_FOLDER)
        return sorted({path for path in map(Path, self._filler.loaded) if path.parent not in built_in})
