"""The guard that every command passes before it runs: its output must not replace a file of another kind."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from frida_studio.cli import converting, solving, studying
from frida_studio.errors import InputError
from frida_studio.formats.inputs import is_dzn, is_example, project_path
from frida_studio.formats.kinds import FileKind, kind_of
from frida_studio.formats.last_export import record_path


def require_nothing_lost(arguments: Namespace) -> None:
    """Refuse an output that would replace an input or a file of another kind.

    A project may replace the project that was read, and a plan the plan that is kept.
    """
    output = getattr(arguments, "output", None)
    if output is None:
        return
    written, found = _written_kind(arguments), kind_of(output)
    if written is None:
        return
    for source, kind in _inputs(arguments):
        if kind is not written and _is_same(source, output):
            raise InputError(f"{output}: this file is an input, and would be lost. Choose another output.")
        if found is not written and os.path.isfile(output) and _is_within(output, source):  # noqa: PTH113
            raise InputError(
                f"{output}: this file is in the input folder {source}, and would be lost. Choose another output."
            )
    if found not in (None, written):
        raise InputError(f"{output}: this file is {found}, and would be replaced by {written}. Choose another output.")


def _written_kind(arguments: Namespace) -> FileKind | None:
    """The kind of file that the command writes. None for a RAPID export, which guards its own files."""
    sheet = FileKind.WORKBOOK if arguments.output.suffix.lower() == ".xlsx" else FileKind.CSV
    if arguments.run is converting.export:
        return {"rapid": None, "csv": sheet, "html": FileKind.REPORT, "motion": FileKind.CSV}[arguments.format]
    if arguments.run in (solving.solve, solving.evaluate):
        return FileKind.PLAN
    return sheet if arguments.run is converting.times_template or studying.saves_table(arguments) else FileKind.PROJECT


def _inputs(arguments: Namespace) -> Iterator[tuple[Path, FileKind | None]]:
    """Every input path, from any flag, with the kind of output that may replace it."""
    for source in arguments.input:
        if not is_example(source):
            yield Path(source), None if is_dzn(source) else FileKind.PROJECT
    if (project := project_path(arguments.input)) and project.name:
        yield record_path(project), None
    for flag, value in vars(arguments).items():
        if flag != "output" and isinstance(value, Path):
            yield value, FileKind.PLAN if flag == "keep" else None


def _is_same(one: Path, other: Path) -> bool:
    """Whether two paths name one file: by the file system if both exist, and otherwise by their resolved names."""
    try:
        return one.samefile(other)
    except OSError:
        return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


def _is_within(file: Path, folder: Path) -> bool:
    """Whether the file is in the folder, as its path is spelled or with links resolved."""
    parents = (*Path(os.path.abspath(file)).parents, *Path(os.path.realpath(file)).parents)  # noqa: PTH100
    return any(_is_same(parent, folder) for parent in parents)
