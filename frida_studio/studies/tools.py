"""The gripper-or-suction study: more and more part types are picked by suction, with one cup a hand and with two."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from pydantic import ValidationError

from frida_studio.errors import NoPlanError
from frida_studio.formats.json_file import first_complaint
from frida_studio.formats.project_file import Work
from frida_studio.model import Arm, Project, Tool
from frida_studio.model.edits.assembly import with_nodes
from frida_studio.model.edits.cell import with_arm
from frida_studio.model.edits.naming import taken_ids
from frida_studio.planning import Plan, Problem, Status
from frida_studio.planning.words import counted, listed, seconds, sentence
from frida_studio.studies.effort import Effort, UnmovedError, adopted, ample_s, as_compared, estimates_of
from frida_studio.studies.outcome import Outcome
from frida_studio.studies.trial import STANDING, Trial

CAVEAT = (
    "Parts keep their durations when the tool changes, and a new photograph takes the typical time. "
    "A part that is picked by suction needs no named tool. "
    "On real arms, a plan with 1 cup keeps no room for a second."
)
CUPS = (1, 2)
RETIMING_SHARE, STANDING_SHARE, FINAL_SHARE = 0.03, 0.1, 0.3
"""Shares of the limit: for retiming the plan at hand, for the project as it stands, and for the last solves."""
MOTION_SHARE = 0.65
"""On real arms, in place of the last: for moving the rows' sequences, and for the last solves."""
FINALISTS = 2
"""So many of the best variants are solved again at the end, and so is the project as it stands."""


def study_tools(work: Work, effort: Effort) -> Iterator[Outcome]:
    """Run the study. Variants are tried from the present one outward, each starting from its neighbour's plan."""
    work = replace(work, project=as_compared(work))
    rows = (_MovedRows if work.project.has_real_arms else _Rows)(work, effort)
    rows.begin(work.plan)
    yield rows.outcome
    waiting = sorted(
        range(1, len(rows.trials)), key=lambda row: (abs(rows.trials[row].x - rows.present), rows.trials[row].x)
    )
    for done, row in enumerate(waiting):
        if not effort.is_over:
            share = (effort.left - rows.kept_share * effort.limit) / (len(waiting) - done)
            preparing = effort.spent_preparing / (done + 1)  # On real arms that may be most of a row's share.
            rows.improve(row, max(share - preparing, share / 4), rows.nearest_plan(row))
            yield rows.outcome
    yield from rows.confirmed()
    final = rows.finalists()
    for done, row in enumerate(final):
        if not effort.is_over:
            rows.finish(row, effort.left / (len(final) - done))
            yield rows.outcome
    yield rows.outcome.concluded(effort, rows.shortfall)


class _Rows:
    """The study's rows. Each plan is offered to all rows with the same tasks, so that more cups are never worse."""

    kept_share = FINAL_SHARE

    def __init__(self, work: Work, effort: Effort) -> None:
        self.project, self.effort = work.project, effort
        self.standing = effort.prepare(work.project)
        parts = sorted(work.project.assembly.parts, key=lambda part: part.tool is not Tool.SUCTION)
        self.types = list(dict.fromkeys(part.type_name for part in parts))
        self.present = len({part.type_name for part in parts if part.tool is Tool.SUCTION})
        self.trials = [Trial(STANDING, work.project, None)]
        self.cups = [0]
        for cups in CUPS:
            for count in range(len(self.types) + 1):
                label = f"{count} of {len(self.types)} types by suction, {counted(cups, 'cup')}"
                self.trials.append(
                    Trial(label, work.project, None, "Not tried", f"{counted(cups, 'cup')} a hand", count)
                )
                self.cups.append(cups)
        self._problems: dict[int, Problem] = {}
        self._wanted = {0: ample_s(self.standing)}
        self._searched: set[int] = set()

    @property
    def shown(self) -> list[Trial]:
        return self.trials

    @property
    def outcome(self) -> Outcome:
        return Outcome(tuple(map(self._at_its_best, self.shown, self.cups)))

    def begin(self, given: Plan | None) -> None:
        at_hand = self.effort.carried_over(self.standing, given, RETIMING_SHARE * self.effort.limit)
        self.trials[0] = replace(self.trials[0], plan=at_hand)
        self.improve(0, STANDING_SHARE * self.effort.limit, given)

    def confirmed(self) -> Iterator[Outcome]:
        """The outcomes while estimates are turned into plans, which they are already in the top view."""
        yield from ()

    def finish(self, row: int, amount: float) -> None:
        self.improve(row, amount, None, seed=1)

    def _at_its_best(self, trial: Trial, cups: int) -> Trial:
        """The row, or its variant with fewer cups if that is better.

        On real arms a plan for one cup need not hold for two.
        """
        for other, fewer in zip(self.shown, self.cups, strict=True):
            is_better = other.plan and (trial.plan is None or other.plan.period_ms < trial.plan.period_ms)
            if 0 < fewer < cups and other.x == trial.x and is_better:
                note = f"No gain found over a hand with {counted(fewer, 'cup')}, which this is. {other.note}".strip()
                return replace(other, label=trial.label, series=trial.series, note=note)
        return trial

    @property
    def shortfall(self) -> float:
        """How many times its limit the study would need to give ample time to each variant that may have a plan."""
        unsettled = [row for row, trial in enumerate(self.trials) if not trial.is_settled]
        each = max((self._wanted[row] for row in unsettled if row in self._wanted), default=0)
        sharers = sum(not trial.is_impossible for trial in self.trials[1:])
        needed = (each * sharers + self.effort.spent_preparing) / (1 - STANDING_SHARE - self.kept_share) if each else 0
        return max(needed / self.effort.limit, 0 if self._searched.issuperset(unsettled) else 2)

    def finalists(self) -> list[int]:
        periods = {row: trial.plan.period_ms for row, trial in enumerate(self.shown) if row and trial.plan}
        best = sorted(periods, key=periods.__getitem__)[:FINALISTS]
        return [row for row in (*best, 0) if not self.shown[row].is_settled]

    def nearest_plan(self, row: int) -> Plan | None:
        others = sorted(self.trials[1:], key=lambda other: abs(other.x - self.trials[row].x))
        return next((other.plan for other in (*others, self.trials[0]) if other.plan), None)

    def improve(self, row: int, amount: float, leaning: Plan | None, seed: int = 0) -> None:
        try:
            self._prepare(row)
            if row in self._problems and not self.trials[row].is_settled:
                start_from = self.trials[row].plan or leaning
                plan = self.effort.solve(self._problems[row], min(amount, self.effort.left), start_from, seed)
                self._searched.add(row)
                self._take(row, plan)
                self._pass_on()
        except NoPlanError as error:
            self._note_failure(row, error)

    def _prepare(self, row: int) -> None:
        """Hold the problems of all rows with this one's tasks, and no others."""
        if row in self._problems:
            return
        count = int(self.trials[row].x) if row else self.present
        problems = {0: estimates_of(self.standing)} if count == self.present else {}
        for other, trial in enumerate(self.trials):
            if other and trial.x == count and not trial.is_impossible:
                try:
                    variant = _variant(self.project, self.types[:count], self.cups[other])
                    self.trials[other] = replace(trial, project=variant)
                    problems[other] = estimates_of(self.effort.prepare(variant))
                    self._wanted[other] = ample_s(problems[other])
                except NoPlanError as error:
                    self._note_failure(other, error)
                except ValidationError as error:  # The photographs can take a project past its limits.
                    self._note_failure(other, NoPlanError(sentence(first_complaint(error)[1])))
        self._problems = problems
        self._pass_on()

    def _pass_on(self) -> None:
        plans = [plan for row in self._problems if (plan := self.trials[row].plan)]
        for row, problem in self._problems.items():
            for plan in plans:
                own = self.trials[row].plan
                if (own is None or plan.rank < own.rank) and (valid := adopted(problem, plan, self.effort.objective)):
                    self._take(row, valid)

    def _take(self, row: int, plan: Plan) -> None:
        """Put a plan into a row, which keeps the best lower bound that it has had."""
        trial = self.trials[row]
        bound_ms = min(plan.value_ms, max(plan.lower_bound_ms, trial.plan.lower_bound_ms if trial.plan else 0))
        status = Status.OPTIMAL if bound_ms == plan.value_ms else Status.FEASIBLE
        note = listed(self.types[: int(trial.x)])
        self.trials[row] = replace(trial, plan=replace(plan, lower_bound_ms=bound_ms, status=status), note=note)

    def _note_failure(self, row: int, error: NoPlanError) -> None:
        if self.trials[row].plan is None:
            note = error.reasons[0] if error.impossible else "No plan was found in its share of the time"
            self.trials[row] = replace(self.trials[row], note=note, is_impossible=error.impossible)


class _MovedRows(_Rows):
    """On real arms the rows are searched on the estimates, and a row shows a time only once its motion is checked."""

    kept_share = MOTION_SHARE

    def __init__(self, work: Work, effort: Effort) -> None:
        super().__init__(work, effort)
        self._moved: dict[int, Plan] = {}
        self._refusals: dict[int, str] = {}

    @property
    def shown(self) -> list[Trial]:
        rows = []
        for row, trial in enumerate(self.trials):
            note = trial.note
            if trial.plan and row not in self._moved:
                note = self._refusals.get(row, f"Estimated at {seconds(trial.plan.period_ms)}; its motion is unchecked")
            rows.append(replace(trial, plan=self._moved.get(row), note=note))
        return rows

    def begin(self, given: Plan | None) -> None:
        if at_hand := self.effort.carried_over(self.standing, given, RETIMING_SHARE * self.effort.limit):
            self._keep(0, at_hand)
        self.improve(0, STANDING_SHARE * self.effort.limit / 2, given)
        if not at_hand:
            self._move(0)

    def confirmed(self) -> Iterator[Outcome]:
        """The most promising rows come first, in case time runs out."""
        periods = {row: trial.plan.period_ms for row, trial in enumerate(self.trials) if trial.plan}
        for row in sorted(periods, key=periods.__getitem__):
            if not self.effort.is_over and (row == 0 or row not in self._moved):
                self._move(row)
                yield self.outcome

    def finish(self, row: int, amount: float) -> None:
        with contextlib.suppress(NoPlanError):
            problem = self.effort.prepare(self.trials[row].project)
            self._keep(row, self.effort.solve(problem, amount, self._moved.get(row), seed=1))

    def _move(self, row: int) -> None:
        trial, effort = self.trials[row], self.effort
        try:
            if trial.plan:
                amount = min(effort.left, RETIMING_SHARE * effort.limit / 2)
                self._keep(row, effort.confirm(effort.prepare(trial.project), trial.plan, amount, set()))
        except UnmovedError as error:
            self._refusals[row] = " ".join(error.reasons[:2])
        except NoPlanError:
            pass  # Out of time, or stopped: the row's note says that it is unchecked.

    def _keep(self, row: int, plan: Plan) -> None:
        """The project as it stands is also one of the variants, and the two rows share their plans."""
        for other, trial in enumerate(self.trials):
            is_same = other == row or (trial.plan and trial.project == self.trials[row].project)
            if is_same and (other not in self._moved or plan.rank <= self._moved[other].rank):
                self._moved[other] = plan


def _variant(project: Project, by_suction: list[str], cups: int) -> Project:
    taken = taken_ids(project)
    parts = (
        part.with_tool(Tool.SUCTION if part.type_name in by_suction else Tool.GRIPPER, taken)
        for part in project.assembly.parts
    )
    project = with_nodes(project, *parts)
    for arm in Arm:
        project = with_arm(project, arm, cups=cups)
    return project
