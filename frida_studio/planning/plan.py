"""A plan: who does what, where and when."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum

from frida_studio.model import HOME_TASK, Arm, Objective
from frida_studio.robot.motion import Motion


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"


@dataclass(frozen=True)
class Visit:
    """The arm arrives, waits, works and leaves at once. At rest it only waits: `start_ms` equals `end_ms`.

    A real arm does its waiting on the way, so there `arrive_ms` is when it would have arrived without.
    """

    task: str
    station: str
    arrive_ms: int
    start_ms: int
    end_ms: int

    @property
    def is_home(self) -> bool:
        """Whether the arm only rests: at its home, or where it has stepped aside to."""
        return self.task == HOME_TASK


@dataclass(frozen=True)
class Plan:
    """One product's visits, which repeat every `period_ms`. An arm without visits stays at home."""

    objective: Objective
    period_ms: int
    travel_ms: int
    arms: dict[Arm, tuple[Visit, ...]]
    status: Status = Status.FEASIBLE
    """Optimal once `lower_bound_ms` has met `value_ms`."""
    lower_bound_ms: int = 0
    """No plan has a lower `value_ms`."""
    fingerprint: str | None = None
    """Of the project that the plan was made for; None if it was made elsewhere."""
    motion: Motion | None = field(default=None, repr=False)
    """On real arms: the waypoints, grasps and interlocks that its times come from."""

    def with_bound(self, bound_ms: int) -> Plan:
        """On real arms a bound is about the search's estimates, and so proves nothing of the motion."""
        is_proved = bound_ms == self.value_ms and self.motion is None
        status = Status.OPTIMAL if is_proved else Status.FEASIBLE
        return replace(self, status=status, lower_bound_ms=min(bound_ms, self.value_ms) if self.motion else bound_ms)

    @property
    def rank(self) -> tuple[int, int]:
        """What the objective minimises, first things first."""
        if self.objective is Objective.TRAVEL:
            return self.travel_ms, self.period_ms
        return self.period_ms, self.travel_ms

    @property
    def value_ms(self) -> int:
        return self.rank[0]

    def legs(self, arm: Arm) -> Iterator[tuple[Visit, Visit, int]]:
        """Each visit, the next one, and the time of arrival there. The last leg leads into the next cycle."""
        route = self.arms[arm]
        for number, visit in enumerate(route, start=1):
            following = route[number % len(route)]
            yield visit, following, following.arrive_ms + (self.period_ms if number == len(route) else 0)

    def sequence(self) -> Sequence:
        """The order and the stations, without the times."""
        return {arm: tuple(Stop(visit.task, visit.station) for visit in self.arms[arm]) for arm in Arm}


@dataclass(frozen=True)
class Stop:
    """A task id in an arm's order, with its station id unless that is left to the solver."""

    task: str
    station: str | None = None


Sequence = dict[Arm, tuple[Stop, ...]]
