"""The search for layouts: a sequence says where the stations go, and a layout says which sequence is best.

Each of three judges sees only what the one before has liked: the rough timing on the reach maps, the solver on the
estimates, and the motion planner with the checker.
"""

from __future__ import annotations

import math
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from random import Random
from statistics import median_low

from frida_studio.errors import NoPlanError
from frida_studio.geometry.reach import reached_stations
from frida_studio.model import Arm, Project, Tool
from frida_studio.model.edits.transfers import Transfer
from frida_studio.motion.refusals import Unreached
from frida_studio.planning import Plan, Problem
from frida_studio.planning.analysis.cell.task_maps import TaskMaps
from frida_studio.planning.compiling.transfers import with_transfers
from frida_studio.planning.explaining.impossibility import why_no_plan
from frida_studio.planning.explaining.real_reach import cell_reach
from frida_studio.studies.effort import Effort, UnmovedError, estimates_of
from frida_studio.studies.free_space import Misses, movable
from frida_studio.studies.pace import Pace, PacedStop
from frida_studio.studies.placing import HOT, WARM, PlacedCell, Placing
from frida_studio.studies.sketch import beyond_locked, overfilling, scattered, sketch_problem

FEWEST_STEPS, MOST_STEPS, MOST_STATIONS = 100, 250, 30
"""Of one placing, for each of up to so many stations. Between them, it gets `PLACING_SHARE` of the limit."""
PLACING_SHARE = 0.02
WORK_PER_STEP, WORK_PER_EVENT = 5e-5, 2e-6
SKETCH_S, ESTIMATE_S = 0.002, 0.01
"""For each task: how long a sketch is solved, and a layout's estimates."""
WORK_PER_REAL_TASK = 0.015
"""What compiling or moving counts for on real arms."""
EXPLORING_SHARE = 0.4
"""Until this much of the limit is used, most layouts are new ones. After that, most are changes of the best."""
PROMISING = 1.025
"""A layout is compiled only if its rough timing is within this of the best that has worked."""
MOTION_SHARE = 0.3
HOPE = 0.99
"""A layout is moved if it would win with this share of the usual ratio of true time to estimate."""
ELITES = 6
ROUGH_WEIGHT = 0.7
OVERHANGS_MM = -25, 15
"""How much room an arm needs is uncertain, so each placing adds a guess between these."""


@dataclass(frozen=True, eq=False)
class Layout:
    project: Project
    problem: Problem
    sequence: Plan
    """The best on the estimates."""
    rough_s: float = math.inf
    """That sequence by the rough timing, which unlike the estimates knows that a part keeps its grasp."""

    @property
    def score_s(self) -> float:
        return self.sequence.period_ms / 1000 + (ROUGH_WEIGHT * self.rough_s if self.problem.scene else 0)


class Arranging:
    def __init__(self, project: Project, effort: Effort) -> None:
        self.project, self.effort, self.random = project, effort, Random(project.settings.seed)
        self._maps = cache(lambda transfers: TaskMaps(with_transfers(project, transfers), effort.preparation()))
        """By the hand-overs and parkings that the compiler has added to a layout, which have tasks of their own."""
        self.maps = self._maps(())
        self.misses = Misses(project)
        self.rounds = 0
        self.hindrance = ""
        """What has kept the latest layout from working."""
        self._elites: list[Layout] = []
        self._unmoved: list[Layout] = []
        self._barred: set[PacedStop] | None = None
        self._doubted: list[PacedStop] = []
        self._unshared: dict[tuple[Transfer, ...], set[tuple[int, int]]] = defaultdict(set)
        self._ratios: list[float] = []
        self._best_rough_s, self._spent_moving, self._tries = math.inf, 0.0, 0

    def start_from(self, layout: Layout, plan: Plan) -> None:
        with suppress(NoPlanError):  # Stopped, or out of time, while the maps were made.
            self._elites.append(self._with_rough_time(layout))
            self._ratios.append(plan.period_ms / self._elites[-1].score_s)

    def _with_rough_time(self, layout: Layout) -> Layout:
        pace = Pace(layout.project, layout.problem, layout.sequence)
        return replace(
            layout, rough_s=Placing(layout.project, self._maps(layout.problem.transfers), self.misses, pace).rough_s
        )

    def try_another(self) -> None:
        """Make one more layout, and keep it if it works by the estimates."""
        self._tries += 1
        is_exploring = self.effort.used < EXPLORING_SHARE * self.effort.limit
        is_new = not self._elites or (self._tries > 1 and self.random.random() < (0.6 if is_exploring else 0.1))
        try:
            placed, pace, sequence = self._new() if is_new else self._changed()
            if not placed.fits:
                self.hindrance = "The stations did not fit on the table, clear of each other and of what stands there."
            elif not self.effort.is_over and (not self._ratios or placed.seconds < PROMISING * self._best_rough_s):
                self._estimate(placed, pace.stops, sequence)
        except NoPlanError as error:
            self.hindrance = error.reasons[0] if error.impossible else self.hindrance

    def _new(self) -> tuple[PlacedCell, Pace, Plan]:
        project = scattered(self.project, self.random)
        doubted = {stop for stop in self._doubted if self.random.random() < 0.5}
        problem, sequence = self._sketch(project, doubted, None)
        placed, pace = self._placed(project, problem, sequence, HOT, 1)
        if self._elites or self._tries > 1:
            problem, sequence = self._sketch(placed.project, doubted, sequence)
            placed, pace = self._placed(placed.project, problem, sequence, WARM, 0.6)
        for job in placed.unreached:
            self._doubted = [*self._doubted[-11:], self.random.choice(job)]
        return placed, pace, sequence

    def _changed(self) -> tuple[PlacedCell, Pace, Plan]:
        parent = self._elites[int(len(self._elites) * self.random.random() ** 3)]
        problem, sequence, heat = parent.problem, parent.sequence, self.random.choice((WARM, WARM, HOT))
        if self._tries > 1 and self.random.random() < 0.25:
            problem, sequence = self._sketch(parent.project, set(), None)
        return *self._placed(parent.project, problem, sequence, heat, 1), sequence

    def _sketch(self, project: Project, doubted: set[PacedStop], leaning: Plan | None) -> tuple[Problem, Plan]:
        if self._barred is None:
            self._barred = beyond_locked(self.maps)
        as_one, misfits = self.random.random() < 0.25, overfilling(self.maps)
        for barred in (self._barred | doubted | misfits, self._barred, set()):
            if not why_no_plan(problem := sketch_problem(project, barred, as_one)):
                break
        problem = replace(problem, unshared=frozenset(self._unshared[()]))
        return problem, self._solved(problem, SKETCH_S * (1 + self._tries * (not self._elites)), leaning)

    def _solved(self, problem: Problem, per_task: float, leaning: Plan | None) -> Plan:
        amount = min(per_task * max(len(problem.tasks), 10), self.effort.limit / 12, self.effort.left)
        return self.effort.solve(problem, amount, leaning, self.random.randrange(2**31))

    def _placed(
        self, project: Project, problem: Problem, sequence: Plan, heat: float, length: float
    ) -> tuple[PlacedCell, Pace]:
        pace = Pace(project, problem, sequence)
        stations, work = min(len(movable(project)), MOST_STATIONS), WORK_PER_STEP + WORK_PER_EVENT * pace.size
        affordable = PLACING_SHARE * self.effort.limit / work / stations
        steps = round(length * stations * min(max(affordable, FEWEST_STEPS), MOST_STEPS))
        placing = Placing(project, self._maps(problem.transfers), self.misses, pace, self.random.uniform(*OVERHANGS_MM))
        placed = placing.improved(self.random, steps, heat, lambda: self.effort.is_over)
        self.effort.spend(steps * work)
        return placed, pace

    def _estimate(self, placed: PlacedCell, stops: list[PacedStop], leaning: Plan) -> None:
        project = placed.project
        if any(project == each.project for each in self._elites):
            return
        self.effort.spend(WORK_PER_REAL_TASK * len(stops) * project.has_real_arms)
        self.rounds += 1
        if unreached := self._unreached(project, stops):
            raise NoPlanError(f"No place was found at which an arm reaches {project.station_name(unreached[0])}.")
        problem = self.effort.prepare(project)
        estimates = replace(estimates_of(problem), unshared=frozenset(self._unshared[problem.transfers]))
        layout = self._with_rough_time(Layout(project, problem, self._solved(estimates, ESTIMATE_S, leaning)))
        self._best_rough_s = min(self._best_rough_s * 1.002, placed.seconds)
        self._elites = _best([*self._elites, layout])
        self._unmoved = _best([*self._unmoved, layout])

    def _unreached(self, project: Project, stops: list[PacedStop]) -> list[str]:
        """The stations that may be moved and that neither arm reaches. Where the maps were wrong, that is noted."""
        stations, free = project.cell.by_id, set(movable(project))
        if reach := cell_reach(project, self.effort.preparation()) if project.has_real_arms else None:
            reached = {id for id in stations for arm in Arm if reach.tools_at(arm, id)}
            for arm, task, id in stops:
                number, own = reach.workload.task_index.get(task), reach.arms[arm].tasks
                if number is not None and own and (access := own[number].get(id)) and not access.postures:
                    self.misses.note(arm, stations[id], access.postures.refusal)
        else:
            reached = set().union(*reached_stations(project).values())
        missed = [id for id, each in stations.items() if id not in reached and (each.over or id) in free]
        for id in missed:
            arm = Arm.LEFT if stations[id].y > 0 else Arm.RIGHT
            self.misses.note(arm, stations[id], reach.refusal(arm, id, Tool.GRIPPER) if reach else None)
        return missed

    def finalist(self, to_beat: Plan | None, is_closing: bool) -> Layout | None:
        """The layout whose motion is next worth planning, if any is."""
        if not self._unmoved:
            return None
        layout, hoped_ms = self._unmoved[0], float(self._unmoved[0].sequence.period_ms)
        if self._ratios and self.project.has_real_arms:
            hoped_ms = HOPE * median_low(self._ratios) * layout.score_s
        if to_beat and hoped_ms >= to_beat.period_ms:
            return None
        is_due = is_closing or not to_beat or self._spent_moving <= MOTION_SHARE * self.effort.used
        return layout if is_due else None

    def confirmed(self, layout: Layout) -> Plan | None:
        """Its checked plan. A layout whose motion fails is dropped, and the cause is noted."""
        self._unmoved.remove(layout)
        before, tasks = self.effort.used, len(layout.problem.tasks)
        self.effort.spend(WORK_PER_REAL_TASK * tasks * self.project.has_real_arms)
        try:
            amount = min(ESTIMATE_S * tasks, self.effort.left)
            plan = self.effort.confirm(
                layout.problem, layout.sequence, amount, self._unshared[layout.problem.transfers]
            )
        except NoPlanError as error:
            self._elites = [each for each in self._elites if each is not layout]
            self._best_rough_s *= PROMISING
            if isinstance(error, UnmovedError):
                self.hindrance = " ".join(error.reasons[:2])
                for cause in (cause for cause in error.last.causes if isinstance(cause, Unreached)):
                    self.misses.note(cause.arm, layout.project.cell.by_id[cause.station], cause.refusal)
            return None
        finally:
            self._spent_moving += (self.effort.used - before) * self.project.has_real_arms
        self._ratios.append(plan.period_ms / layout.score_s)
        return plan


def _best(layouts: list[Layout]) -> list[Layout]:
    return sorted(layouts, key=lambda layout: layout.score_s)[:ELITES]
