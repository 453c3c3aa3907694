"""Why a sequence cannot be given a motion, in words."""

from __future__ import annotations

from frida_studio.motion.refusals import Obstruction, TooLate, Unshared
from frida_studio.planning.explaining.refusals import why_not
from frida_studio.planning.problem import Problem
from frida_studio.planning.words import seconds

BLOCKED = "In this order the arms block each other, even if either goes back to its home."


def reasons(problem: Problem, causes: tuple[Obstruction, ...]) -> list[str]:
    return list(dict.fromkeys(_reason(problem, cause) for cause in causes)) or [BLOCKED]


def _reason(problem: Problem, cause: Obstruction) -> str:
    tasks = problem.tasks
    if isinstance(cause, TooLate):
        first, second = tasks[cause.first].name, tasks[cause.second].name
        return f"With the true moves, '{second}' misses its maximum delay after '{first}' by {seconds(cause.by_ms)}."
    if isinstance(cause, Unshared):
        held, other = (tasks[pick] for pick in cause.picks)
        assert held.carry is not None
        what = f"'{other.name}'" if other.carry is None else f"carrying {problem.carries[other.carry].name}"
        return f"With {problem.carries[held.carry].name} in the same hand, there is no room for {what}."
    station = problem.stations[problem.station_index[cause.station]].name
    why = why_not(problem, cause.arm, cause.task, cause.station, cause.refusal)
    return f"The {cause.arm} arm cannot do '{tasks[cause.task].name}' at {station}: {why}."
