"""The waits for the other arm that a process adds, so that partners meet and a time is read only once it is noted."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from frida_studio.formats.rapid.frozen.real_arms.course import Act, Course, Step
from frida_studio.model import Arm, StationKind
from frida_studio.planning import TaskKind
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.analysis.waiting.dependencies import Dependency, Reason
from frida_studio.planning.problem import Precedence, PrecedenceKind
from frida_studio.planning.timeline import Activity


class Times:
    """Tasks go by their indices."""

    def __init__(self, analysis: Analysis, courses: dict[Arm, Course]) -> None:
        self.problem, self.courses = analysis.problem, courses
        index = self.problem.task_index
        phases = (phase for run in analysis.phases.values() for phase in run)
        self.work = {index[phase.visit.task]: phase for phase in phases if phase.activity is Activity.WORKING}
        self.runs = [precedence for precedence in self.problem.precedences if self._is_run(precedence)]
        """From the loading of a machine to its unloading."""
        others = [precedence for precedence in self.problem.precedences if precedence not in self.runs]
        self.leasts = [precedence for precedence in others if precedence.min_delay_ms]
        self.mosts = [precedence for precedence in others if precedence.max_delay_ms is not None]

    def _is_run(self, precedence: Precedence) -> bool:
        problem = self.problem
        first, second = problem.tasks[precedence.first], problem.tasks[precedence.second]
        is_machine = problem.choices[first.choice].kind is StationKind.MACHINE
        return (
            is_machine
            and precedence.kind is PrecedenceKind.ASSEMBLY
            and (first.kind, second.kind) == (TaskKind.PLACE, TaskKind.PICK)
        )

    def steps(self, task: int) -> list[Step]:
        """Its descent, work and rise, or the work alone."""
        phase, acts = self.work[task], (Act.DESCEND, Act.WORK, Act.RISE)
        return [step for step in self.courses[phase.arm].steps if step.visit == phase.visit and step.act in acts]

    def lead_ms(self, task: int) -> float:
        """From the begin of its descent to its start."""
        return self.work[task].begin_ms - self.steps(task)[0].begin_ms

    def is_over_before_descent(self, precedence: Precedence) -> bool:
        return self.work[precedence.first].end_ms <= self.steps(precedence.second)[0].begin_ms

    def dependencies(self) -> Iterator[Dependency]:
        """Their phases are cut to the steps that matter."""
        for leader, helper in self.problem.partners:
            descent, _, rise = self.steps(helper)
            yield self._need(helper, descent.end_ms, leader, self.work[leader].begin_ms, Reason.TOGETHER)
            yield self._need(leader, self.work[leader].end_ms, helper, rise.begin_ms, Reason.LINK)
        for precedence in (*self.runs, *filter(self.is_over_before_descent, self.leasts)):
            end_ms = (
                self.steps(precedence.first)[-1].end_ms
                if precedence in self.runs
                else self.work[precedence.first].end_ms
            )
            if self.work[precedence.first].arm is not self.work[precedence.second].arm:
                yield self._need(
                    precedence.first, end_ms, precedence.second, self.steps(precedence.second)[0].begin_ms, Reason.LINK
                )
        for precedence in self.mosts:
            yield from self._held_back(precedence.first)

    def _need(self, first: int, end_ms: float, second: int, begin_ms: float, reason: Reason) -> Dependency:
        earlier, later = replace(self.work[first], end_ms=end_ms), replace(self.work[second], begin_ms=begin_ms)  # type: ignore[arg-type]
        return Dependency(earlier, later, 0, reason)

    def _held_back(self, task: int) -> Iterator[Dependency]:
        """What starts a most time waits until the other arm has got as far as in the plan."""
        arm, begin_ms = self.work[task].arm, self.steps(task)[0].begin_ms
        if other := self.courses[arm.other]:
            end_ms = other.span_ms(other.stop_at(begin_ms - 1))[1]
            theirs = next(number for number, phase in self.work.items() if phase.arm is arm.other)
            yield self._need(theirs, end_ms, task, begin_ms, Reason.MAX_DELAY)
