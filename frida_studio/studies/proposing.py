"""Making layouts for the study to judge: new ones from a sketch, and known ones placed anew."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace
from functools import cache
from random import Random
from typing import NamedTuple

from frida_studio.model import Project
from frida_studio.model.edits.transfers import Transfer
from frida_studio.planning import Plan, Problem
from frida_studio.planning.analysis.cell.task_maps import TaskMaps
from frida_studio.planning.compiling.transfers import with_transfers
from frida_studio.planning.explaining.impossibility import why_no_plan
from frida_studio.studies.effort import Effort
from frida_studio.studies.free_space import Misses, movable
from frida_studio.studies.pace import Pace, PacedStop
from frida_studio.studies.placing import HOT, PlacedCell, Placing
from frida_studio.studies.sketch import beyond_locked, overfilling, scattered, sketch_problem, with_real_moves

FEWEST_STEPS, MOST_STEPS, MOST_STATIONS = 100, 250, 30
"""Of one placing, for each of up to so many stations. Between them, it gets `PLACING_SHARE` of the limit."""
PLACING_SHARE = 0.02
WORK_PER_STEP, WORK_PER_EVENT = 5e-5, 2e-6
SKETCH_S = 0.006
"""For each task: how long a sketch is solved."""
PROMISING = 1.025
"""A layout is worth more work only if its rough timing is within this of the best that has got as far."""
MARGIN_MM, FIRST_MARGIN_MM = 10, 30
"""Within the edges of the maps, which may be wrong. Until a layout works on real arms, safety counts more than time."""
OVERHANGS_MM = -25, 10
"""How much room an arm needs is uncertain, so each placing adds a guess between these."""


class SequencedLayout(NamedTuple):
    """A layout with a sequence. The problem may be a sketch, or of another layout: only its tasks and rules count."""

    project: Project
    problem: Problem
    sequence: Plan


class Proposal(NamedTuple):
    placed: PlacedCell
    layout: SequencedLayout


class Proposing:
    def __init__(self, project: Project, effort: Effort, random: Random) -> None:
        self.project, self.effort, self.random = project, effort, random
        self._maps = cache(lambda transfers: TaskMaps(with_transfers(project, transfers), effort.preparation()))
        """By the hand-overs and parkings that the compiler has added to a layout, which have tasks of their own."""
        self.misses = Misses(project)
        self.unshared: dict[tuple[Transfer, ...], set[tuple[int, int]]] = defaultdict(set)
        """Likewise by those: the carries that have turned out not to share a hand."""
        self.margin_mm = FIRST_MARGIN_MM if project.has_real_arms else MARGIN_MM
        self._barred: set[PacedStop] | None = None
        self._doubted: list[PacedStop] = []
        self._best_short_s, self._sketches = math.inf, 0

    def first(self) -> Proposal:
        """In one go, so that there is soon something to show."""
        return self._from_scratch(set(), 1, 1)

    def new(self, failures: int) -> Proposal:
        """`failures` counts the tries so far if none has worked, and is otherwise 0.

        Once one has, a sequence is given up if a short placing shows it to be poor.
        """
        doubted = {stop for stop in self._doubted if self.random.random() < 0.5}
        short = placed, layout = self._from_scratch(doubted, 1 + failures, 0.4)
        if placed.fits and not placed.unreached:
            self._best_short_s = min(self._best_short_s * 1.002, placed.seconds)
        if not failures and placed.seconds >= PROMISING * self._best_short_s:
            return short
        if failures or self.random.random() < 0.4:
            layout = self._sketched(layout.project, doubted, layout.sequence, 1 + failures)
        return self._doubting(self.placed(layout, HOT / 2, 1.2))

    def changed(self, parent: SequencedLayout, heat: float) -> Proposal:
        """Now and then for another sequence."""
        is_sketched = self._sketches and self.random.random() < 0.2
        return self.placed(self._sketched(parent.project, set(), None) if is_sketched else parent, heat, 1)

    def placed(self, start: SequencedLayout, heat: float, length: float, overhang_mm: float | None = None) -> Proposal:
        """`length` is a share of the usual number of steps."""
        placing = self._placing(start, self.random.uniform(*OVERHANGS_MM) if overhang_mm is None else overhang_mm)
        stations = min(len(movable(self.project)), MOST_STATIONS)
        work = WORK_PER_STEP + WORK_PER_EVENT * placing.pace.size
        affordable = PLACING_SHARE * self.effort.limit / work / stations
        steps = round(length * stations * min(max(affordable, FEWEST_STEPS), MOST_STEPS))
        placed = placing.improved(self.random, steps, heat, lambda: self.effort.is_over)
        self.effort.spend(steps * work)
        return Proposal(placed, start._replace(project=placed.project))

    def rough_s(self, layout: SequencedLayout) -> float:
        return self._placing(layout, 0).rough_s

    def solved(self, problem: Problem, per_task_s: float, leaning: Plan | None) -> Plan:
        amount = min(per_task_s * max(len(problem.tasks), 10), self.effort.limit / 12, self.effort.left)
        problem = replace(problem, unshared=frozenset(self.unshared[problem.transfers]))
        return self.effort.solve(problem, amount, leaning, self.random.randrange(2**31))

    def _placing(self, layout: SequencedLayout, overhang_mm: float) -> Placing:
        maps = self._maps(layout.problem.transfers)
        return Placing(layout.project, maps, self.misses, Pace(*layout), overhang_mm, self.margin_mm)

    def _from_scratch(self, doubted: set[PacedStop], patience: int, length: float) -> Proposal:
        start = self._sketched(scattered(self.project, self.random), doubted, None, patience)
        return self._doubting(self.placed(start, HOT, length))

    def _doubting(self, proposal: Proposal) -> Proposal:
        """A carry that found no place may be for the other arm, or another station. Later sketches try without it."""
        for job in proposal.placed.unreached:
            self._doubted = [*self._doubted[-11:], self.random.choice(job)]
        return proposal

    def _sketched(
        self, project: Project, doubted: set[PacedStop], leaning: Plan | None, patience: int = 1
    ) -> SequencedLayout:
        maps = self._maps(())
        if self._barred is None:
            self._barred = beyond_locked(maps)
        fixtures_as_one = bool(self._sketches) and self.random.random() < 0.15
        self._sketches += 1
        for barred in (self._barred | doubted | overfilling(maps), self._barred, set()):
            if not why_no_plan(problem := sketch_problem(project, barred, fixtures_as_one)):
                break
        if project.has_real_arms:
            problem = with_real_moves(problem, maps)
        return SequencedLayout(project, problem, self.solved(problem, SKETCH_S * patience, leaning))
