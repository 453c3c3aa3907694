"""The examples with waits, two hands and tools, and what free order and a second tray gain.

python -m benchmarks.processes [--results FILE] [--write]
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.page import publish, table
from benchmarks.runs import Results, solved, solved_in_own_process
from frida_studio import Project, load

SEEDS = (0, 1, 2)
WITHOUT: dict[str, dict[str, Any]] = {
    "in a fixed order": {"any_order": False},
    "with one screw tray": {"trays": 1},
    "with neither": {"any_order": False, "trays": 1},
}


def _with_all_parts(project: Project, **fields: Any) -> Project:
    parts = [part.changed(**fields) for part in project.assembly.parts]
    return project.changed(assembly=project.assembly.changed(parts=parts))


def _rows(results: Results) -> Iterator[list[str]]:
    estop, board = load("example:estop"), load("example:board")
    for seed in SEEDS:
        run = results.get(f"estop, seed {seed}", partial(solved, estop, 10, ends_on_proof=True, seed=seed))
        proof = f"proved optimal in {run.proved_s:.1f} s" if run.proved_s else f"gap {100 * run.gap:.0f} %"
        yield [f"estop, 10 s, seed {seed}", f"{run.value_ms / 1000:g} s", proof]
    long = results.get("board, 60 s", partial(solved, board, 60, seed=len(SEEDS)))
    yield ["board, 1 minute", f"{long.value_ms / 1000:g} s", f"gap {100 * long.gap:.0f} %"]
    runs = {
        f"10 s with preparing, seed {seed}": partial(solved_in_own_process, board, 10, seed=seed) for seed in SEEDS
    } | {f"{name}, 10 s": partial(solved, _with_all_parts(board, **fields), 10) for name, fields in WITHOUT.items()}
    for name, measure in runs.items():
        run = results.get(f"board, {name}", measure)
        yield [f"board, {name}", f"{run.value_ms / 1000:g} s", f"{100 * (run.value_ms / long.value_ms - 1):+.1f} %"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--results", type=Path, help="keeps each run, to resume from")
    parser.add_argument("--write", action="store_true", help="into docs/benchmarks.md")
    arguments = parser.parse_args()
    rows = list(_rows(Results(arguments.results)))
    publish("processes", table(["run", "makespan", "proof, or against 1 minute"], rows), arguments.write)


if __name__ == "__main__":
    main()
