"""Lines of machines against their known optimum, and any further projects with products that overlap.

python -m benchmarks.lines [PROJECT.frida[:PRODUCTS] ...] [--results FILE] [--write]
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.line_model import optimum_ms, project_of, random_line
from benchmarks.page import publish, table
from benchmarks.runs import Results, Run, solved
from frida_studio import load

LINES = 10
LINE_S, PROJECT_S = 10, 60


def _figures(run: Run, products: int = 1) -> list[str]:
    if not run.trace:
        return ["no plan", "", ""]
    found_s = min(elapsed for elapsed, value in run.trace if value == run.value_ms)
    proof = f"proved in {run.proved_s:.1f} s" if run.proved_s else f"gap {100 * run.gap:.0f} %"
    return [f"{run.value_ms / products / 1000:g} s", f"{found_s:.1f} s", proof]


def _rows(results: Results, sources: list[str]) -> Iterator[list[str]]:
    for seed in range(LINES):
        line = random_line(seed)
        run = results.get(f"line {seed}", partial(solved, project_of(line), LINE_S, ends_on_proof=True))
        windows = sum(most is not None for most in line.most_s)
        name = f"line {seed}: arms {line.arms}, nests {'/'.join(map(str, line.nests))}, time windows {windows}"
        yield [name, f"{optimum_ms(line) / 1000:g} s", *_figures(run)]
    for source in sources:
        path, _, count = source.rpartition(":") if source[-1].isdigit() else (source, "", "1")
        project = load(path)
        project = project.changed(settings=project.settings.changed(products_per_cycle=int(count)))
        run = results.get(source, partial(solved, project, PROJECT_S, ends_on_proof=True))
        name = Path(path).stem + f", {count} products a cycle" * (count != "1")
        yield [name, "", *_figures(run, int(count))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("projects", nargs="*", help="each with its products per cycle after a colon, if not 1")
    parser.add_argument("--results", type=Path, help="keeps each run, to resume from")
    parser.add_argument("--write", action="store_true", help="into docs/benchmarks.md")
    arguments = parser.parse_args()
    rows = list(_rows(Results(arguments.results), arguments.projects))
    titles = ["run", "known optimum", "time a product", "found after", "proof"]
    publish("lines", table(titles, rows), arguments.write)


if __name__ == "__main__":
    main()
