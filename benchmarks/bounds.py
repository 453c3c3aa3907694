"""How close the lower bound comes: on the YuMi instances, on assemblies of other shapes, and on the examples.

python -m benchmarks.bounds DATA [--results FILE] [--write]
"""

from __future__ import annotations

import argparse
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.page import publish, table
from benchmarks.runs import Results, Run, solved
from benchmarks.solver import Benchmark
from frida_studio import Project, load
from frida_studio.formats.dzn import TICK_MS

EXAMPLES = ("starter", "frida", "gearmotor")
"""Those in the top view. On real arms a bound is about the estimates, and proves nothing."""
MAX_PARTS_TO_PROVE = 7
"""Larger instances are not given the minute."""
SMALL_GAP = 0.1


def _state(run: Run) -> str:
    return f"proved in {run.proved_s:.1f} s" if run.proved_s else f"gap {100 * run.gap:.1f} %"


def _parts(project: Project) -> int:
    return sum(part.quantity for part in project.assembly.parts)


def measured(benchmark: Benchmark) -> str:
    def run_of(name: str, project: Project, limit_s: int = 10) -> Run:
        return benchmark.results.get(
            f"{name}, {limit_s} s, seed 0", partial(solved, project, limit_s, ends_on_proof=True)
        )

    rows, gaps, proofs, met = [], [], 0, 0
    for name, project in (benchmark.projects | benchmark.unseen_projects).items():
        short, record = run_of(name, project), benchmark.records.get(name)
        gets_minute = record and not short.proved_s and _parts(project) <= MAX_PARTS_TO_PROVE
        long = run_of(name, project, 60) if gets_minute else short
        rows.append([name, f"{short.value_ms / TICK_MS:g}", _state(short), _state(long) if gets_minute else ""])
        gaps += [100 * short.gap] * (_parts(project) > 4)
        proofs += bool(record and long.proved_s)
        met += bool(record and short.value_ms <= int(record["published"]) * TICK_MS)
    drawn = {f"example:{name}": load(f"example:{name}") for name in EXAMPLES}
    for name, project in drawn.items():
        short = run_of(name, project)
        gets_minute = short.gap > SMALL_GAP and _parts(project) <= MAX_PARTS_TO_PROVE
        long_state = _state(run_of(name, project, 60)) if gets_minute else ""
        rows.append([name, f"{short.value_ms / 1000:g} s", _state(short), long_state])
    summary = (
        f"Of the {len(benchmark.records)} YuMi instances, {met} are at or below *published* after 10 s, and {proofs} "
        f"are proved within 60 s.\nBeyond four parts, and with the generated assemblies, the gap after 10 s has a "
        f"median of {median(gaps):.1f} % and is at most {max(gaps):.1f} %."
    )
    return table(["instance", "time after 10 s", "within 10 s", "within 60 s"], rows) + f"\n\n{summary}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with records.csv, assemblies/ and cells/")
    parser.add_argument("--results", type=Path, help="keeps each run, to resume from")
    parser.add_argument("--write", action="store_true", help="into docs/benchmarks.md")
    arguments = parser.parse_args()
    publish("bounds", measured(Benchmark(arguments.data, Results(arguments.results))), arguments.write)


if __name__ == "__main__":
    main()
