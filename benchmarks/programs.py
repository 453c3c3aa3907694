"""Exported programs for real arms, run on the real joints and meshes: the examples, and so many random cells.

python -m benchmarks.programs 24 [--first SEED] [--write]
python -m benchmarks.programs --processes
"""

from __future__ import annotations

import argparse
import tempfile
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

from benchmarks.page import publish, table
from frida_studio import NoPlanError, load
from frida_studio.formats.rapid import prepare_export
from frida_studio.model.export import HandCalls, Signals
from tests.builders import on_real_arms
from tests.formats.rapid import process_cells, trials
from tests.formats.rapid.cell import good_plan, with_rapid
from tests.formats.rapid.real_cell import RealCell, random_cell
from tests.formats.rapid.syntax import rapidchecker

EXAMPLES = ("starter", "frida", "gearmotor", "thesis")
"""Those that can be planned on real arms."""
PROCESSES = (("board", "makespan"), ("two_hands_and_a_tool", "cycle"), ("in_the_air", "cycle"))
MAX_POINTER_MOVES = 12
"""In a random cell. An example gets all."""


def faults_in(cell: Any, is_example: bool) -> Iterator[tuple[str, list[str]]]:
    moves = trials.pointer_moves(cell)
    for seed in range(3 if is_example else 1):
        yield "runs of 20 products, with durations scaled by 0.2 to 5", trials.whole_run(cell, seed)
        yield "runs in which a third of the grips fail", trials.failed_grips(cell, seed)
    for seed in range(30 if is_example else 10):
        yield "stops at random, each with the way home and a new start", trials.way_home(cell, seed)
    for seed, move in enumerate(moves if is_example else Random(0).sample(moves, MAX_POINTER_MOVES)):
        yield "moves of the pointer to a routine, in one task or both", trials.moved_pointer(cell, seed, *move)


def cells(seeds: range, with_examples: bool, seen: Counter[str]) -> Iterator[tuple[str, Any]]:
    for name, objective in product(EXAMPLES if with_examples else (), ("cycle", "makespan")):
        project = on_real_arms(load(f"example:{name}"))
        seen["examples in `arms`, by cycle and by makespan"] += 1
        yield f"example:{name}, {objective}", RealCell(project, good_plan(project, objective))
    for seed in seeds:
        seen["random cells"] += 1
        try:
            yield f"seed {seed}", random_cell(seed, most_parts=4, spare=1)
        except NoPlanError as error:
            print(f"seed {seed}: {error}")
            seen["random cells whose plan is refused for want of a safe start"] += 1


def parsed_modules() -> int:
    """The case study's, with each kind of hand call, and with and without all options."""
    project = load("example:thesis")
    plan, signals = good_plan(project, "cycle"), Signals(**{role: f"s_{role}" for role in Signals.model_fields})
    options = {"signals": signals, "log_times": True, "integrated_vision": True}
    with tempfile.TemporaryDirectory() as name:
        for number, (hand, settings) in enumerate(product(HandCalls, ({}, options))):
            prepare_export(with_rapid(project, hand=hand, **settings), plan, Path(name, str(number))).write()
        result = rapidchecker(Path(name))
        assert result.returncode == 0, result.stdout + result.stderr
        return len({path.read_bytes() for path in Path(name).rglob("*.mod")})


def try_processes() -> bool:
    """Each cell gets the trials of a random one, and the parser all its modules."""
    is_fine = True
    with tempfile.TemporaryDirectory() as folder:
        for name, objective in PROCESSES:
            cell = getattr(process_cells, name)(objective)
            prepare_export(cell.project, cell.plan, Path(folder, name)).write()
            error = trials.period_error(cell)
            faults = [fault for _, found in faults_in(cell, is_example=False) for fault in found]
            print(f"{name}: period {100 * error:+.2f} %, faults: {faults}", flush=True)
            is_fine &= abs(error) <= 0.03 and not faults
        result = rapidchecker(Path(folder))
        print(result.stdout + result.stderr)
    return is_fine and result.returncode == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=0)
    parser.add_argument("--processes", action="store_true", help="the cells with the rules of a process instead")
    parser.add_argument("--first", type=int, default=0, help="a later seed also leaves out the examples and the parser")
    parser.add_argument("--write", action="store_true", help="into docs/benchmarks.md")
    arguments, seen, failed, errors = parser.parse_args(), Counter[str](), 0, []
    if arguments.processes:
        raise SystemExit(0 if try_processes() else 1)
    for name, cell in cells(range(arguments.first, arguments.first + arguments.count), not arguments.first, seen):
        errors.append(trials.period_error(cell))
        print(f"{name}: period {100 * errors[-1]:+.2f} %", flush=True)
        for trial, faults in faults_in(cell, name.startswith("example")):
            seen[trial] += 1
            if faults:
                failed += 1
                print(f"{name}: {trial}: {faults}", flush=True)
    rows = [[what, str(count)] for what, count in sorted(seen.items())] + [["trials with a fault", str(failed)]]
    rows.append(["time against the plan's", f"{100 * min(errors):+.1f} % to {100 * max(errors):+.1f} %"])
    if not arguments.first:
        rows.append(["different modules that `rapidchecker` accepts", str(parsed_modules())])
    publish("programs", table(["what", "result"], rows), arguments.write)
    raise SystemExit(1 if failed or max(map(abs, errors)) > 0.03 else 0)


if __name__ == "__main__":
    main()
