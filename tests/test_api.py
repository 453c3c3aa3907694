import inspect
import os
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

import frida_studio
from frida_studio import InputError, NoPlanError, Project, check, load, solve
from tests.formats.rapid.cell import first_plan
from tests.samples import PLAN, PROJECT


def test_the_exported_names_and_their_parameters_stay():
    assert frida_studio.__all__ == [
        "InputError",
        "NoPlanError",
        "Plan",
        "Progress",
        "Project",
        "check",
        "load",
        "solve",
    ]
    assert {
        function.__name__: " ".join(inspect.signature(function).parameters) for function in (load, solve, check)
    } == {
        "load": "sources",
        "solve": "project objective time_limit workers seed strategy on_progress stop",
        "check": "project plan",
    }


def test_solving_imports_no_qt():
    program = """
import sys, frida_studio as fs, frida_studio.cli
project = fs.load("example:starter")
project = project.changed(settings=project.settings.changed(workers=1, work_limit=0.02))
print(fs.check(project, fs.solve(project)), {"PySide6", "pyqtgraph"} & sys.modules.keys())
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "[] set()\n"


def test_a_stop_keeps_the_best_plan():
    project, stop, seen = load("example:frida"), threading.Event(), []

    def on_progress(progress):
        seen.append(progress)
        if progress.plan:
            stop.set()

    plan = solve(project, objective="cycle", time_limit=600, on_progress=on_progress, stop=stop)
    assert (plan.objective, plan.period_ms) == ("cycle", seen[-1].plan.period_ms)
    assert check(project, plan) == []


def test_check_takes_a_file_or_a_plan():
    project = load(PROJECT)
    assert check(project, str(PLAN)) == []
    assert check(project, replace(first_plan(project), period_ms=1))


def test_failures_are_of_two_kinds():
    with pytest.raises(InputError, match=r"objective: .*'fast'"):
        solve(load(PROJECT), objective="fast")
    with pytest.raises(NoPlanError, match="The assembly is empty") as failure:
        solve(Project())
    assert failure.value.impossible


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    """The compiler is kept from starting: it would outlast the test. The search ends at its first gain."""
    (tmp_path / "file").touch()
    program = """
import threading, frida_studio as fs
from frida_studio.solver.kernels import cache, compiled
compiled._loader.cache.claim()
cache.SIGN_OF_LIFE_S = 600
project = fs.load("example:frida")
stop, ranks = threading.Event(), set()
def note(progress):
    ranks.update([progress.plan.rank] if progress.plan else [])
    if len(ranks) > 1:
        stop.set()
print(fs.check(project, fs.solve(project, time_limit=600, on_progress=note, stop=stop)))
"""
    environment = os.environ | {"FRIDA_STUDIO_CACHE": str(tmp_path / "file" / "cache"), "TMPDIR": str(tmp_path)}
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, env=environment)
    assert result.stdout == "[]\n", result.stderr
