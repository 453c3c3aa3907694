"""Where and when an arm may go between its home and its course, which the plan itself says nothing of.

An arm that stands at a stop lets the other run only up to its next wait. If the last part of that run is clear of
the route between this stop and the home, the arm waits for that part, and may then take the route.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, product

from frida_studio.errors import NoPlanError
from frida_studio.formats.rapid.frozen.real_arms.course import FrozenAct, FrozenCourse
from frida_studio.formats.rapid.frozen.real_arms.order import NEVER, STRIDE, FrozenOrder
from frida_studio.formats.rapid.frozen.real_arms.routes import HomeRoute
from frida_studio.model import Arm


@dataclass(frozen=True)
class FrozenEntry:
    stop: int
    """0 or less: from there the arm follows its course to the first station, without working."""
    count: int
    """What it reports until it has got to that stop."""
    need: int
    leads: bool


@dataclass(frozen=True)
class FrozenDoors:
    entry: FrozenEntry
    exits: dict[int, int]
    """By stop, from 0: what the other arm's count must be. With `NEVER`, the other arm must have gone home."""


@dataclass(frozen=True)
class _Side:
    course: FrozenCourse
    order: FrozenOrder
    routes: dict[int, HomeRoute]

    def held_at(self, other_count: int) -> int | None:
        """The stop that this arm can get to while the other's count stays as it is."""
        if self.order.need(1) == -NEVER:
            return None
        first = (other_count - self.order.need(1)) // self.order.other_count * len(self.course) + 1
        return next(stop for stop in count(first) if self.order.need(stop + 1) > other_count)

    def clear_from(self, route: HomeRoute, other_count: int) -> int:
        """The count from which this arm keeps off a route of the other's, for as long as that one's count stays."""
        if not route.crosses:
            return -NEVER
        if (stop := self.held_at(other_count)) is None:
            return NEVER
        steps = len(self.course)
        if {(stop - 1) % steps, stop % steps} <= route.crosses:
            return NEVER
        return STRIDE * next(each for each in count(stop, -1) if (each - 1) % steps in route.crosses)

    def entrances(self) -> list[int]:
        """The latest first."""
        return [stop for stop in range(0, -len(self.course), -1) if stop % len(self.course) in self.routes]


def doors_of(
    courses: dict[Arm, FrozenCourse], orders: dict[Arm, FrozenOrder], routes: dict[Arm, dict[int, HomeRoute]]
) -> dict[Arm, FrozenDoors]:
    """For the arms that have work."""
    sides = {arm: _Side(courses[arm], orders[arm], routes[arm]) for arm in Arm if courses[arm]}
    if len(sides) == 1 and all(side.routes for side in sides.values()):
        return {
            arm: FrozenDoors(FrozenEntry(stop, STRIDE * stop - 1, -NEVER, True), dict.fromkeys(side.routes, -NEVER))
            for arm, side in sides.items()
            for stop in side.entrances()[:1]
        }
    for entries in _entries(sides) if len(sides) == len(Arm) else ():
        exits = _exits(sides, entries)
        if any(need < NEVER for own in exits.values() for need in own.values()):
            return {arm: FrozenDoors(entries[arm], exits[arm]) for arm in Arm}
    raise NoPlanError(
        "This cycle cannot be started and ended safely: each way between a home and the cycle crosses the other arm's "
        "work, or is measured as impossible. Move the homes outward, or solve for makespan.",
        impossible=False,
    )


def _entries(sides: dict[Arm, _Side]) -> Iterator[dict[Arm, FrozenEntry]]:
    """One arm leads while the other is still at home. Those with the fewest idle steps come first."""
    pairs = product(*(sides[arm].entrances() for arm in Arm))
    for stops in (dict(zip(Arm, pair, strict=True)) for pair in sorted(pairs, key=sum, reverse=True)):
        in_time = sorted(Arm, key=lambda arm: sides[arm].course.span_ms(stops[arm])[1])
        for leader, behind in product(in_time, (1, 0)):
            first, second, stop = sides[leader], sides[leader.other], stops[leader.other]
            reported = STRIDE * stop - behind
            clear = first.clear_from(second.routes[stop % len(second.course)], reported)
            if first.order.need(stops[leader]) <= reported and clear < NEVER:
                need = max(clear, STRIDE * stops[leader], second.order.need(stop))
                yield {
                    leader: FrozenEntry(stops[leader], STRIDE * stops[leader] - 1, -NEVER, True),
                    leader.other: FrozenEntry(stop, reported, need, False),
                }


def _exits(sides: dict[Arm, _Side], entries: dict[Arm, FrozenEntry]) -> dict[Arm, dict[int, int]]:
    """Two arms must not wait at their doors for each other. The doors soonest after the last work have first choice."""
    waits = {arm: [(entry.count, entry.need)] * (not entry.leads) for arm, entry in entries.items()}
    exits: dict[Arm, dict[int, int]] = {arm: {} for arm in Arm}
    doors = [
        ((stop - last_stop(side.course)) % len(side.course), arm, stop)
        for arm, side in sides.items()
        for stop in side.routes
    ]
    for _, arm, stop in sorted(doors):
        own, other = STRIDE * len(sides[arm].course), STRIDE * len(sides[arm.other].course)
        need = sides[arm.other].clear_from(sides[arm].routes[stop], STRIDE * stop)
        if abs(need) < NEVER:
            # With the other arm in the latest product in which this one would still wait for it.
            if any(needs + (need - at - 1) // other * own > STRIDE * stop for at, needs in waits[arm.other]):
                need = NEVER
            else:
                waits[arm].append((STRIDE * stop, need))
        exits[arm][stop] = need
    return exits


def last_stop(course: FrozenCourse) -> int:
    """Where a product is over for this arm: above its last station."""
    return max(
        number
        for number, step in enumerate(course.steps, start=1)
        if step.act in (FrozenAct.WORK, FrozenAct.RISE) and not step.visit.is_home
    )
