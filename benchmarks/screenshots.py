"""Screenshots of every view in both themes, and the README's picture. It needs a display, such as `xvfb-run` gives."""

from __future__ import annotations

import argparse
import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QWidget

from frida_studio.model.edits.cell import delete_stations
from frida_studio.planning.analysis.gantt.bars import BarKind
from frida_studio.solver import wait_for_annealer
from frida_studio.studies import LAYOUT, TOOLS
from frida_studio.ui.application import start
from frida_studio.ui.main_window import MainWindow
from frida_studio.ui.system.storage import HOME_VARIABLE
from frida_studio.ui.widgets.theme import Theme, apply_theme

README_PICTURE = Path(__file__).parents[1] / "docs" / "studio.png"


def wait(condition: Callable[[], object] = lambda: True) -> None:
    loop, timer = QEventLoop(), QTimer(interval=200)
    timer.timeout.connect(lambda: loop.quit() if condition() else None)
    timer.start()
    loop.exec()


def solve(window: MainWindow, example: str, seconds: float, objective: str = "makespan") -> None:
    window.document.undo_stack.setClean()
    window.files.open([f"example:{example}"])
    settings = window.document.project.settings.overridden(time_limit_s=seconds, objective=objective)
    window.document.edit("Settings", lambda project: project.changed(settings=settings))
    window.solve()
    wait(lambda: not window.session.is_running and not window.document.reviewing.is_busy)


def point_at_a_wait(window: MainWindow) -> None:
    waits = (bar for bar in window.chart.chart.artist.sheet.bars if bar.kind is BarKind.WAIT and bar.phases)
    longest = max(waits, key=lambda bar: bar.end_ms - bar.begin_ms)
    window.document.select(longest.subjects, longest.phases)
    window.document.move_playhead(max(longest.begin_ms, longest.phases[0].begin_ms) + 1)


def wait_for_pictures(window: MainWindow) -> None:
    view, distance = window.space.view, window.chart.distance
    wait(lambda: distance.gap or not distance.isVisible())
    wait(lambda: view.visibleRegion().isEmpty() or view.is_up_to_date or view.renderer.failure)


def all_views(window: MainWindow, folder: Path) -> None:
    def shoot(name: str, view: QWidget = window) -> None:
        for theme in Theme:
            apply_theme(theme)
            wait_for_pictures(window)
            view.grab().save(str(folder / f"{name}-{theme.lower()}.png"))
        view.setVisible(view is window)

    folder.mkdir(parents=True, exist_ok=True)
    shoot("empty")
    solve(window, "thesis", 15)
    point_at_a_wait(window)
    shoot("real-arms")
    solve(window, "frida", 3)
    point_at_a_wait(window)
    shoot("solved")
    for dialog, name in ((window.rapid_dialog, "rapid"), (window.advanced_dialog, "advanced")):
        dialog.show()
        wait(lambda: not window.rapid_dialog.is_busy)
        shoot(name, dialog)
    for study, name in ((TOOLS, "tools"), (LAYOUT, "layout")):
        window.open_study(study)
        running = window.study_dialogs[study]
        running.time_limit.setValue(4)
        running.start.click()
        wait(lambda: running.job is None)  # noqa: B023 (it is called before the loop goes on)
        shoot(f"study-{name}", running)
    solve(window, "gearmotor", 2, "cycle")
    window.document.select(["clip"])
    window.bring_up("Findings")
    shoot("cycle")
    window.document.edit("Delete", lambda project: delete_stations(project, ["tray1", "tray2"]))
    window.times.which.setCurrentIndex(1)
    for pane in ("Times", "Problems"):
        window.bring_up(pane)
    shoot("outdated")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", type=Path, metavar="FOLDER", help="save every view there, at 1366 × 768")
    arguments = parser.parse_args()
    wait_for_annealer()
    with tempfile.TemporaryDirectory() as home:
        os.environ[HOME_VARIABLE] = home
        window = start(None, None, False)
        window.resize(*((1366, 740) if arguments.all else (1500, 880)))
        window.arrange()
        if arguments.all:
            all_views(window, arguments.all)
        else:
            solve(window, "thesis", 20)
            wait_for_pictures(window)
            window.chart.distance.trigger()
            wait_for_pictures(window)
            window.grab().save(str(README_PICTURE))
        window.document.undo_stack.setClean()
        window.close()


if __name__ == "__main__":
    main()
