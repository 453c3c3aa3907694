"""What each hand holds when, with which of its cups, and the tools that it takes."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count

from frida_studio.model import Arm
from frida_studio.planning.plan import Plan
from frida_studio.planning.problem import Carry, Problem, TaskKind


@dataclass(frozen=True)
class Holding:
    arm: Arm
    carry: Carry
    slot: int
    """The cup, from 0; always 0 for the gripper in a valid plan."""
    begin_ms: int
    end_ms: int


def tools_taken(problem: Problem, plan: Plan) -> dict[str, str]:
    """The name of the tool that each tool change takes, by the change's task id."""
    taken = {}
    for route in plan.arms.values():
        tasks = [problem.tasks[problem.task_index[visit.task]] for visit in route if not visit.is_home]
        for number, task in enumerate(tasks):
            if task.kind is TaskKind.CHANGE:
                needed = (each.rack_tool for each in (*tasks[number:], *tasks[:number]) if each.rack_tool is not None)
                taken[task.id] = next((problem.rack_tool_name(tool) for tool in needed), "another tool")
    return taken


def holdings(problem: Problem, plan: Plan) -> list[Holding]:
    """What each gripper and suction cup holds, and when. Each pick takes the first cup that is free."""
    visits = {visit.task: (arm, visit) for arm in Arm for visit in plan.arms[arm]}
    found: list[Holding] = []
    held: list[Holding] = []
    for carry in sorted(problem.carries, key=lambda carry: visits[problem.tasks[carry.tasks[0]].id][1].start_ms):
        (arm, pick), (_, place) = (visits[problem.tasks[carry.tasks[end]].id] for end in (0, -1))
        held = [other for other in held if other.end_ms > pick.start_ms]
        taken = {other.slot for other in held if other.arm is arm and other.carry.tool is carry.tool}
        held.append(
            Holding(arm, carry, next(slot for slot in count() if slot not in taken), pick.start_ms, place.end_ms)
        )
        found.append(held[-1])
    return found
