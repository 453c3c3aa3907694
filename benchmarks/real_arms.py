"""How soon real arms get a plan, in how much memory, and how good it is after 20 s.

python -m benchmarks.real_arms [--write]
"""

from __future__ import annotations

import argparse
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise, product
from multiprocessing import get_context
from random import Random

from benchmarks.page import publish, table
from benchmarks.runs import peak_mb
from frida_studio import NoPlanError, Plan, Progress, Project, load, solve
from frida_studio.model import Objective, Obstacle, StationKind
from frida_studio.model.edits.cell import move_stations
from frida_studio.planning import compile_project
from frida_studio.planning.moving.mover import attempt
from frida_studio.planning.moving.narrowing import searched
from frida_studio.solver import wait_for_annealer
from frida_studio.solver.search import team
from tests.builders import large_project, on_real_arms

SEARCH_S, PATIENCE_S = 20, 300
NEW_SEQUENCES = 5
Rows = list[list[str]]


def crowded_cell(stations: int, obstacles: int = 0) -> Project:
    """Stations of 50 mm on a grid of 60, and posts on a fence around them. Trays beyond the first 25 are spare.

    Each holds its parts 25 mm above its surface, as open fingers would not fit down between two of them.
    """
    project: Project = on_real_arms(large_project(20, 25))
    random = Random(0)
    own, tray = project.cell.stations, project.cell.of_kind(StationKind.TRAY)[0]
    taken = {each.position for each in own}
    free = [spot for spot in product(range(240, 541, 60), range(-450, 451, 60)) if spot not in taken]
    free.sort(key=lambda spot: math.hypot(spot[0] - 135, abs(spot[1]) - 107))
    spare = [
        tray.changed(id=f"spare{number}", name=f"Spare {number}", x=x, y=y)
        for number, (x, y) in enumerate(free[: stations - len(own)])
    ]
    posts = [
        Obstacle(
            id=f"post{number}",
            name=f"Post {number}",
            x=round(135 + 540 * math.cos(angle := 3 * (number + 0.5) / obstacles - 1.5)),
            y=round(660 * math.sin(angle)),
            size_x=20,
            size_y=20,
            height=random.choice((80, 150, 400)),
        )
        for number in range(obstacles)
    ]
    raised = [each.changed(surface_below=25) for each in (*own, *spare)]
    return project.changed(cell=project.cell.changed(stations=raised, obstacles=posts))


def first_plan(project: Project) -> tuple[str, float]:
    """When it came, and the longest time between two reports before it, at each of which Stop takes effect."""
    moments, stop = [time.monotonic()], threading.Event()

    def note(progress: Progress) -> None:
        if not stop.is_set():
            moments.append(time.monotonic())
        if progress.plan:
            stop.set()

    try:
        solve(project, time_limit=PATIENCE_S, on_progress=note, stop=stop)
    except NoPlanError as error:
        return f"no plan: {error.reasons[0]}", math.nan
    return f"{moments[-1] - moments[0]:.1f} s", max(later - earlier for earlier, later in pairwise(moments))


def case_study() -> Rows:
    thesis = load("example:thesis")
    rows = [["the case study's first plan, from nothing", first_plan(thesis)[0], "3 s"]]
    problem, took = compile_project(thesis), []
    sequences: dict[object, Plan] = {}
    for seed in range(NEW_SEQUENCES):
        found = team.solve_problem(searched(problem), thesis.settings.changed(seed=seed, workers=1, work_limit=0.02))
        sequences[tuple(found.sequence().values())] = found
    for sequence in sequences.values():
        started = time.monotonic()
        if attempt(problem, sequence).plan:
            took.append(time.monotonic() - started)
    what = f"its checked motion for a new sequence, the slowest of {len(took)} ({len(sequences) - len(took)} had none)"
    rows.append([what, f"{max(took, default=math.nan):.1f} s", "1 s"])
    moved = move_stations(thesis, {"fixture1": (310, 65)})
    return [*rows, ["its first plan after a fixture has moved", first_plan(moved)[0], ""]]


def crowded(stations: int, obstacles: int, aim: str, memory_aim: str) -> Rows:
    project = crowded_cell(stations, obstacles)
    took, silence_s = first_plan(project)
    return [
        [f"the first plan for {len(project.cell.stations)} stations of 50 mm and {obstacles} obstacles", took, aim],
        ["peak memory by then", f"{peak_mb():.0f} MB", memory_aim],
        ["the longest time without a report of progress", f"{silence_s:.2f} s", ""],
    ]


def makespan(example: str, aim: str) -> Rows:
    plan = solve(load(f"example:{example}"), objective=Objective.MAKESPAN, time_limit=SEARCH_S)
    return [[f"makespan of example:{example} after {SEARCH_S} s", f"{plan.period_ms / 1000:.1f} s", aim]]


MEASUREMENTS: list[tuple[Callable[..., Rows], tuple[object, ...]]] = [
    (case_study, ()),
    (crowded, (40, 0, "10 s", "")),
    (crowded, (80, 50, "30 s", "700 MB")),
    (makespan, ("thesis", "75 s")),
    (makespan, ("board", "122 s")),
]


def _measured(number: int) -> Rows:
    wait_for_annealer()
    measure, arguments = MEASUREMENTS[number]
    return measure(*arguments)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="into docs/benchmarks.md")
    writes = parser.parse_args().write
    # Each has a new process, so that it remembers no motion and has a peak of memory of its own.
    with ProcessPoolExecutor(1, mp_context=get_context("spawn"), max_tasks_per_child=1) as pool:
        rows = [row for own in pool.map(_measured, range(len(MEASUREMENTS))) for row in own]
    publish("real-arms", table(["what", "measured", "aim"], rows), writes)


if __name__ == "__main__":
    main()
