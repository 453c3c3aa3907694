import os
import subprocess
import sys

from frida_studio.ui.system.storage import HOME_VARIABLE

SOLVES_AND_LISTS_MODULES = """
import sys
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from frida_studio.cli import main

def run_to_a_plan():
    window = next(each for each in QApplication.topLevelWidgets() if hasattr(each, "session"))
    while not (window.document.current and window.document.reference):
        QTest.qWait(10)
    window.document.undo_stack.setClean()
    window.close()

QApplication.exec = run_to_a_plan
main(["example:frida", "--solve"])
print(*sys.modules)
"""


def test_the_window_gets_to_a_plan_without_loading_the_slow_libraries(tmp_path, compiled):
    environment = os.environ | {HOME_VARIABLE: str(tmp_path)}
    loaded = subprocess.check_output([sys.executable, "-c", SOLVES_AND_LISTS_MODULES], env=environment, timeout=120)
    slow = {"numba", "ortools", "pandas", "pyqtgraph", "jinja2", "openpyxl", "rich"}
    assert {"shapely"} == set(loaded.decode().split()) & {*slow, "shapely"}
