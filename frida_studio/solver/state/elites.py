"""The best drafts that annealing has ended on, one for each layout, so that a promising layout gets a second look."""

from __future__ import annotations

import threading
from collections import Counter
from random import Random

from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.kernels.state import Draft

MOST_ELITES = 8


class Elites:
    def __init__(self, instance: Instance) -> None:
        uses = Counter(task.choice for task in instance.problem.tasks)
        self.layout = [choice for choice, tasks in uses.items() if tasks > 1]
        """The choices that several tasks depend on: fixtures, and the trays of repeated parts."""
        self._lock = threading.Lock()
        self._best: dict[tuple[int, ...], tuple[tuple[int, int], Draft]] = {}
        self._endings: Counter[tuple[int, int]] = Counter()

    def add(self, rank: tuple[int, int], draft: Draft) -> None:
        layout = tuple(draft.station[self.layout].tolist())
        with self._lock:
            self._endings[rank] += 1
            if layout not in self._best or rank <= self._best[layout][0]:
                self._best[layout] = rank, draft
                self._best = dict(sorted(self._best.items(), key=lambda item: item[1][0])[:MOST_ELITES])

    def pick(self, random: Random) -> tuple[Draft | None, int]:
        """The better ones more often, with the number of runs that have ended on the same figures."""
        with self._lock:
            ranked = list(self._best.values())
            if not ranked:
                return None, 0
            rank, draft = ranked[int(len(ranked) * random.random() ** 2.5)]
            return draft, self._endings[rank]
