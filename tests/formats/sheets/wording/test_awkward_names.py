"""A station or a step may be called anything, also what a heading or a total is called."""

import pytest

from frida_studio.formats.sheets.sequences.sheet import read_sequence, write_sequence
from frida_studio.formats.sheets.times.reader import MeasuredTimes, read_times
from frida_studio.formats.sheets.times.template import write_template
from frida_studio.model import Arm
from frida_studio.planning import compile_project
from tests.builders import part, press, project_of, station, sub
from tests.formats.rapid.cell import first_plan
from tests.formats.sheets.saved import csv_file, taken

NAMES = [
    ("Left", "Right", "Both", "Arm"),
    ("Total", "Sum", "Note", "Max"),
    ("Source", "Left", "Target", "Destination"),
    ("From", "To", "Task", "Time"),
    ("Job", "Station", "Step", "Product"),
    ("1", "2", "3", "4"),
    ("x", "-", "?", "any"),
    ("L", "R", "s", "ms"),
    ("a,b;c", "Right arm", "# 1", "10:30"),
]
IDS = ("tray1", "tray2", "fixture1", "output")


def project_with(names):
    places = [(330, 360), (330, -360), (320, 0), (480, 0)]
    stations = [station(id, *at, name=name) for id, at, name in zip(IDS, places, names, strict=True)]
    base = part("base", name=names[0], steps=[press("press", name=names[1])])
    return project_of(stations, base, part("lid", name=names[2]), sub("box", "base", "lid"))


@pytest.mark.parametrize("names", NAMES, ids=" ".join)
@pytest.mark.parametrize("name", ["sheet.csv", "sheet.xlsx"])
def test_what_we_write_reads_back(tmp_path, names, name):
    project = project_with(names)
    travel = {(arm, one, other): 1000 * (1 + IDS.index(other)) for arm in Arm for one in IDS[1:] for other in IDS[2:]}
    times = MeasuredTimes(travel, {(Arm.LEFT, "press"): 2000})
    write_template(tmp_path / name, times.applied_to(project))
    assert read_times(tmp_path / name, project) == times
    problem, plan = compile_project(project), first_plan(project)
    write_sequence(tmp_path / name, problem, plan)
    assert read_sequence(tmp_path / name, problem).stops == plan.sequence()


@pytest.mark.parametrize("names", NAMES, ids=" ".join)
def test_rows_of_moves_are_read(tmp_path, names):
    moves = [(0, 2, ""), (0, 1, "2"), (2, 3, "3"), (3, 0, "1.5")]
    rows = "".join(f'|left,"{names[one]}","{names[other]}",{time}' for one, other, time in moves)
    times = read_times(csv_file(tmp_path, f"arm,from,to,time (s){rows}"), project_with(names))
    assert taken(times) == {"left tray1 tray2": 2000, "left fixture1 output": 3000, "left output tray1": 1500}
