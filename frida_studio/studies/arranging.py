"""The search for layouts: a sequence says where the stations go, and a layout says which sequence is best.

Each of three judges sees only what the one before has liked: the rough timing on the reach maps, the solver on the
estimates, and the motion planner with the checker. Once a layout works on real arms, most others skip the second.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from random import Random
from statistics import median_low
from typing import NamedTuple

from frida_studio.errors import NoPlanError
from frida_studio.geometry.reach import reached_stations
from frida_studio.model import Arm, Project, Tool
from frida_studio.motion.refusals import Unreached
from frida_studio.planning import Plan, Problem
from frida_studio.planning.explaining.real_reach import cell_reach
from frida_studio.planning.moving.cautions import cautions
from frida_studio.studies.effort import Effort, UnmovedError, adopted, estimates_of
from frida_studio.studies.free_space import movable
from frida_studio.studies.placing import HOT, WARM
from frida_studio.studies.proposing import MARGIN_MM, PROMISING, Proposal, Proposing, SequencedLayout
from frida_studio.studies.refining import RefinedLayout, Refining

ESTIMATE_S = 0.01
"""For each task: how long a layout's estimates are solved."""
WORK_PER_TRY = 1e-3
EXPLORING_SHARE = 0.35
"""Until this much of the limit is used, most layouts are new ones. After that, most are changes of the best, and on
real arms more and more of those are small."""
DIRECT_SHARE = 0.85
"""This share of the layouts goes straight to the motion planner, with the sequence that each was placed for."""
CLOSING_SHARE = 0.06
"""Of the limit, on real arms: for the motion and the check of the last layouts."""
WORTH_SHOWING = 0.995
"""Before that, a refined layout is compiled and checked only if it takes less than this share of the best time."""
MOTION_SHARE = 0.3
"""Of the time so far: the most that goes into moving the sequences of the estimates."""
HOPE = 0.99
"""A layout is moved if it would win with this share of the usual ratio of true time to estimate."""
ELITES = 6
ROUGH_WEIGHT = 0.7


@dataclass(frozen=True, eq=False)
class _Estimated:
    layout: SequencedLayout
    """With its own problem, and the best sequence on the estimates."""
    score_s: float
    """On real arms the rough timing counts too, as unlike the estimates it knows that a part keeps its grasp."""


class Found(NamedTuple):
    project: Project
    plan: Plan
    """It has passed the checker."""
    cautions: list[str]


class Arranging:
    def __init__(self, project: Project, effort: Effort, seed: int) -> None:
        self.project, self.effort, self._random = project, effort, Random(seed)
        self.hindrance = ""
        """What has kept the latest layout from working."""
        self.has_closed = False
        """Whether the time for new layouts is over, and none is left that could win."""
        self._proposing = Proposing(project, effort, self._random)
        self._refining = Refining(self._proposing)
        self._elites: list[_Estimated] = []
        self._unmoved: list[_Estimated] = []
        self._near_miss: SequencedLayout | None = None
        """The layout last compiled. If it has failed while none works, it is placed again with what that has taught."""
        self._ratios: list[float] = []
        self._best_rough_s, self._spent_moving = math.inf, 0.0
        self._tries = self._compiled = 0

    @property
    def rounds(self) -> int:
        """How many layouts have been judged by more than the rough timing."""
        return self._compiled + self._refining.moved_count

    def start_from(self, layout: SequencedLayout, plan: Plan) -> None:
        with suppress(NoPlanError):  # Stopped, or out of time, while the maps were made.
            self._elites.append(self._scored(layout))
            self._note_checked(self._elites[-1], plan)

    def step(self, to_beat: Plan | None, left: float) -> Found | None:
        """Do the next piece of work, with so much of the budget left for all. A result is faster than `to_beat`."""
        is_closing = left < CLOSING_SHARE * self.effort.limit * self.project.has_real_arms
        best_ms, found = to_beat.period_ms if to_beat else math.inf, None
        try:
            if refined := self._refining.take(best_ms * (1 if is_closing else WORTH_SHOWING)):
                found = self._checked(refined)
            elif finalist := self._finalist(to_beat, is_closing):
                found = self._confirmed(finalist)
            elif is_closing and to_beat:
                self.has_closed = True
            else:
                self._try_another()
        except NoPlanError as error:
            self.hindrance = error.reasons[0] if error.impossible else self.hindrance
        if found is None or found.sequence.period_ms >= best_ms:
            return None
        return Found(found.project, found.sequence, cautions(found.problem, found.sequence))

    def _try_another(self) -> None:
        """Make one more layout, and keep it if it works by the estimates or by its motion."""
        self._tries += 1
        self.effort.spend(WORK_PER_TRY)
        progress = self.effort.used / self.effort.limit
        if self._refining.layouts and progress >= EXPLORING_SHARE and self._random.random() < progress:
            self._refining.try_another()
            return
        near_miss = None if self._elites else self._near_miss
        proposal = placed, layout = self._proposal(near_miss, is_exploring=progress < EXPLORING_SHARE)
        self._near_miss = None
        is_promising = not self._ratios or placed.seconds < PROMISING * self._best_rough_s
        is_known = any(layout.project == each.layout.project for each in self._elites)
        if not placed.fits:
            self.hindrance = "The stations did not fit on the table, clear of each other and of what stands there."
        elif is_promising and not (is_known or self.effort.is_over):
            is_direct = self._refining.layouts and self._random.random() < DIRECT_SHARE
            if not (is_direct and self._refining.begin(proposal)):
                self._near_miss = None if near_miss else layout
                self._estimate(layout)
            self._best_rough_s = min(self._best_rough_s * 1.002, placed.seconds)

    def _proposal(self, near_miss: SequencedLayout | None, is_exploring: bool) -> Proposal:
        random = self._random
        if near_miss:
            return self._proposing.placed(near_miss, WARM, 0.5)
        if not self._elites:
            return self._proposing.new(self._tries - 1) if self._tries > 1 else self._proposing.first()
        if self._tries > 1 and random.random() < (0.75 if is_exploring else 0.3):
            return self._proposing.new(0 if self._ratios else 1)
        if (parents := self._refining.fastest(ELITES)) and random.random() < 0.75:
            heat = random.choice((HOT / 3, HOT / 2))
        else:
            parents, heat = [each.layout for each in self._elites], random.choice((WARM, WARM, HOT))
        return self._proposing.changed(parents[int(len(parents) * random.random() ** 3)], heat)

    def _estimate(self, layout: SequencedLayout) -> Problem:
        """Compile a layout, solve it on the estimates, and queue that sequence. Raises `NoPlanError`."""
        project = layout.project
        self.effort.spend_on_motion(project, layout.problem)
        self._compiled += 1
        if unreached := self._unreached(project, layout.sequence):
            raise NoPlanError(f"No place was found at which an arm reaches {project.station_name(unreached[0])}.")
        problem = self.effort.prepare(project)
        sequence = self._proposing.solved(estimates_of(problem), ESTIMATE_S, layout.sequence)
        scored = self._scored(SequencedLayout(project, problem, sequence))
        self._elites, self._unmoved = _best([*self._elites, scored]), _best([*self._unmoved, scored])
        return problem

    def _scored(self, layout: SequencedLayout) -> _Estimated:
        rough_s = self._proposing.rough_s(layout) if self.project.has_real_arms else 0
        return _Estimated(layout, layout.sequence.period_ms / 1000 + ROUGH_WEIGHT * rough_s)

    def _unreached(self, project: Project, sequence: Plan) -> list[str]:
        """The stations that may be moved and that neither arm reaches. Where the maps were wrong, that is noted."""
        stations, free, misses = project.cell.by_id, set(movable(project)), self._proposing.misses
        if reach := cell_reach(project, self.effort.preparation()) if project.has_real_arms else None:
            reached = {id for id in stations for arm in Arm if reach.tools_at(arm, id)}
            for arm, visit in ((each, visit) for each in Arm for visit in sequence.arms[each]):
                number, own = reach.workload.task_index.get(visit.task), reach.arms[arm].tasks
                if number is not None and own and (access := own[number].get(visit.station)) and not access.postures:
                    misses.note(arm, stations[visit.station], access.postures.refusal)
        else:
            reached = set().union(*reached_stations(project).values())
        missed = [id for id, each in stations.items() if id not in reached and (each.over or id) in free]
        for id in missed:
            arm = Arm.LEFT if stations[id].y > 0 else Arm.RIGHT
            misses.note(arm, stations[id], reach.refusal(arm, id, Tool.GRIPPER) if reach else None)
        return missed

    def _finalist(self, to_beat: Plan | None, is_closing: bool) -> _Estimated | None:
        """The layout whose motion is next worth planning, if any is."""
        if not self._unmoved:
            return None
        finalist = self._unmoved[0]
        hoped_ms = float(finalist.layout.sequence.period_ms)
        if self._ratios and self.project.has_real_arms:
            hoped_ms = HOPE * median_low(self._ratios) * finalist.score_s
        if to_beat and hoped_ms >= to_beat.period_ms:
            return None
        is_due = is_closing or not to_beat or self._spent_moving <= MOTION_SHARE * self.effort.used
        return finalist if is_due else None

    def _confirmed(self, finalist: _Estimated) -> SequencedLayout | None:
        """With its checked plan. A layout whose motion fails is dropped, and the cause is noted."""
        self._unmoved.remove(finalist)
        (project, problem, sequence), before = finalist.layout, self.effort.used
        self.effort.spend_on_motion(project, problem)
        try:
            amount = min(ESTIMATE_S * len(problem.tasks), self.effort.left)
            plan = self.effort.confirm(problem, sequence, amount, self._proposing.unshared[problem.transfers])
        except NoPlanError as error:
            self._elites = [each for each in self._elites if each is not finalist]
            self._best_rough_s *= PROMISING
            if isinstance(error, UnmovedError):
                self.hindrance = " ".join(error.reasons[:2])
                for cause in (cause for cause in error.last.causes if isinstance(cause, Unreached)):
                    self._proposing.misses.note(cause.arm, project.cell.by_id[cause.station], cause.refusal)
            return None
        finally:
            self._spent_moving += (self.effort.used - before) * project.has_real_arms
        self._note_checked(finalist, plan)
        return SequencedLayout(project, problem, plan)

    def _note_checked(self, finalist: _Estimated, plan: Plan) -> None:
        self._ratios.append(plan.period_ms / finalist.score_s)
        self._proposing.margin_mm = MARGIN_MM
        known = [(each.layout.project, each.period_ms) for each in self._refining.layouts]
        if plan.motion and (finalist.layout.project, plan.period_ms) not in known:
            self._refining.layouts.append(RefinedLayout(finalist.layout._replace(sequence=plan)))

    def _checked(self, refined: RefinedLayout) -> SequencedLayout | None:
        """A refined layout that leaves a station out of reach, or whose plan fails the check, is dropped."""
        self._refining.layouts.remove(refined)
        problem = self._estimate(refined.layout)
        plan = adopted(problem, refined.layout.sequence, self.effort.objective)
        if plan is None:
            return None
        self._refining.layouts.append(refined)
        return SequencedLayout(refined.layout.project, problem, plan)


def _best(layouts: list[_Estimated]) -> list[_Estimated]:
    return sorted(layouts, key=lambda each: each.score_s)[:ELITES]
