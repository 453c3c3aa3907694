"""How soon real arms get a first plan, and what waiting on the way gains.

python -m benchmarks.real_arms [--write]
"""

from __future__ import annotations

import argparse
import resource
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from operator import or_

from benchmarks.page import publish, table
from frida_studio import Project, load, solve
from frida_studio.model import Arm, Objective
from frida_studio.model.edits.cell import move_stations, with_stations
from frida_studio.motion.memory import forget_all
from frida_studio.planning import Leg, Problem, Stretch, compile_project
from frida_studio.solver import solve_problem, wait_for_annealer
from tests.builders import large_project, on_real_arms

SEARCH_S = 5


def crowded_cell() -> Project:
    """40 stations, small enough for the open fingers to pass their neighbours."""
    project = on_real_arms(large_project(20, 25))
    return with_stations(project, *(station.changed(size_x=24, size_y=24) for station in project.cell.stations))


def first_plan_s(project: Project) -> float:
    started, stop, found = time.monotonic(), threading.Event(), []

    def note(progress: object) -> None:
        if getattr(progress, "plan", None):
            found.append(time.monotonic() - started)
            stop.set()

    solve(project, time_limit=120, on_progress=note, stop=stop)
    return found[0]


def longest_silence_s(project: Project) -> float:
    """Between two reports of progress, at each of which Stop takes effect."""
    moments = [time.monotonic()]
    compile_project(project, lambda *_: moments.append(time.monotonic()))
    return max(later - earlier for earlier, later in pairwise(moments))


def with_legs(problem: Problem, zones_of: Callable[[Arm, tuple[int, int], Leg], tuple[int, int]]) -> Problem:
    """Each move as one stretch with its wait at the end, in these zones."""
    legs: dict[Arm, dict[tuple[int, int], Leg]] = {arm: {} for arm in Arm}
    for arm in Arm:
        for (here, there), leg in problem.legs[arm].items():
            moving, waiting = zones_of(arm, (here, there), leg)
            legs[arm][here, there] = Leg((Stretch(problem.travel_ms[arm][here][there], moving),), waiting)
    return replace(problem, legs=legs)


def period_rows(name: str) -> list[list[str]]:
    project = on_real_arms(load(f"example:{name}"))
    problem = compile_project(project)

    def whole(arm: Arm, ends: tuple[int, int], leg: Leg) -> tuple[int, int]:
        return reduce(or_, (each.zones for each in leg.before + leg.after)), problem.work_zones[arm][ends[1]]

    above = compile_project(load(f"example:{name}"))
    variants = [above, with_legs(problem, whole), problem, with_legs(problem, lambda *_: (0, 0))]
    rows = []
    for objective in (Objective.MAKESPAN, Objective.CYCLE):
        settings = project.settings.changed(objective=objective, time_limit_s=SEARCH_S)
        periods = [solve_problem(each, settings).period_ms / 1000 for each in variants]
        gain = f"{100 * (1 - periods[2] / periods[1]):.1f} %"
        rows.append([f"{name}, {objective}", *(f"{period:.2f} s" for period in periods), gain])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="into docs/benchmarks.md")
    writes = parser.parse_args().write
    wait_for_annealer()
    thesis, large = load("example:thesis"), crowded_cell()
    rows = [["the case study's first plan, from nothing", f"{first_plan_s(thesis):.1f} s"]]
    moves = {"tray2": (440, 230), "fixture1": (310, 65), "output": (290, -255)}
    slowest_s = max(first_plan_s(move_stations(thesis, {station: to})) for station, to in moves.items())
    rows.append(["after one station has moved, the slowest of three", f"{slowest_s:.1f} s"])
    forget_all()
    rows.append([f"the first plan for {len(large.cell.stations)} stations", f"{first_plan_s(large):.1f} s"])
    rows.append(["peak memory by then", f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB"])
    forget_all()
    rows.append(["the longest that Stop would go unanswered there", f"{longest_silence_s(large):.2f} s"])
    publish("real-arms", table(["what", "measured"], rows), writes)
    titles = ["example", "top view", "whole moves", "segments", "only stations guarded", "segments gain"]
    publish("stretches", table(titles, [row for name in ("frida", "gearmotor") for row in period_rows(name)]), writes)


if __name__ == "__main__":
    main()
