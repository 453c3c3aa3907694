"""The waits for the other arm that a process adds, so that a time is read only once it is noted."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from frida_studio.formats.rapid.frozen.real_arms.course import FrozenAct, FrozenCourse, FrozenStep
from frida_studio.formats.rapid.frozen.real_arms.order import FrozenWait, unfinished
from frida_studio.model import Arm
from frida_studio.planning.problem import Precedence, Problem


class TaskSteps(NamedTuple):
    """Where a task lies in its arm's course."""

    arm: Arm
    stay: range
    """The numbers of its approach, work and retract, or of the work alone."""
    step: FrozenStep
    """Its work."""


class Times:
    """Tasks go by their indices."""

    def __init__(self, problem: Problem, courses: dict[Arm, FrozenCourse]) -> None:
        self.problem, self.courses = problem, courses
        self.work = {
            problem.task_index[step.visit.task]: TaskSteps(arm, course.stay(number), step)
            for arm, course in courses.items()
            for number, step in enumerate(course.steps, start=1)
            if step.act is FrozenAct.WORK and not step.visit.is_home
        }
        self.runs = [precedence for precedence in problem.precedences if problem.is_machine_run(precedence)]
        """From the loading of a machine to its unloading."""
        others = [precedence for precedence in problem.precedences if precedence not in self.runs]
        self.leasts = [precedence for precedence in others if precedence.min_delay_ms]
        self.mosts = [precedence for precedence in others if precedence.max_delay_ms is not None]

    def _entry_ms(self, task: int) -> float:
        """When its approach, or else its work, begins."""
        arm, stay, _ = self.work[task]
        return self.courses[arm].span_ms(stay[0])[0]

    def lead_ms(self, task: int) -> float:
        """From the begin of its approach to its start."""
        return self.work[task].step.begin_ms - self._entry_ms(task)

    def is_over_before_descent(self, precedence: Precedence) -> bool:
        return self.work[precedence.first].step.end_ms <= self._entry_ms(precedence.second)

    def waits(self) -> Iterator[FrozenWait]:
        for precedence in (*self.runs, *filter(self.is_over_before_descent, self.leasts)):
            first, second = self.work[precedence.first], self.work[precedence.second]
            if first.arm is not second.arm:
                done = first.stay[-1 if precedence in self.runs else len(first.stay) // 2]
                yield FrozenWait(
                    second.arm, second.stay[0], done, f"{first.arm} {unfinished(self.problem, first.step)}"
                )
        for precedence in self.mosts:
            yield from self._held_back(precedence.first)

    def _held_back(self, task: int) -> Iterator[FrozenWait]:
        """What starts a maximum delay waits until the other arm has got as far as in the plan."""
        arm, stay, _ = self.work[task]
        if other := self.courses[arm.other]:
            why = f"{arm.other} is not yet far enough for a maximum delay to be kept"
            yield FrozenWait(arm, stay[0], other.stay(other.stop_at(self._entry_ms(task) - 1) + 1)[0] - 1, why)
