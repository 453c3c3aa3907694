"""The rule that an arm has the tool that each task needs, and changes it exactly where it must."""

from __future__ import annotations

from frida_studio.solver.cpsat.logic import OneOf, negated
from frida_studio.solver.cpsat.variables import Variables


def hands_have_their_tools(model: Variables) -> None:
    """The tool on the hand is passed along each round, with a flag for whether it has been used since it was taken."""
    problem, logic = model.problem, model.logic
    tools = range(len(problem.rack_tools))
    if not tools:
        return
    before: list[OneOf] = []
    after: list[OneOf] = []
    for node in range(model.size + 2):
        needed = problem.tasks[node].rack_tool if node < model.size else None
        before.append(logic.one_of(tools if needed is None else [needed]))
        after.append(logic.one_of(tools) if node in model.is_done else before[node])
    unused_before = [logic.flag() for _ in before]
    for first, row in model.leaving.items():
        is_change, is_needy = first in model.is_done, first < model.size and problem.tasks[first].rack_tool is not None
        unused_after = is_change or (not is_needy and unused_before[first])
        if is_change:
            logic.implies([model.is_done[first]], negated(unused_before[first]))
            for tool in tools:
                logic.implies([before[first][tool], after[first][tool]])
        for second in row.keys() - {first}:
            logic.same_key(row[second], after[first], before[second])
            logic.implies([row[second], unused_after], unused_before[second])


def changes_are_done_or_left_out(model: Variables) -> None:
    for change, is_done in model.is_done.items():
        skipped = model.leaving[change].get(change, False)
        model.logic.implies([skipped, is_done])
        model.logic.implies([], skipped, is_done)
        model.logic.implies([model.via_home[change]], is_done)
        model.logic.require(model.times[change].move_out == 0, negated(is_done))
