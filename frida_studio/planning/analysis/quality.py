"""How good a plan is, in words that can be acted on."""

from __future__ import annotations

import math
from dataclasses import dataclass

from frida_studio.model import Objective
from frida_studio.planning.plan import Plan, Status
from frida_studio.planning.words import counted, seconds

SMALL_GAP_PERCENT = 10
"""The largest gap that is shown as a guarantee. A larger one says more about the lower bound than about the plan."""


@dataclass(frozen=True)
class SearchRecord:
    """What a search knew of its best plan when it ended. It is not stored with the plan."""

    quiet: float
    """How long the search went on after finding that plan: in seconds, or in units of work."""
    counts_work: bool
    starts: int
    """How many independent runs, from a fresh solution or a changed layout, ended on the plan's value."""
    has_settled: bool


def gap_percent(plan: Plan) -> float:
    """The optimality gap: the most that any plan could still gain on this one."""
    return 100 * (plan.value_ms - plan.lower_bound_ms) / max(1, plan.value_ms)


def proved_standing(plan: Plan) -> str:
    """What the lower bound proves about the plan. Empty if the gap is too large to say anything."""
    if plan.status is Status.OPTIMAL:
        return "Proved best."
    if plan.motion or gap_percent(plan) > SMALL_GAP_PERCENT:
        return ""
    return f"Within {max(1, math.ceil(gap_percent(plan)))} % of the best possible."


def standing(plan: Plan, record: SearchRecord | None = None) -> str:
    """How good the plan is, in a sentence. `record` is that of the search that found it, if known."""
    if record is None:
        return proved_standing(plan) or "Not proved best: solving may find a better plan."
    ending = " The search stopped early, as it was no longer improving." * record.has_settled
    return (proved_standing(plan) or _experience(record)) + ending


def _experience(record: SearchRecord) -> str:
    if record.quiet < 1:
        return "Not proved best, and the search has hardly tried to beat it: more time may give a better plan."
    span = f"{counted(int(record.quiet), 'unit')} of work" if record.counts_work else f"{int(record.quiet)} s"
    starts = f"; {counted(record.starts, 'independent run')} reached the same result" if record.starts else ""
    return f"No better plan in the last {span}{starts}."


def bound_in_words(plan: Plan) -> str:
    figure = "travel time" if plan.objective is Objective.TRAVEL else plan.objective.time_name
    if plan.status is Status.OPTIMAL:
        return f"No plan has a shorter {figure}."
    if not plan.lower_bound_ms:
        return "No lower bound is known."
    if plan.motion:
        return (
            f"By the search's estimated travel times, no sequence takes under {seconds(plan.lower_bound_ms)}. "
            "That bound says nothing certain of the true motion."
        )
    doubt = " The best possible may lie well above that bound." * (gap_percent(plan) > SMALL_GAP_PERCENT)
    return f"No plan has a {figure} under {seconds(plan.lower_bound_ms)}, a gap of {gap_percent(plan):.1f} %.{doubt}"


def verdict(plan: Plan, record: SearchRecord | None = None) -> str:
    """How good the plan is, followed by its lower bound."""
    return f"{standing(plan, record)} {bound_in_words(plan)}"
