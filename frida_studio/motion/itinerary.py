"""One sequence, as the motion planner is given it. Tasks go by their numbers in the scene."""

from __future__ import annotations

from dataclasses import dataclass

from frida_studio.model import Arm


@dataclass(frozen=True)
class Call:
    """An arm's visit to a station. Its times are the search's, and tell in which order the arms take shared space."""

    task: int | None
    """None for the start of a product at the home."""
    station: str
    start_ms: int
    end_ms: int
    steps_aside: bool = False
    """Whether the search has the arm give way to the other on its way here."""
    tool: str = ""
    """The named tool that is on the hand on arrival."""
    pockets: tuple[int, ...] = (0,)
    """For each product between two refills, or its nests in turn. It counts only for a task that uses pockets."""
    stage: int = 0
    """On one product, the tasks of a higher stage are done first."""


@dataclass(frozen=True)
class TaskOrder:
    """The second task starts after the first, of so many cycles earlier, has ended."""

    first: int
    second: int
    cycles: int = 0
    min_delay_ms: int = 0
    max_delay_ms: int | None = None
    reserve_ms: int = 0
    """Of the maximum delay: what is to be left unused, for a robot that lags behind its plan."""
    is_machine_run: bool = False
    """The minimum delay counts from the end of the retract to the start of the approach, so that no hand is inside."""


@dataclass(frozen=True)
class Itinerary:
    routes: dict[Arm, tuple[Call, ...]]
    period_ms: int
    is_cyclic: bool
    """Otherwise both arms start each product at home, once both are back there."""
    orders: tuple[TaskOrder, ...]
    flies_by: bool = True
    """Otherwise the arms stop at every waypoint, and reach a pocket by a linear shift from above the station."""
