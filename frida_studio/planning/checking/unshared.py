"""The rule for jobs that cannot share a hand."""

from __future__ import annotations

from collections.abc import Iterator

from frida_studio.model import Arm
from frida_studio.planning.checking.faults import Checked, Fault, Rule


def jobs_do_not_interleave(checked: Checked) -> Iterator[Fault]:
    problem = checked.problem
    for arm in Arm if problem.unshared else ():
        held: list[int] = []
        for visit in (visit for visit in checked.plan.arms[arm] if not visit.is_home):
            index = problem.task_index[visit.task]
            job, task = problem.job_of[index], problem.tasks[index]
            if index == problem.jobs[job][0]:
                for other in (other for other in held if (min(job, other), max(job, other)) in problem.unshared):
                    name = problem.carries[other].name
                    if task.carry is None:
                        message = f"the {arm} arm cannot do '{task.name}' while it holds {name}"
                    else:
                        message = f"the {arm} hand cannot hold {name} and {problem.carries[job].name} at the same time"
                    yield Fault(Rule.UNSHARED, message, visit.start_ms)
                held.append(job)
            if index == problem.jobs[job][-1] and job in held:
                held.remove(job)
