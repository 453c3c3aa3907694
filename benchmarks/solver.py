"""The solver against the published YuMi records, on drawn cells, with growing size, and by strategy."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from functools import cached_property, partial
from pathlib import Path
from random import Random
from statistics import mean
from typing import Any

from benchmarks.page import publish, span, table
from benchmarks.runs import Results, Run, solved, solved_by_cp_sat, solved_in_own_process
from frida_studio import Project, load
from frida_studio.formats.dzn import TICK_MS
from frida_studio.model import ArmDurations, Assembly, Part, Step, StepKind, Strategy, SubAssembly, Tool
from tests.builders import large_project
from tests.yumi import files_of, record_name, records

SEEDS, MORE_SEEDS = (0, 1, 2), (0, 1, 2, 3, 4)
SIZES = ((10, 5), (25, 10), (50, 20), (200, 40))
DRAWN = ("starter", "frida", "gearmotor")
HARDEST_DRAWN = "gearmotor, makespan"
UNSEEN = ((6, 1, "3_4", "zones"), (9, 3, "5_5", "split"), (14, 1, "5_5", "split"), (14, 3, "7_7", "zones"))


def _ticks(runs: Iterable[Run]) -> str:
    return span(run.value_ms / TICK_MS for run in runs)


def _above(runs: Iterable[Run], reference: Run) -> str:
    return span((100 * (run.value_ms / reference.value_ms - 1) for run in runs), "+.1f") + " %"


def unseen_assembly(random: Random, parts: int, subs: int) -> Assembly:
    """Built like the YuMi assemblies, with a press after each placing, but of a shape that none of them has."""

    def times(id: str, typical: int) -> dict[str, Any]:
        left, right = (TICK_MS * round(typical * random.uniform(0.8, 1.2)) for _ in range(2))
        return {"id": id, "estimate_ms": ArmDurations(left=left, right=right)}

    def fields(id: str, is_pressed: bool = True) -> dict[str, Any]:
        press = [Step(name="Press", kind=StepKind.FIXTURE, **times(f"{id}.press", 6))] * is_pressed
        return {
            "id": id,
            "name": id,
            "pick": times(f"{id}.pick", 27),
            "place": times(f"{id}.place", 51),
            "steps": press,
        }

    leaves = [Part(**fields(f"p{number}")).with_tool(random.choice(list(Tool))) for number in range(parts)]
    children = [[part.id for part in leaves[number::subs]] for number in range(subs)]
    children[0] += [f"a{number}" for number in range(1, subs)]
    inner = (
        SubAssembly(children=tuple(ids), **fields(f"a{number}", number > 0)) for number, ids in enumerate(children)
    )
    return Assembly(parts=tuple(leaves), sub_assemblies=tuple(inner))


class Benchmark:
    def __init__(self, data: Path, results: Results) -> None:
        self.data, self.results = data, results
        self.records = {record_name(record): record for record in records(data)}
        if not self.records:
            raise SystemExit(f"{data} holds no records.csv.")

    @cached_property
    def projects(self) -> dict[str, Project]:
        return {name: load(*files_of(record, self.data)) for name, record in self.records.items()}

    @cached_property
    def unseen_projects(self) -> dict[str, Project]:
        projects = {}
        for parts, subs, cell, collisions in UNSEEN:
            base = load(*files_of({"assembly": "p_4_GG_GG", "cell": cell, "collisions": collisions}, self.data))
            assembly = unseen_assembly(Random(parts), parts, subs)
            projects[f"{parts} parts on {subs}, {cell} {collisions}"] = base.changed(assembly=assembly)
        return projects

    def _ms(self, name: str, column: str) -> int:
        return int(self.records[name][column]) * TICK_MS

    def _runs(
        self, name: str, project: Project, limit_s: float, seeds: Iterable[int] = SEEDS, **options: Any
    ) -> list[Run]:
        return [
            self.results.get(
                f"{name}, {limit_s} s, seed {seed}",
                partial(solved, project, limit_s, ends_on_proof=True, seed=seed, **options),
            )
            for seed in seeds
        ]

    def _minute(self, name: str) -> list[Run]:
        """A seed that ten seconds have proved is not run again, and only the first goes on past the best known."""
        runs = []
        for seed, short in zip(SEEDS, self._runs(name, self.projects[name], 10), strict=True):
            enough_ms = self._ms(name, "known") if seed and not name.startswith(("p_4", "example")) else 0
            measure = partial(solved, self.projects[name], 60, enough_ms, ends_on_proof=True, seed=seed)
            runs.append(short if short.proved_s else self.results.get(f"{name}, 60 s, seed {seed}", measure))
        return runs

    def yumi(self) -> str:
        rows = []
        for name, project in self.projects.items():
            minute, record = self._minute(name), self.records[name]
            alone = self.results.get(f"{name}, CP-SAT alone", partial(solved_by_cp_sat, project, 10))
            ours = (_ticks(self._runs(name, project, limit_s)) for limit_s in (1, 10))
            is_record = min(run.value_ms for run in minute) < self._ms(name, "known")
            rows.append(
                [
                    name,
                    record["published"],
                    record["known"],
                    _ticks([alone]),
                    *ours,
                    _ticks(minute) + " (record)" * is_record,
                ]
            )
        return table(["instance", "published", "known", "CP-SAT alone, 10 s", "1 s", "10 s", "60 s"], rows)

    def quality(self) -> str:
        def row(title: str, values: dict[str, list[float]]) -> list[str]:
            by_seed = [{name: values[name][seed] for name in values} for seed in SEEDS]
            excess = (
                100 * mean(value / self._ms(name, "published") - 1 for name, value in run.items()) for run in by_seed
            )
            met = (
                span(sum(value <= self._ms(name, column) for name, value in run.items()) for run in by_seed)
                for column in ("published", "known")
            )
            return [title, f"{span(excess, '+.2f')} %", *met]

        runs = {
            limit_s: {name: self._runs(name, project, limit_s) for name, project in self.projects.items()}
            for limit_s in (1, 10)
        }
        runs[60] = {name: self._minute(name) for name in self.projects}
        rows = [
            row(
                "0.5 s into the 1 s run",
                {name: [run.value_after(0.5) for run in each] for name, each in runs[1].items()},
            )
        ]
        rows += [
            row(f"{limit_s} s", {name: [run.value_ms for run in each] for name, each in runs[limit_s].items()})
            for limit_s in runs
        ]
        full = [run for each in runs[10].values() for run in each if not run.proved_s]
        limits = (
            f"The 10 s runs that ended unproved took at most {max(run.seconds for run in full):.2f} s, "
            f"and kept {mean(run.cores_busy for run in full):.2f} cores busy on average."
        )
        return (
            table(["time", "mean against published", "at or below published", "at or below known"], rows)
            + f"\n\n{limits}"
        )

    def unseen(self) -> str:
        rows = []
        for name, project in self.unseen_projects.items():
            reference = self.results.get(f"{name}, 40 s", partial(solved, project, 40, seed=9))
            rows.append([name, _ticks([reference]), _above(self._runs(name, project, 10), reference)])
        return table(["parts on sub-assemblies, and cell", "40 s", "10 s against that"], rows)

    def drawn(self) -> str:
        rows = []
        for example in DRAWN:
            for objective in ("makespan", "travel"):
                name, project = f"{example}, {objective}", load(f"example:{example}")
                short = self._runs(name, project, 10, MORE_SEEDS, objective=objective)
                long_s = 300 if name == HARDEST_DRAWN else 60
                measure = partial(solved, project, long_s, ends_on_proof=True, objective=objective, seed=9)
                reference = self.results.get(f"{name}, {long_s} s", measure)
                state = ", proved optimal" * bool(reference.proved_s)
                rows.append([name, f"{long_s} s", f"{reference.value_ms / 1000:g} s{state}", _above(short, reference)])
        return table(["example", "long run", "its result", "10 s against that"], rows)

    def growth(self) -> str:
        rows, notes = [], ""
        for parts, types in SIZES:
            project = large_project(parts, types)
            name = f"{parts} parts of {types} types"
            limit_s = 60 if parts >= 50 else 10
            seeds = SEEDS if parts == 50 else SEEDS[:1]
            runs = [
                self.results.get(
                    f"{name}, {limit_s} s, seed {seed}", partial(solved_in_own_process, project, limit_s, seed=seed)
                )
                for seed in seeds
            ]
            if parts == 50:
                reference = self.results.get(f"{name}, 300 s", partial(solved_in_own_process, project, 300, seed=9))
                notes = f"With 50 parts, five minutes find {reference.value_ms / 1000:g} s. "
                notes += f"Against that, 60 s give {_above(runs, reference)}.\nIn those, the longest wait for a "
                notes += f"better plan is {span((run.longest_standstill_s for run in runs), '.0f')} s."
            first, worst = max(run.trace[0][0] for run in runs), max(runs, key=lambda run: run.value_ms)
            periods = f"{worst.trace[0][1] / 1000:.0f} s", span((run.value_ms / 1000 for run in runs), ".0f") + " s"
            busy = " and ".join(f"{100 * share:.0f} %" for share in worst.arms_busy)
            rows.append(
                [
                    name,
                    f"{first:.2f} s",
                    f"{max(run.seconds for run in runs):.1f} of {limit_s} s",
                    *periods,
                    busy,
                    f"{max(run.peak_mb for run in runs):.0f} MB",
                ]
            )
        return (
            table(
                ["size", "first plan after", "time taken", "first makespan", "last makespan", "arms busy", "memory"],
                rows,
            )
            + f"\n\n{notes}"
        )

    def strategies(self) -> str:
        rows = []
        for name in (list(self.projects)[number] for number in (0, 7, -1)):
            project = self.projects[name]
            others = [
                self.results.get(f"{name}, {each}", partial(solved, project, 10, strategy=each))
                for each in list(Strategy)[1:]
            ]
            rows.append([name, *(_ticks([run]) for run in (self._runs(name, project, 10)[0], *others))])
        return table(["instance", *Strategy], rows)


def main() -> None:
    sections = ("yumi", "quality", "growth", "drawn", "strategies", "unseen")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with records.csv, assemblies/ and cells/")
    parser.add_argument("--only", nargs="+", choices=sections, default=sections)
    parser.add_argument("--results", type=Path, help="keep each run in this file, and reuse those that are in it")
    parser.add_argument("--write", action="store_true", help="put the tables into docs/benchmarks.md")
    arguments = parser.parse_args()
    benchmark = Benchmark(arguments.data, Results(arguments.results))
    for section in arguments.only:
        publish(section, getattr(benchmark, section)(), arguments.write)


if __name__ == "__main__":
    main()
