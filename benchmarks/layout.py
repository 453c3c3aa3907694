"""What the layout study gains in a minute: on a scattered copy of the case study, and on the case study itself."""

from __future__ import annotations

import argparse
import threading

from benchmarks.page import publish, table
from frida_studio import check, load, solve
from frida_studio.formats.project_file import Work
from frida_studio.planning.analysis.summary import gain_percent
from frida_studio.planning.explaining.diagnosis import diagnose
from frida_studio.planning.words import seconds
from frida_studio.solver import wait_for_annealer
from frida_studio.studies import LAYOUT
from frida_studio.studies.effort import Effort
from tests.builders import scattered_case_study

STUDY_S, SOLVE_S = 60, 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="put the table into docs/benchmarks.md")
    arguments = parser.parse_args()
    wait_for_annealer()
    rows = []
    for name, project in (("scattered", scattered_case_study()), ("as shipped", load("example:frida"))):
        before = solve(project, time_limit=SOLVE_S)
        work = Work(project, before)
        *_, outcome = LAYOUT.run(work, Effort(work, STUDY_S, threading.Event()))
        best = outcome.trials[-1]
        if best.plan is None or check(best.project, best.plan) or diagnose(best.project):
            raise SystemExit(f"{name}: the study's result is not sound.")
        rows.append(
            [name, seconds(before.period_ms), seconds(best.plan.period_ms), f"{gain_percent(before, best.plan):.1f} %"]
        )
    publish(
        "layout",
        table(["`example:frida`", f"solved for {SOLVE_S} s", f"after a {STUDY_S} s study", "gain"], rows),
        arguments.write,
    )


if __name__ == "__main__":
    main()
