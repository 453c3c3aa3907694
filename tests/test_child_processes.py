"""No process imports from the folder in which the user works."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import frida_studio
from frida_studio import child_processes

ROOT = str(Path(frida_studio.__file__).parents[1])
SHADOWED = ("signal", "pickle", "json", "random", "queue", "socket", "argparse", "numpy", "jinja2", "PySide6", "numba")

SEARCH = """
import operator, threading
from frida_studio.solver.worker_process import run_in_worker_process
assert run_in_worker_process(operator.is_, threading.Event()) is False
"""
TEMPLATES = """
from pathlib import Path
from frida_studio.formats.rapid.templating.watching import WatchedFiller
Path("a.j2").write_text("{{ 6 * 7 }}")
filler = WatchedFiller([Path()])
assert filler.fill("a.j2", {}).strip() == "42"
filler.close()
"""
COMPILER = """
from pathlib import Path
from frida_studio import child_processes
from frida_studio.solver.kernels import cache, compiled
Path("cache").mkdir()
cache.Cache(Path("cache")).seal()
assert child_processes.start(compiled.__name__, "cache", piped=False).wait() == 0
"""
RENDERER = """
from PySide6.QtGui import QGuiApplication
from frida_studio.ui.view3d import renderer
application = QGuiApplication(["test", "-platform", "offscreen"])
owner = renderer.Renderer(application)
process = owner._start()
process.closeWriteChannel()
assert process.waitForFinished(120_000) and process.exitCode() in (0, renderer.NO_OPENGL)
"""


@pytest.fixture
def folder(tmp_path):
    for name in SHADOWED:
        (tmp_path / f"{name}.py").write_text(f"open('{name}.ran', 'w').close()\nraise SystemExit(9)\n")
    return tmp_path


def run_in(folder, *arguments):
    environment = os.environ | {"PYTHONPATH": ROOT, "FRIDA_STUDIO_HOME": str(folder)}
    result = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    assert [path.name for path in folder.glob("*.ran")] == []
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize(
    "program", [SEARCH, TEMPLATES, COMPILER, RENDERER], ids=["search", "templates", "compiler", "renderer"]
)
def test_no_kind_of_child_imports_from_the_current_folder(folder, compiled, program):
    """Not even where PYTHONPATH has an empty or a relative entry."""
    run_in(folder, "-P", "-c", f"import os\nos.environ['PYTHONPATH'] = os.pathsep + '.'\n{program}")


def test_nor_does_the_product_when_it_is_started_as_a_module(folder):
    assert "example:starter" in run_in(folder, "-m", "frida_studio", "examples")


def main(word):
    line = child_processes.Channel(*child_processes.take_pipes())
    print("what a library prints", flush=True)
    line.send((word, frida_studio.__file__, line.receive()))


def test_a_child_has_the_same_package_and_a_line_that_printing_does_not_disturb():
    large = bytes(range(256)) * 20_000
    with child_processes.start("tests.test_child_processes", "é 1", piped=True) as child:
        line = child_processes.Channel(child.stdout, child.stdin)
        assert not line.poll(0)
        line.send(large)
        assert line.receive() == ("é 1", frida_studio.__file__, large)
        with pytest.raises(EOFError):
            line.receive()
