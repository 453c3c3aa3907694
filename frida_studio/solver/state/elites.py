"""The best solutions that annealing has ended on, one per layout, so that a promising layout gets a second look."""

from __future__ import annotations

import threading
from collections import Counter
from random import Random

from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.kernels.state import Solution

MAX_ELITES = 8


class Elites:
    def __init__(self, instance: Instance) -> None:
        uses = Counter(task.choice for task in instance.problem.tasks)
        self.layout = [choice for choice, tasks in uses.items() if tasks > 1]
        """The choices that several tasks depend on: fixtures, and the trays of repeated parts."""
        self._lock = threading.Lock()
        self._best: dict[tuple[int, ...], tuple[tuple[int, int], Solution]] = {}
        self._endings: Counter[tuple[int, int]] = Counter()

    def add(self, rank: tuple[int, int], solution: Solution) -> None:
        layout = tuple(solution.station[self.layout].tolist())
        with self._lock:
            self._endings[rank] += 1
            if layout not in self._best or rank <= self._best[layout][0]:
                self._best[layout] = rank, solution
                self._best = dict(sorted(self._best.items(), key=lambda item: item[1][0])[:MAX_ELITES])

    def pick(self, random: Random) -> tuple[Solution | None, int]:
        """A random elite, more often a better one, and the number of runs that have ended on its rank."""
        with self._lock:
            ranked = list(self._best.values())
            if not ranked:
                return None, 0
            rank, solution = ranked[int(len(ranked) * random.random() ** 2.5)]
            return solution, self._endings[rank]
