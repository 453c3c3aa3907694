"""What applying a row of a study would do to the plan that is shown now."""

from __future__ import annotations

from dataclasses import dataclass

from frida_studio.formats.project_file import Work
from frida_studio.planning import Plan
from frida_studio.planning.analysis.summary import compared
from frida_studio.planning.words import seconds
from frida_studio.studies.outcome import Outcome
from frida_studio.studies.trial import Trial
from frida_studio.ui.document.document import Document


@dataclass(frozen=True)
class Change:
    text: str
    is_slower: bool


def _shown_plan(document: Document) -> Plan | None:
    return document.current.plan if document.current and not document.current.faults else None


def why_stale(document: Document, basis: Work, applied: list[Trial], outcome: Outcome) -> str:
    """Why the study no longer applies to the project and its plan; empty while it does."""
    states = [(basis.project, basis.plan), *((trial.project, trial.plan) for trial in applied)]
    known = [plan for project, plan in states if project == document.project]
    if not outcome.trials:
        return ""
    if not known:
        return "The project has changed since this study. Start it again."
    shown = _shown_plan(document)
    if shown is None or shown in known:
        return ""
    rivals = [trial.plan for trial in outcome.trials if trial.project == document.project] or known
    if any(plan and plan.objective is shown.objective and plan.period_ms <= shown.period_ms for plan in rivals):
        return ""
    return "The plan has changed since this study, so its gains no longer hold. Start it again."


def change_in_period(document: Document, outcome: Outcome, trial: Trial | None) -> Change | None:
    """What applying a row does to the plan's time. None if it has no plan, gains nothing or only loses measurements."""
    if trial is None or trial.plan is None:
        return None
    shown, standing = _shown_plan(document), outcome.trials[0]
    if trial.project == document.project and shown and shown.period_ms <= trial.plan.period_ms:
        return None
    if trial is standing and trial.project.surveys != document.project.surveys:
        return None
    other, name = (shown, "the plan before") if shown else (standing.plan, "the project as it stood")
    if other is None:
        return Change(f"{trial.plan.objective.time_name.capitalize()}: {seconds(trial.plan.period_ms)}.", False)
    text = f"Its {seconds(trial.plan.period_ms)} is {compared(other, trial.plan, name)}."
    return Change(text, trial.plan.period_ms > other.period_ms)
