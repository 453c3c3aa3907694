"""The process rules that need more than interlocks. The top view's program has none of them."""

from __future__ import annotations

from frida_studio.model import Arm, Project, StationKind
from frida_studio.planning.analysis.summary import Analysis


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
        "tools": bool(problem.rack_tools),
        "positions": any(any(task.position) for task in problem.tasks),
        "pockets": any(each.rows * each.columns > 1 for each in stations),
    }
    return [rule for rule, is_used in found.items() if is_used]
