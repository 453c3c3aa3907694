"""How the window responds, on the largest YuMi instance. It needs a display, such as `xvfb-run` gives."""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from statistics import median

from benchmarks.page import publish, table
from tests.yumi import files_of, records

SOLVE_S, STOPS_AFTER_S, FRAMES = 10, (0.3, 3.5, 4.5), 200


def measure(inputs: list[str], launched: float, only_first_plan: bool) -> dict[str, float]:
    """In the process that has just been launched."""
    from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
    from PySide6.QtTest import QTest

    from frida_studio.formats.inputs import open_work
    from frida_studio.ui.application import start

    window = start(open_work(inputs), None, False)
    QTest.qWaitForWindowExposed(window)
    window.repaint()
    figures, session = {"up": time.time() - launched}, window.session

    def run_until(condition: Callable[[], object]) -> list[float]:
        """The times at which the event loop got round to a 5 ms timer."""
        loop, timer, ticks = QEventLoop(), QTimer(interval=5), [time.perf_counter()]
        timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
        timer.timeout.connect(lambda: loop.quit() if condition() else None)
        timer.start()
        loop.exec()
        timer.stop()
        return ticks

    window.document.edit(
        "Limit", lambda project: project.changed(settings=project.settings.overridden(time_limit_s=SOLVE_S, workers=2))
    )
    began = time.perf_counter()
    window.solve()
    ticks = [began, *run_until(lambda: window.document.current)]
    figures["first plan"] = ticks[-1] - began
    if not only_first_plan:
        ticks += run_until(lambda: not session.is_running)
        figures["stall"] = max(later - earlier for earlier, later in pairwise(ticks))
        for after_s in STOPS_AFTER_S:
            window.solve()
            run_until(lambda: session.elapsed_s >= after_s)  # noqa: B023 (it is called before the loop goes on)
            session.stop()
            ticks = run_until(lambda: not session.is_running)
            figures["stop"] = max(figures.get("stop", 0), ticks[-1] - ticks[0])
        view, frames = window.cell.view, []
        grip = view.pixel(window.document.project.cell.stations[0].position).toPoint()
        QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=grip)
        view.repaint()
        for frame in range(FRAMES):
            began = time.perf_counter()
            QTest.mouseMove(view, grip - QPoint(10 + frame, frame % 40))
            view.repaint()
            frames.append(time.perf_counter() - began)
        assert view.preview is not None
        figures |= {"frame": median(frames), "slowest frame": max(frames)}
    window.document.undo_stack.setClean()
    window.close()
    return figures


def launch(inputs: list[str], cold: bool) -> dict[str, float]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        environment = os.environ | {"FRIDA_STUDIO_HOME": scratch} | ({"FRIDA_STUDIO_CACHE": scratch} if cold else {})
        code = f"import json, benchmarks.window as w; print(json.dumps(w.measure({inputs!r}, {time.time()}, {cold})))"
        return dict(json.loads(subprocess.check_output([sys.executable, "-c", code], env=environment)))


def main() -> None:
    from frida_studio.solver import wait_for_annealer

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with records.csv, assemblies/ and cells/")
    parser.add_argument("--write", action="store_true", help="put the table into docs/benchmarks.md")
    arguments = parser.parse_args()
    wait_for_annealer()
    warm = launch([str(path) for path in files_of(records(arguments.data)[-1], arguments.data)], cold=False)
    cold = launch(["example:frida"], cold=True)
    rows = (
        ("from launch to the window", warm["up"]),
        (f"longest stall of the event loop in a {SOLVE_S} s solve", warm["stall"]),
        ("from Stop to stopped, the slowest of three", warm["stop"]),
        ("a frame while dragging a station, median", warm["frame"]),
        (f"the slowest of those {FRAMES} frames", warm["slowest frame"]),
        ("from Solve to the first plan of `example:frida`, with nothing compiled", cold["first plan"]),
    )
    publish(
        "window",
        table(["what", "time"], ([what, f"{1000 * seconds:.0f} ms"] for what, seconds in rows)),
        arguments.write,
    )


if __name__ == "__main__":
    main()
