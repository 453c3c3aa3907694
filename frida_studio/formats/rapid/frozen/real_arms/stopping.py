"""The plan that the released templates run: the same sequence, with a stop at each waypoint."""

from __future__ import annotations

from frida_studio.errors import NoPlanError
from frida_studio.motion.memory import Memo
from frida_studio.planning import Plan
from frida_studio.planning.moving.mover import Attempt, attempt
from frida_studio.planning.problem import Problem
from frida_studio.planning.words import seconds

_attempts: Memo[Attempt] = Memo(room=4)
"""The window exports anew for its preview after each change of a setting."""


def stopping_plan(problem: Problem, plan: Plan) -> tuple[Plan, list[str]]:
    """The checked plan, and what must be said of it. Raises `NoPlanError`."""
    key = problem.fingerprint, problem.scene, plan.objective, plan.period_ms, tuple(plan.arms.items())
    (found,) = _attempts.each([key], lambda _: [attempt(problem, plan, flies_by=False)])
    if found.plan is None:
        raise NoPlanError(
            "The arms_ templates stop at each waypoint, and no such motion was found for this plan. "
            "Export without those templates, or solve again.",
            *found.reasons,
            impossible=False,
        )
    note = (
        f"This program, from the arms_ templates, stops at each waypoint. Its {plan.objective.time_name} is about "
        f"{seconds(found.plan.period_ms)}, where the plan's is {seconds(plan.period_ms)}."
    )
    return found.plan, [note, *found.reasons]
