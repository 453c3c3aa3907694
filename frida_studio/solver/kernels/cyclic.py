"""The shortest period of fixed routes when products overlap, by branch and bound on which arm waits at each collision.

An arc says `start[head] >= start[tail] + length - cycles * period`. A loop of arcs with a positive sum gives the least
period at which it holds. Each collision left in the earliest times is settled by one more arc, either way round.
"""

from __future__ import annotations

from typing import NamedTuple

from frida_studio.solver.kernels import kernel
from frida_studio.solver.kernels.stages import cycles_between
from frida_studio.solver.kernels.state import (
    AFTER_WAIT,
    FIRST,
    FROM_WAIT,
    LEG_END,
    MAX_DELAY,
    MIN_DELAY,
    NEVER,
    NONE,
    SECOND,
    STRETCHES,
    VISITS,
    WAITING,
    Array,
    Routes,
    Tables,
    clash,
    copy_entries,
    most_phases,
    zeros,
)

MAX_DEPTH = 96
# The columns of an arc.
TAIL, HEAD, LENGTH, CYCLES = range(4)
# The columns of a phase. It begins at an offset from one visit's start, and ends at an offset from another's.
# Either visit may be that of the next product.
FROM_VISIT, FROM_OFFSET, FROM_WRAPS, TO_VISIT, TO_OFFSET, TO_WRAPS, ZONES = range(7)


class CycleTiming(NamedTuple):
    """Visits are numbered by their place in `Routes.visits` here."""

    number: Array  # by visit
    arcs: Array  # [arc, column]
    phases: Array  # [arm, phase, column]: those that take zones
    phase_count: Array
    start: Array
    cause: Array  # the arc that last raised each start
    seen: Array
    saved_start: Array  # [depth, visit]
    saved_period: Array  # by depth; NEVER once both ways have been tried
    other_way: Array  # [depth, column]


def new_timing(tables: Tables) -> CycleTiming:
    visits = 2 * len(tables.tasks.choice)
    return CycleTiming(
        number=zeros(visits),
        arcs=zeros(4 * visits + 2 * len(tables.rules.lags) + MAX_DEPTH + 1, 4),
        phases=zeros(2, most_phases(tables), ZONES + 1),
        phase_count=zeros(2),
        start=zeros(visits),
        cause=zeros(visits),
        seen=zeros(visits),
        saved_start=zeros(MAX_DEPTH + 1, visits),
        saved_period=zeros(MAX_DEPTH + 1),
        other_way=zeros(MAX_DEPTH + 1, 4),
    )


@kernel
def shortest_period(tables: Tables, routes: Routes, timing: CycleTiming, limit: int, most_nodes: int) -> int:
    """Set `routes.start` and return the period, or NEVER if none within the limit was found in so many nodes."""
    count = routes.totals[VISITS]
    fixed = _add_fixed_arcs(tables, routes, timing)
    period, best, depth = max(routes.busy[0], routes.busy[1]), NEVER, 0
    for node in range(most_nodes):
        period = _settle(timing, count, fixed + depth, period, limit)
        if period != NEVER:
            if node == 0:
                _list_phases(tables, routes, timing)
            if not _branch_on_collision(tables, timing, period, fixed + depth, depth):
                best, limit = period, period - 1
                for number in range(count):
                    routes.start[routes.visits[number]] = timing.start[number]
            elif depth < MAX_DEPTH:
                copy_entries(timing.start, timing.saved_start[depth], count)
                timing.saved_period[depth] = period
                depth += 1
                continue
        while depth and timing.saved_period[depth - 1] > limit:
            depth -= 1
        if not depth:
            break
        period, timing.saved_period[depth - 1] = timing.saved_period[depth - 1], NEVER
        copy_entries(timing.saved_start[depth - 1], timing.start, count)
        copy_entries(timing.other_way[depth - 1], timing.arcs[fixed + depth - 1], 4)
    return best


@kernel
def _set_arc(arcs: Array, arc: int, tail: int, head: int, length: int, cycles: int) -> int:
    arcs[arc, TAIL], arcs[arc, HEAD], arcs[arc, LENGTH], arcs[arc, CYCLES] = tail, head, length, cycles
    return arc + 1


@kernel
def _add_fixed_arcs(tables: Tables, routes: Routes, timing: CycleTiming) -> int:
    """Each arm's round, the resources' hand-overs, lags and partners. Returns how many arcs that makes."""
    number, arcs, count = timing.number, timing.arcs, 0
    for place in range(routes.totals[VISITS]):
        number[routes.visits[place]], timing.start[place] = place, 0
    for place in range(routes.totals[VISITS]):
        visit = routes.visits[place]
        awaited, arm = routes.awaits[visit], routes.arm[visit]
        if awaited != NONE and routes.arm[awaited] != arm:
            count = _set_arc(arcs, count, number[awaited], place, routes.work[awaited], 0)
        length = routes.work[visit] + routes.move[visit] + tables.settle
        count = _set_arc(arcs, count, place, number[routes.following[visit]], length, int(visit == routes.last[arm]))
        if visit < len(tables.rules.partner) and tables.rules.partner[visit] != NONE:
            count = _set_arc(arcs, count, place, number[tables.rules.partner[visit]], 0, 0)
    for lag in tables.rules.lags:
        first, second, work = number[lag[FIRST]], number[lag[SECOND]], routes.work[lag[FIRST]]
        cycles = cycles_between(tables, routes, lag[FIRST], lag[SECOND])
        count = _set_arc(arcs, count, first, second, work + lag[MIN_DELAY], cycles)
        if lag[MAX_DELAY] != NEVER:
            count = _set_arc(arcs, count, second, first, -work - lag[MAX_DELAY], -cycles)
    for resource in tables.stations.resources:
        last, first = routes.last_on[resource], routes.first_on[resource]
        if last != NONE and routes.arm[last] != routes.arm[first]:
            count = _set_arc(arcs, count, number[last], number[first], routes.work[last], 1)
    return count


@kernel
def _settle(timing: CycleTiming, count: int, arc_count: int, period: int, limit: int) -> int:
    """Raise starts, and the period where a loop demands it, until every arc holds (Bellman-Ford)."""
    arcs, start, cause = timing.arcs, timing.start, timing.cause
    while period <= limit:
        for visit in range(count):
            cause[visit] = timing.seen[visit] = NONE
        on_loop, sweep = NONE, 0
        while on_loop == NONE:
            raised = NONE
            for arc in range(arc_count):
                earliest = start[arcs[arc, TAIL]] + arcs[arc, LENGTH] - arcs[arc, CYCLES] * period
                if earliest > start[arcs[arc, HEAD]]:
                    raised = arcs[arc, HEAD]
                    start[raised], cause[raised] = earliest, arc
            if raised == NONE:
                return period
            on_loop, sweep = _trace_to_loop(timing, raised, sweep), sweep + 1
        length, cycles, visit = 0, 0, on_loop
        while length == cycles == 0 or visit != on_loop:
            length, cycles = length + arcs[cause[visit], LENGTH], cycles + arcs[cause[visit], CYCLES]
            visit = arcs[cause[visit], TAIL]
        if cycles <= 0:
            break
        period = -(-length // cycles)
    return NEVER


@kernel
def _trace_to_loop(timing: CycleTiming, visit: int, sweep: int) -> int:
    while timing.seen[visit] != sweep:
        if timing.cause[visit] == NONE:
            return NONE
        timing.seen[visit] = sweep
        visit = timing.arcs[timing.cause[visit], TAIL]
    return visit


@kernel
def _list_phases(tables: Tables, routes: Routes, timing: CycleTiming) -> None:
    zones = tables.zones
    timing.phase_count[0] = timing.phase_count[1] = 0
    for place in range(routes.totals[VISITS] if len(zones.masks) > 1 else 0):
        visit = routes.visits[place]
        arm, following = routes.arm[visit], routes.following[visit]
        leg, offset = zones.legs[arm, routes.spot[visit], routes.spot[following]], routes.work[visit]
        onward, wraps = timing.number[following], int(visit == routes.last[arm])
        _add_phase(timing, arm, (place, 0, 0, place, offset, 0, zones.working[arm, routes.spot[visit]]))
        for column in range(STRETCHES, leg[AFTER_WAIT], 2):
            _add_phase(timing, arm, (place, offset, 0, place, offset + leg[column], 0, leg[column + 1]))
            offset += leg[column]
        _add_phase(timing, arm, (place, offset, 0, onward, -leg[FROM_WAIT], wraps, leg[WAITING]))
        offset = -leg[FROM_WAIT]
        for column in range(leg[AFTER_WAIT], leg[LEG_END], 2):
            _add_phase(timing, arm, (onward, offset, wraps, onward, offset + leg[column], wraps, leg[column + 1]))
            offset += leg[column]


@kernel
def _add_phase(timing: CycleTiming, arm: int, phase: tuple[int, int, int, int, int, int, int]) -> None:
    if phase[ZONES]:
        for column in range(ZONES + 1):
            timing.phases[arm, timing.phase_count[arm], column] = phase[column]
        timing.phase_count[arm] += 1


@kernel
def _begin(timing: CycleTiming, arm: int, phase: int, period: int) -> int:
    row = timing.phases[arm, phase]
    return int(timing.start[row[FROM_VISIT]] + row[FROM_OFFSET] + row[FROM_WRAPS] * period)


@kernel
def _end(timing: CycleTiming, arm: int, phase: int, period: int) -> int:
    row = timing.phases[arm, phase]
    return int(timing.start[row[TO_VISIT]] + row[TO_OFFSET] + row[TO_WRAPS] * period)


@kernel
def _branch_on_collision(tables: Tables, timing: CycleTiming, period: int, arc: int, depth: int) -> bool:
    """Branch on the longest collision: the smaller delay becomes the next arc, and the other is kept for later."""
    if not timing.phase_count[0] or not timing.phase_count[1]:
        return False
    phases, left, right = timing.phases, 0, 0
    cycles = (_begin(timing, 0, 0, period) - _begin(timing, 1, 0, period)) // period
    deepest, worst_left, worst_right, worst_cycles, right_yields = 0, 0, 0, 0, False
    while left < timing.phase_count[0]:
        left_end, right_end = _end(timing, 0, left, period), _end(timing, 1, right, period) + cycles * period
        right_delay = left_end - _begin(timing, 1, right, period) - cycles * period
        left_delay = right_end - _begin(timing, 0, left, period)
        overlap = min(left_delay, right_delay)
        if overlap > deepest and clash(tables.zones.masks, phases[0, left, ZONES], phases[1, right, ZONES]):
            deepest, worst_left, worst_right, worst_cycles = overlap, left, right, cycles
            right_yields = right_delay < left_delay
        if left_end <= right_end:
            left += 1
        elif right + 1 < timing.phase_count[1]:
            right += 1
        else:
            right, cycles = 0, cycles + 1
    if not deepest:
        return False
    left_phase, right_phase = phases[0, worst_left], phases[1, worst_right]
    _put_before(left_phase, right_phase, worst_cycles, timing.arcs[arc] if right_yields else timing.other_way[depth])
    _put_before(right_phase, left_phase, -worst_cycles, timing.other_way[depth] if right_yields else timing.arcs[arc])
    return True


@kernel
def _put_before(first: Array, second: Array, cycles: int, arc: Array) -> None:
    """The first phase ends before the second begins, so many cycles on."""
    arc[TAIL], arc[HEAD] = first[TO_VISIT], second[FROM_VISIT]
    arc[LENGTH] = first[TO_OFFSET] - second[FROM_OFFSET]
    arc[CYCLES] = cycles - first[TO_WRAPS] + second[FROM_WRAPS]
