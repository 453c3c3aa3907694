"""Times for one cycle at a time, in a single pass: where the arms want one zone, the solution's order decides."""

from __future__ import annotations

from typing import NamedTuple

from frida_studio.solver.kernels import kernel
from frida_studio.solver.kernels.routing import note_fault
from frida_studio.solver.kernels.stages import cycles_between
from frida_studio.solver.kernels.state import (
    AFTER_WAIT,
    FAULTS,
    FIRST,
    FROM_WAIT,
    LEG_END,
    MAX_DELAY,
    MIN_DELAY,
    NEVER,
    NONE,
    SECOND,
    STRETCHES,
    TO_WAIT,
    VISITS,
    WAITING,
    Array,
    Routes,
    Solution,
    Tables,
    clash,
    most_phases,
    packed,
    zeros,
)

MAX_PASSES = 6
BOTH_ARMS = 0b11
"""As a set with a bit for each."""
# The entries of `Precedent.totals`. There is no precedent while it has no visits.
OLD_VISITS, OLD_PERIOD = range(2)


class Bookings(NamedTuple):
    """The zones that each arm has taken so far, in order of time, and where it now waits."""

    begin: Array  # [arm, number]
    end: Array
    zones: Array
    made: Array  # by arm
    passed: Array  # by arm: how many of its bookings lie behind the other arm
    arrival: Array  # by arm: at its next station, if it did not wait on its way
    stopped: Array  # by arm: since when it waits
    waits_for: Array  # by arm: the visit
    remaining: Array  # by arm: the busy time still to come
    delay: Array  # by arm: behind the precedent, once past the changed stretch


class Precedent(NamedTuple):
    """The last accepted solution. A trial differs from it in one stretch, and only that has to be timed anew."""

    legs: Array  # by place among the visits: the visit, its arm and both ends of its move, packed
    start: Array  # by visit
    totals: Array


def new_precedent(tables: Tables) -> Precedent:
    return Precedent(zeros(2 * len(tables.tasks.choice)), zeros(2 * len(tables.tasks.choice)), zeros(2))


def new_bookings(tables: Tables) -> Bookings:
    most = most_phases(tables) + 1
    return Bookings(zeros(2, most), zeros(2, most), zeros(2, most), *(zeros(2) for _ in range(7)))


@kernel
def simulate(
    tables: Tables, solution: Solution, routes: Routes, bookings: Bookings, precedent: Precedent, limit: int
) -> int:
    """Set `routes.start` and return the period, or NEVER once that is sure to pass the limit.

    An arm that blocks the other while it waits counts as a fault and, where there are homes, is marked to step aside.
    A task that misses a maximum delay or its partner's start, even after holding the others back, is a fault too.
    """
    faults, period, late = routes.totals[FAULTS], NEVER, 0
    for task in range(len(solution.order) if tables.rules.holds_back else 0):
        routes.release[task] = 0
    for passes_left in range(MAX_PASSES - 1 if tables.rules.holds_back else 0, -1, -1):
        routes.totals[FAULTS] = faults
        period = _one_pass(tables, solution, routes, bookings, precedent, limit)
        late = (
            _hold_back(tables, solution, routes, not passes_left) if tables.rules.holds_back and period != NEVER else 0
        )
        if not late:
            break
    routes.totals[FAULTS] += late
    if tables.stages.max_stage and period != NEVER:
        period = _period_across_cuts(tables, routes, period)
    return period if period <= limit or routes.totals[FAULTS] else NEVER


@kernel
def _period_across_cuts(tables: Tables, routes: Routes, period: int) -> int:
    """Lengthen the pause between two cycles for the lags that span it. One that is then too long is a fault."""
    for is_final in range(2):
        for lag in tables.rules.lags:
            cycles = cycles_between(tables, routes, lag[FIRST], lag[SECOND])
            if cycles:
                behind = routes.start[lag[FIRST]] + routes.work[lag[FIRST]] - routes.start[lag[SECOND]]
                period = max(period, -(-(behind + lag[MIN_DELAY]) // cycles))
                if is_final and cycles * period - behind > lag[MAX_DELAY]:
                    routes.totals[FAULTS] += 1
    return int(period)


@kernel
def _hold_back(tables: Tables, solution: Solution, routes: Routes, is_in_vain: bool) -> int:
    """Delay each task's release as far as a maximum delay or its partner requires. Returns how many it delays."""
    rules, late = tables.rules, 0
    for lag in rules.lags:
        earliest = routes.start[lag[SECOND]] - lag[MAX_DELAY] - routes.work[lag[FIRST]]
        if earliest > routes.start[lag[FIRST]] and not cycles_between(tables, routes, lag[FIRST], lag[SECOND]):
            routes.release[lag[FIRST]] = max(routes.release[lag[FIRST]], earliest)
            late += 1
    for task in range(len(rules.partner)):
        if rules.partner[task] != NONE and routes.start[rules.partner[task]] > routes.start[task]:
            routes.release[task] = max(routes.release[task], routes.start[rules.partner[task]])
            late += 1
            if is_in_vain:
                note_fault(tables, solution, routes, routes.following[task])
    return late


@kernel
def _earliest(tables: Tables, routes: Routes, bookings: Bookings, task: int) -> int:
    """The earliest start that the task's time lags and its partner allow."""
    rules, start = tables.rules, routes.release[task]
    for lag in rules.lags[rules.first_lag[task] : rules.first_lag[task + 1]]:
        if not cycles_between(tables, routes, lag[FIRST], task):
            start = max(start, routes.start[lag[FIRST]] + routes.work[lag[FIRST]] + lag[MIN_DELAY])
    if rules.helps[task]:
        start = max(start, routes.start[rules.partner[task]])
    elif rules.partner[task] != NONE:
        start = max(start, bookings.arrival[1 - routes.arm[task]] + tables.settle)
    return int(start)


@kernel
def _one_pass(
    tables: Tables, solution: Solution, routes: Routes, bookings: Bookings, precedent: Precedent, limit: int
) -> int:
    for arm in range(2):
        first = routes.first[arm]
        entering = _of_leg_to(tables, routes, first, FROM_WAIT) if first != NONE else 0
        bookings.made[arm] = bookings.passed[arm] = 0
        bookings.stopped[arm], bookings.arrival[arm] = -tables.settle, entering - tables.settle
        bookings.waits_for[arm] = first
        bookings.remaining[arm] = routes.busy[arm] - entering
        bookings.delay[arm] = -NEVER if first != NONE else NEVER
    changed_from, changed_to, still_matters = _changed_stretch(routes, precedent)
    for number in range(routes.totals[VISITS]):
        visit = routes.visits[number]
        arm, start = routes.arm[visit], bookings.arrival[routes.arm[visit]] + tables.settle
        if number < changed_from:
            start = precedent.start[visit]
        elif routes.awaits[visit] != NONE:
            start = max(start, routes.start[routes.awaits[visit]] + routes.work[routes.awaits[visit]])
        if not tables.rules.is_plain and visit < len(solution.order):
            start = max(start, _earliest(tables, routes, bookings, visit))
        if len(tables.zones.masks) > 1 and number >= still_matters:
            start = _book_visit(tables, solution, routes, bookings, visit, start)
        if number >= changed_to:
            bookings.delay[arm] = start - precedent.start[visit]
            if min(bookings.delay[0], bookings.delay[1]) > limit - precedent.totals[OLD_PERIOD]:
                return NEVER
        if start + bookings.remaining[arm] - tables.settle > limit:
            return NEVER
        routes.start[visit] = start
        bookings.arrival[arm] = start + routes.work[visit] + routes.move[visit]
        leaving = _of_leg_to(tables, routes, routes.following[visit], TO_WAIT)
        bookings.stopped[arm] = start + routes.work[visit] + leaving
        bookings.waits_for[arm] = routes.following[visit]
        bookings.remaining[arm] -= routes.work[visit] + routes.move[visit] + tables.settle
    period = 0
    for arm in range(2):
        if routes.first[arm] != NONE:
            ready = bookings.arrival[arm] + tables.settle - routes.start[routes.first[arm]]
            period = max(period, bookings.stopped[arm], ready)
    return period if period <= limit or routes.totals[FAULTS] else NEVER


@kernel
def _of_leg_to(tables: Tables, routes: Routes, visit: int, column: int) -> int:
    return int(tables.zones.legs[routes.arm[visit], routes.came_from[visit], routes.spot[visit], column])


@kernel
def _leg(routes: Routes, number: int) -> int:
    visit = routes.visits[number]
    return packed(routes.arm[visit], visit, routes.spot[visit], routes.spot[routes.following[visit]], 0)


@kernel
def set_precedent(routes: Routes, precedent: Precedent, period: int) -> None:
    precedent.totals[OLD_VISITS] = 0 if routes.totals[FAULTS] else routes.totals[VISITS]
    precedent.totals[OLD_PERIOD] = period
    for number in range(routes.totals[VISITS]):
        precedent.legs[number] = _leg(routes, number)
        precedent.start[routes.visits[number]] = routes.start[routes.visits[number]]


@kernel
def _changed_stretch(routes: Routes, precedent: Precedent) -> tuple[int, int, int]:
    """Where it begins and ends, and the first place before it whose zones can still hold up a visit."""
    count, old_count = routes.totals[VISITS], precedent.totals[OLD_VISITS]
    first, same_at_end, most, arms_seen = 0, 0, min(count, old_count), 0
    while first < most and _leg(routes, first) == precedent.legs[first]:
        arms_seen |= 1 << routes.arm[routes.visits[first]]
        first += 1
    while (
        same_at_end < most - first
        and _leg(routes, count - 1 - same_at_end) == precedent.legs[old_count - 1 - same_at_end]
    ):
        same_at_end += 1
    if arms_seen != BOTH_ARMS:
        return 0, count - same_at_end, 0
    matters, arms_seen, horizon = first, 0, NEVER
    while arms_seen != BOTH_ARMS:
        matters -= 1
        arms_seen |= 1 << routes.arm[routes.visits[matters]]
        horizon = min(horizon, precedent.start[routes.visits[matters]])
    arms_seen = 0
    while matters and arms_seen != BOTH_ARMS:
        matters -= 1
        if precedent.start[routes.visits[matters]] <= horizon:
            arms_seen |= 1 << routes.arm[routes.visits[matters]]
    return first, count - same_at_end, matters


@kernel
def _book_visit(tables: Tables, solution: Solution, routes: Routes, bookings: Bookings, visit: int, start: int) -> int:
    """Delay the start until the approach, the work, the move on and the wait after it are clear of the other arm."""
    arm, other, masks = routes.arm[visit], 1 - routes.arm[visit], tables.zones.masks
    coming = tables.zones.legs[arm, routes.came_from[visit], routes.spot[visit]]
    going = tables.zones.legs[arm, routes.spot[visit], routes.spot[routes.following[visit]]]
    waited = bookings.made[arm]
    _book(bookings, arm, bookings.stopped[arm], 0, coming[WAITING])
    first, offset = bookings.made[arm], -coming[FROM_WAIT]
    for column in range(coming[AFTER_WAIT], coming[LEG_END], 2):
        offset = _book(bookings, arm, offset, offset + coming[column], coming[column + 1])
    offset = _book(bookings, arm, 0, routes.work[visit], tables.zones.working[arm, routes.spot[visit]])
    for column in range(STRETCHES, going[AFTER_WAIT], 2):
        offset = _book(bookings, arm, offset, offset + going[column], going[column + 1])
    last = bookings.made[arm]
    _book(bookings, arm, offset, NEVER, going[WAITING])

    passed = bookings.passed[other]
    while passed < bookings.made[other] and bookings.end[other, passed] <= start - coming[FROM_WAIT]:
        passed += 1
    bookings.passed[other] = passed
    start = _first_clear_start(masks, bookings, arm, first, start)
    if bookings.waits_for[other] != NONE:
        taken = _of_leg_to(tables, routes, bookings.waits_for[other], WAITING)
        for own in range(first, bookings.made[arm] if taken else first):
            if bookings.stopped[other] < start + bookings.end[arm, own] and clash(
                masks, bookings.zones[arm, own], taken
            ):
                note_fault(tables, solution, routes, bookings.waits_for[other])
                break

    bookings.made[arm] = last
    if waited < first:
        bookings.end[arm, waited] = start - coming[FROM_WAIT]
    for own in range(first, last):
        bookings.begin[arm, own] += start
        bookings.end[arm, own] += start
    return start


@kernel
def _first_clear_start(masks: Array, bookings: Bookings, arm: int, first: int, start: int) -> int:
    """The arm's bookings from `first` on are not made yet: their times count from the start."""
    other = 1 - arm
    number = bookings.passed[other] if first < bookings.made[arm] else bookings.made[other]
    while number < bookings.made[other]:
        begin, end, taken = bookings.begin[other, number], bookings.end[other, number], bookings.zones[other, number]
        number += 1
        for own in range(first, bookings.made[arm]):
            if end <= start + bookings.begin[arm, own]:
                break
            if begin < start + bookings.end[arm, own] and clash(masks, bookings.zones[arm, own], taken):
                start, number = end - bookings.begin[arm, own], bookings.passed[other]
                break
    return start


@kernel
def _book(bookings: Bookings, arm: int, begin: int, end: int, zones: int) -> int:
    """Returns the end."""
    if zones:
        number = bookings.made[arm]
        bookings.begin[arm, number], bookings.end[arm, number], bookings.zones[arm, number] = begin, end, zones
        bookings.made[arm] += 1
    return end
