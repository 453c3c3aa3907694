"""The check that a plan must pass before any export."""

from __future__ import annotations

from frida_studio.errors import NoPlanError
from frida_studio.model import Project
from frida_studio.planning import Plan
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.explaining.diagnosis import plannable_problem


def exportable(project: Project, plan: Plan) -> Analysis:
    """The analysis of a plan that may be exported. Raises `NoPlanError` if it is outdated or fails the checker."""
    analysis = Analysis(plannable_problem(project), plan)
    if plan.fingerprint not in (None, analysis.problem.fingerprint):
        raise NoPlanError(
            "The plan is outdated: the project has changed since it was made. Solve again.", impossible=False
        )
    if analysis.faults:
        raise NoPlanError("The plan fails the check.", *map(str, analysis.faults), impossible=False)
    return analysis
