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
    count: Array  # by arm
    passed: Array  # by arm: how many of its bookings lie behind the other arm
    arrival: Array  # by arm
    waits_for: Array  # by arm: the visit
    remaining: Array  # by arm: the busy time still to come


def new_bookings(tables: Tables) -> Bookings:
    most = 6 * len(tables.tasks.choice)
    return Bookings(zeros(2, most), zeros(2, most), zeros(2, most), *(zeros(2) for _ in range(5)))


@kernel
def simulate(tables: Tables, draft: Draft, routes: Routes, bookings: Bookings, limit: int) -> int:
    """Set `routes.start` and return the period, or NEVER once that is sure to pass the limit.

    An arm that waits in the other's way for good counts as a fault and, where there are homes, is marked to step back.
    """
    for arm in range(2):
        bookings.count[arm] = bookings.passed[arm] = 0
        bookings.arrival[arm] = -tables.settle
        bookings.waits_for[arm] = routes.first[arm]
        bookings.remaining[arm] = routes.busy[arm]
    for number in range(routes.totals[VISITS]):
        visit = routes.visits[number]
        arm, start = routes.arm[visit], bookings.arrival[routes.arm[visit]] + tables.settle
        if routes.awaits[visit] != NONE:
            start = max(start, routes.start[routes.awaits[visit]] + routes.work[routes.awaits[visit]])
        if len(tables.zones.masks) > 1:
            start = _book_visit(tables, draft, routes, bookings, visit, start)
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
def _book_visit(tables: Tables, draft: Draft, routes: Routes, bookings: Bookings, visit: int, start: int) -> int:
    """Delay the start until the work, the move and an endless wait at the next station are clear of the other arm."""
    zones, masks = tables.zones, tables.zones.masks
    arm, here, there = routes.arm[visit], routes.station[visit], routes.station[routes.following[visit]]
    other = 1 - arm
    working, moving, waiting = zones.working[arm, here], zones.moving[arm, here, there], zones.waiting[arm, there]
    work, away = routes.work[visit], routes.work[visit] + routes.move[visit]
    while bookings.passed[other] < bookings.count[other] and bookings.end[other, bookings.passed[other]] <= start:
        bookings.passed[other] += 1
    number = bookings.passed[other] if working | moving | waiting else bookings.count[other]
    while number < bookings.count[other]:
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
        number = bookings.count[arm]
        bookings.begin[arm, number], bookings.end[arm, number], bookings.zones[arm, number] = begin, end, zones
        bookings.count[arm] += 1
