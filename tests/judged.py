"""Hands a plan to the mesh judge, as the files that a user would get."""

import json
import tempfile
from pathlib import Path

from frida_studio import solve
from frida_studio.formats.motion_file import write_motion
from frida_studio.formats.plan_file import plan_data
from frida_studio.planning.compiling.transfers import with_transfers
from frida_studio.planning.compiling.workload import compile_workload
from tests import judge


def stored(plan):
    return json.loads(json.dumps(plan_data(plan)))


def rows_of(project, plan):
    with tempfile.TemporaryDirectory() as folder:
        write_motion(path := Path(folder) / "motion.csv", project, plan)
        return judge.read_motion(path)


def verdict(project, plan, **options):
    """The judge is told which hand-overs the compiler has added."""
    as_lowered = with_transfers(project, compile_workload(project).transfers)
    return judge.verdict_on(as_lowered, stored(plan), rows_of(project, plan), **options)


def least_gap_mm(project, plan):
    """Between the arms' meshes in the motion file."""
    times_ms, axes = rows_of(project, plan)
    return float(judge.least_gap_mm(axes, judge.hands_meet(plan, times_ms)))


def briefly(project, objective="cycle", work=0.005):
    return project.changed(settings=project.settings.changed(objective=objective, workers=1, work_limit=work))


def solved(project, objective="cycle", work=0.005):
    return solve(briefly(project, objective, work))
