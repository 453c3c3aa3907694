"""Times for one product at a time, in a single pass: where the arms want the same zone, the draft's order decides."""

from __future__ import annotations

from typing import NamedTuple

from frida_studio.solver.kernels import kernel
from frida_studio.solver.kernels.routing import note_fault
from frida_studio.solver.kernels.state import (
    FAULTS,
    NEVER,
    NONE,
    VISITS,
    Array,
    Draft,
    Routes,
    Tables,
    clash,
    zeros,
)


class Bookings(NamedTuple):
    """The zones that each arm has taken so far, in order of time, and where it now waits."""

    begin: Array  # [arm, number]
    end: Array
    zones: Array
    made: Array  # by arm
    passed: Array  # by arm: how many of its bookings lie behind the other arm
    arrival: Array  # by arm
    waits_for: Array  # by arm: the visit
    remaining: Array  # by arm: the busy time still to come
    delay: Array  # by arm: behind the precedent, once past the changed stretch


class Precedent(NamedTuple):
    """The last draft that was accepted. A trial differs from it in one stretch, and only that has to be timed anew."""

    legs: Array  # by place among the visits: the visit, its arm and both ends of its move, packed
    start: Array  # by visit
    totals: Array  # the number of visits (0 if there is no precedent), and the period


def new_precedent(tables: Tables) -> Precedent:
    return Precedent(zeros(2 * len(tables.tasks.choice)), zeros(2 * len(tables.tasks.choice)), zeros(2))


def new_bookings(tables: Tables) -> Bookings:
    most = 6 * len(tables.tasks.choice)
    return Bookings(zeros(2, most), zeros(2, most), zeros(2, most), *(zeros(2) for _ in range(6)))


@kernel
def simulate(tables: Tables, draft: Draft, routes: Routes, bookings: Bookings, precedent: Precedent, limit: int) -> int:
    """Set `routes.start` and return the period, or NEVER once that is sure to pass the limit.

    An arm that waits in the other's way for good counts as a fault and, where there are homes, is marked to step back.
    """
    for arm in range(2):
        bookings.made[arm] = bookings.passed[arm] = 0
        bookings.arrival[arm] = -tables.settle
        bookings.waits_for[arm] = routes.first[arm]
        bookings.remaining[arm] = routes.busy[arm]
        bookings.delay[arm] = -NEVER if routes.first[arm] != NONE else NEVER
    changed_from, changed_to, still_matters = _changed_stretch(routes, precedent)
    for number in range(routes.totals[VISITS]):
        visit = routes.visits[number]
        arm, start = routes.arm[visit], bookings.arrival[routes.arm[visit]] + tables.settle
        if number < changed_from:
            start = precedent.start[visit]
        elif routes.awaits[visit] != NONE:
            start = max(start, routes.start[routes.awaits[visit]] + routes.work[routes.awaits[visit]])
        if len(tables.zones.masks) > 1 and number >= still_matters:
            start = _book_visit(tables, draft, routes, bookings, visit, start)
        if number >= changed_to:
            bookings.delay[arm] = start - precedent.start[visit]
            if min(bookings.delay[0], bookings.delay[1]) > limit - precedent.totals[1]:
                return NEVER
        if start + bookings.remaining[arm] - tables.settle > limit:
            return NEVER
        routes.start[visit] = start
        bookings.arrival[arm] = start + routes.work[visit] + routes.move[visit]
        bookings.waits_for[arm] = routes.following[visit]
        bookings.remaining[arm] -= routes.work[visit] + routes.move[visit] + tables.settle
    period = 0
    for arm in range(2):
        if routes.first[arm] != NONE:
            period = max(period, bookings.arrival[arm] + max(0, tables.settle - routes.start[routes.first[arm]]))
    return period if period <= limit or routes.totals[FAULTS] else NEVER


@kernel
def _leg(routes: Routes, number: int) -> int:
    visit = routes.visits[number]
    return int(
        visit << 22 | routes.station[visit] << 12 | routes.station[routes.following[visit]] << 2 | routes.arm[visit]
    )


@kernel
def set_precedent(routes: Routes, precedent: Precedent, period: int) -> None:
    precedent.totals[0], precedent.totals[1] = 0 if routes.totals[FAULTS] else routes.totals[VISITS], period
    for number in range(routes.totals[VISITS]):
        precedent.legs[number] = _leg(routes, number)
        precedent.start[routes.visits[number]] = routes.start[routes.visits[number]]


@kernel
def _changed_stretch(routes: Routes, precedent: Precedent) -> tuple[int, int, int]:
    """Where it begins and ends, and the first place before it whose zones can still hold up a visit."""
    count, old_count = routes.totals[VISITS], precedent.totals[0]
    first, same_at_end, most, arms_seen = 0, 0, min(count, old_count), 0
    while first < most and _leg(routes, first) == precedent.legs[first]:
        arms_seen |= 1 << routes.arm[routes.visits[first]]
        first += 1
    while (
        same_at_end < most - first
        and _leg(routes, count - 1 - same_at_end) == precedent.legs[old_count - 1 - same_at_end]
    ):
        same_at_end += 1
    if arms_seen != 3:
        return 0, count - same_at_end, 0
    matters, arms_seen, horizon = first, 0, NEVER
    while arms_seen != 3:
        matters -= 1
        arms_seen |= 1 << routes.arm[routes.visits[matters]]
        horizon = min(horizon, precedent.start[routes.visits[matters]])
    arms_seen = 0
    while matters and arms_seen != 3:
        matters -= 1
        if precedent.start[routes.visits[matters]] <= horizon:
            arms_seen |= 1 << routes.arm[routes.visits[matters]]
    return first, count - same_at_end, matters


@kernel
def _book_visit(tables: Tables, draft: Draft, routes: Routes, bookings: Bookings, visit: int, start: int) -> int:
    """Delay the start until the work, the move and an endless wait at the next station are clear of the other arm."""
    zones, masks = tables.zones, tables.zones.masks
    arm, here, there = routes.arm[visit], routes.station[visit], routes.station[routes.following[visit]]
    other = 1 - arm
    working, moving, waiting = zones.working[arm, here], zones.moving[arm, here, there], zones.waiting[arm, there]
    work, away = routes.work[visit], routes.work[visit] + routes.move[visit]
    while bookings.passed[other] < bookings.made[other] and bookings.end[other, bookings.passed[other]] <= start:
        bookings.passed[other] += 1
    number = bookings.passed[other] if working | moving | waiting else bookings.made[other]
    while number < bookings.made[other]:
        begin, end, taken = bookings.begin[other, number], bookings.end[other, number], bookings.zones[other, number]
        number += 1
        if end > start and begin < start + work and clash(masks, working, taken):
            start, number = end, bookings.passed[other]
        elif end > start + work and begin < start + away and clash(masks, moving, taken):
            start, number = end - work, bookings.passed[other]
        elif end > start + away and clash(masks, waiting, taken):
            start, number = end - away, bookings.passed[other]
    if bookings.waits_for[other] != NONE:
        taken, since = zones.waiting[other, routes.station[bookings.waits_for[other]]], bookings.arrival[other]
        if taken and (
            clash(masks, waiting, taken)
            or (since < start + away and clash(masks, moving, taken))
            or (since < start + work and clash(masks, working, taken))
        ):
            note_fault(tables, draft, routes, bookings.waits_for[other])
    _book(bookings, arm, bookings.arrival[arm], start, zones.waiting[arm, here])
    _book(bookings, arm, start, start + work, working)
    _book(bookings, arm, start + work, start + away, moving)
    return start


@kernel
def _book(bookings: Bookings, arm: int, begin: int, end: int, zones: int) -> None:
    if zones:
        number = bookings.made[arm]
        bookings.begin[arm, number], bookings.end[arm, number], bookings.zones[arm, number] = begin, end, zones
        bookings.made[arm] += 1
