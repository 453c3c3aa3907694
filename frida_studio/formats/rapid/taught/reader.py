"""Reading taught data from a saved program, whether that is for real arms or for the top view."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from frida_studio.errors import InputError
from frida_studio.formats.rapid.frozen.top_view.targets import read_targets
from frida_studio.formats.rapid.taught.data import TaughtData
from frida_studio.formats.rapid.taught.own_code import read_own_code
from frida_studio.formats.rapid.taught.stations import has_work_objects, read_stations
from frida_studio.formats.rapid.taught.tasks import Saved, TaskData, read_saved
from frida_studio.formats.rapid.taught.tools import read_tools
from frida_studio.formats.rapid.taught.touch_ups import read_touch_ups
from frida_studio.model import Arm, Project
from frida_studio.planning.explaining.real_reach import cell_reach
from frida_studio.watch import Watch, unwatched


def read_taught_data(project: Project, folder: Path, watch: Watch = unwatched) -> TaughtData:
    """The taught data in a folder. Raises `InputError` if it is unreadable, or no plan could be checked for it."""
    saved = read_saved(folder)
    kinds = {has_work_objects(data) for data in saved.arms.values()}
    if len(kinds) > 1:
        raise InputError(f"{folder}: one arm has a work object for each station, and the other has none.")
    if kinds == {True} and not project.has_real_arms:
        raise InputError(
            f"{folder}: this program is for real arms, and the project's collision mode is "
            f"'{project.cell.collisions}'. Change that to 'arms' first."
        )
    taught_data = (read_stations if kinds == {True} else read_targets)(project, saved, watch)
    if kinds == {True}:
        read_touch_ups(taught_data, saved, cell_reach(project, watch))
        read_tools(taught_data, saved)
    read_own_code(taught_data, saved)
    taught_data.notes += saved.notes
    taught_data.passed_over += saved.passed_over
    for arm in Arm:
        if arm in saved.arms:
            taught_data.notes += _assignments(saved, saved.arms[arm])
        else:
            taught_data.notes.append(f"Nothing of the {arm} arm was found.")
    return taught_data


def _assignments(saved: Saved, data: TaskData) -> Iterator[str]:
    for module in data.modules:
        for name, line in module.assigned.items():
            if name in data.declared:
                yield (
                    f"{saved.shown(module.path)}, line {line}: a routine changes {data.declared[name].name}. "
                    "The plan is checked only for the value that it is declared with."
                )
