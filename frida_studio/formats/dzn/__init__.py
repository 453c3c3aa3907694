"""Import of the YuMi benchmark's MiniZinc data files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from pydantic import ValidationError

from frida_studio.errors import InputError
from frida_studio.formats.dzn.assembly import read_assembly
from frida_studio.formats.dzn.cell import TICK_MS, read_cell
from frida_studio.formats.dzn.fields import Fields
from frida_studio.formats.json_file import first_complaint
from frida_studio.formats.text import name_from
from frida_studio.model import Objective, Project, Settings

__all__ = ["TICK_MS", "read_dzn"]


def read_dzn(paths: Sequence[Path]) -> Project:
    """Read a benchmark instance as a project. Its assignments may be spread over any files, in any order."""
    fields = Fields(paths)
    try:
        assembly = read_assembly(fields)
        robot, cell, measured_travel = read_cell(fields)
        return Project(
            name=name_from(fields.path_of("task_durations")),
            notes="Imported from MiniZinc data. A tick is read as 100 ms, and the positions are schematic.",
            robot=robot,
            cell=cell,
            assembly=assembly,
            surveys=(measured_travel,),
            settings=Settings(objective=Objective.CYCLE),
        )
    except ValidationError as error:
        raise InputError(f"{fields.files}: {first_complaint(error)[1]}.") from error
