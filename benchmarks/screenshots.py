"""The manual's pictures, or screenshots of every view in both themes. It needs a display, such as `xvfb-run` gives."""

from __future__ import annotations

import argparse
import os
import tempfile
from collections.abc import Callable
from functools import reduce
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, QRect, Qt, QTimer
from PySide6.QtWidgets import QWidget

from frida_studio.formats.project_file import Work
from frida_studio.model import Project, StepKind, Tool
from frida_studio.model.edits.assembly import add_part, add_step, with_nodes
from frida_studio.model.edits.cell import delete_stations, move_stations
from frida_studio.model.project import new_project
from frida_studio.planning.analysis.gantt.bars import BarKind
from frida_studio.solver import wait_for_annealer
from frida_studio.studies import LAYOUT, TOOLS
from frida_studio.ui.application import start
from frida_studio.ui.main_window import MainWindow
from frida_studio.ui.system.storage import HOME_VARIABLE
from frida_studio.ui.widgets.theme import Theme, apply_theme

DOCS = Path(__file__).parents[1] / "docs"
TUTORIAL_PARTS = (
    ("Base", (60, 40, 20), Tool.GRIPPER, ()),
    ("Board", (50, 30, 2), Tool.SUCTION, ((0, 0, 12),)),
    ("Lid", (60, 40, 6), Tool.GRIPPER, ((0, 0, 15),)),
)
OUT_OF_REACH = (560, 480)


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
    waits = (bar for bar in window.chart.chart.artist.content.bars if bar.kind is BarKind.WAIT and bar.phases)
    longest = max(waits, key=lambda bar: bar.end_ms - bar.begin_ms)
    window.document.select(longest.subjects, longest.phases)
    window.document.move_playhead(max(longest.begin_ms, longest.phases[0].begin_ms) + 1)


def wait_for_pictures(window: MainWindow) -> None:
    view, distance = window.pane_3d.view, window.chart.distance
    wait(lambda: distance.gap or not distance.isVisible())
    wait(lambda: view.visibleRegion().isEmpty() or view.is_up_to_date or view.renderer.failure)


def tutorial_box() -> Project:
    """The product as the tutorial's first step leaves it."""
    project = new_project().changed(name="Box")
    for name, size, tool, positions in TUTORIAL_PARTS:
        project, id = add_part(project)
        part = project.assembly.nodes[id].with_tool(tool).changed(name=name, size=size, positions=positions)
        project = with_nodes(project, part)
    return add_step(project, id, StepKind.FIXTURE)


def save(name: str, *views: QWidget) -> None:
    """Save the part of one window that holds these views."""
    wait()
    top = views[0].window()
    area = reduce(QRect.united, (QRect(view.mapTo(top, QPoint()), view.size()) for view in views))
    top.grab(area).save(str(DOCS / "pictures" / f"{name}.png"))


def tutorial_pictures(window: MainWindow) -> None:
    document, docks, arranger = window.document, window.docks, window.arranger
    window.files.show(Work(tutorial_box()), None)
    base, _, lid = (part.id for part in document.project.assembly.parts)
    document.select([lid])
    wait(lambda: document.precomputation.is_diagnosed)
    save("product", window)
    window.reset_layout()

    document.select(())
    window.arrange_cell()
    wait(lambda: not arranger.is_running or (arranger.outcome.best and (arranger.share or 0) > 0.25))
    window.stop()
    wait(lambda: not arranger.is_running and document.playback)
    window.bring_up("3D")
    wait_for_pictures(window)
    save("arranged", docks["3D"], window.cell)

    window.rapid_dialog.show()
    wait(lambda: not window.rapid_dialog.is_busy)
    save("export", window.rapid_dialog)
    window.rapid_dialog.hide()

    tray = document.project.assembly.nodes[base].station
    assert tray is not None
    document.edit("Move", lambda project: move_stations(project, {tray: OUT_OF_REACH}))
    document.select([tray])
    window.bring_up("Problems")
    docks["Chart"].hide()
    wait(lambda: window.problems.findItems("→", Qt.MatchFlag.MatchStartsWith) and not window.cell.view.overlay.is_busy)
    save("remedy", window.cell, docks["Problems"])

    window.reset_layout()
    solve(window, "tester", 10, "cycle")
    wait_for_pictures(window)
    save("chart", docks["Chart"])


def readme_picture(window: MainWindow) -> None:
    solve(window, "thesis", 20)
    wait_for_pictures(window)
    window.chart.distance.trigger()
    wait_for_pictures(window)
    window.grab().save(str(DOCS / "studio.png"))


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
        window.resize(1366, 740)
        window.reset_layout()
        if arguments.all:
            all_views(window, arguments.all)
        else:
            tutorial_pictures(window)
            window.resize(1500, 880)
            window.reset_layout()
            readme_picture(window)
        window.document.undo_stack.setClean()
        window.close()


if __name__ == "__main__":
    main()
