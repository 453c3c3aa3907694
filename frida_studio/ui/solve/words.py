"""What the window calls a plan's time."""

from __future__ import annotations

from frida_studio.model import Objective


def time_name(objective: Objective) -> str:
    """The name of the time per product: cycle time where products overlap, and makespan for one at a time."""
    return "Cycle time" if objective is Objective.CYCLE else "Makespan"
