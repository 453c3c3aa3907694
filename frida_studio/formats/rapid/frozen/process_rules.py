"""The process rules that need more than interlocks. The top view's program has none of them."""

from __future__ import annotations

from frida_studio.errors import InputError
from frida_studio.model import Arm, Project, StationKind
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.problem import TaskKind


def rules_beyond_order(project: Project, analysis: Analysis) -> list[str]:
    """The kinds of rule in this plan that the order between the arms does not keep, in words."""
    problem, visits = analysis.problem, [visit for arm in Arm for visit in analysis.plan.arms[arm]]
    stations = [project.cell.by_id[visit.station] for visit in visits if not visit.is_home]
    found = {
        "times between tasks": any(
            precedence.min_delay_ms or precedence.max_delay_ms is not None for precedence in problem.precedences
        ),
        "machines": project.has_real_arms and any(each.kind is StationKind.MACHINE for each in stations),
        "two hands": bool(problem.partners),
        "hand-overs": any(task.kind is TaskKind.GIVE for task in problem.tasks),
        "tools": bool(problem.rack_tools),
        "positions": any(any(task.position) for task in problem.tasks),
        "pockets": any(each.pocket_count > 1 for each in stations),
    }
    return [rule for rule, is_used in found.items() if is_used]


def require_known_rules(project: Project, analysis: Analysis) -> None:
    """The released templates for real arms know neither hand-overs nor stacks."""
    visited = {visit.station for route in analysis.plan.arms.values() for visit in route}
    unknown = [f"the hand-over in '{task.name}'" for task in analysis.problem.tasks if task.kind is TaskKind.GIVE]
    unknown += [
        f"the layers of {each.name}" for each in project.cell.stations if each.layers > 1 and each.id in visited
    ]
    if unknown:
        raise InputError(
            f"Your templates are those of an earlier version, which has no RAPID for {unknown[0]}. "
            "Export with the built-in templates, or with a new copy of them."
        )
