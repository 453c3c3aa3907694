"""A problem's zones and legs as the kernels' arrays."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from frida_studio.planning import Arm, Leg, Problem, StationKind, Stretch
from frida_studio.solver.kernels.state import STRETCHES, ZoneArrays

WORD_BITS = 63


def zone_tables(problem: Problem, unit_ms: int) -> ZoneArrays:
    """Only zones that both arms enter matter, and not those that the turns on a single fixture already keep apart."""
    on_the_way = {arm: _union({mask for leg in problem.legs[arm].values() for mask in _masks(leg)}) for arm in Arm}
    left, right = (on_the_way[arm] | _union(set(problem.work_zones[arm])) for arm in Arm)
    shared = left & right & ~(_only_at_one_fixture(problem) & ~on_the_way[Arm.LEFT] & ~on_the_way[Arm.RIGHT])
    numbers = {0: 0}

    def number(mask: int) -> int:
        return numbers.setdefault(mask & shared, len(numbers))

    def columns(stretches: tuple[Stretch, ...]) -> list[int]:
        """Neighbours in the same zones count as one."""
        found: list[int] = []
        for time_ms, zones, _ in stretches:
            if found and found[-1] == number(zones):
                found[-2] += time_ms // unit_ms
            else:
                found += time_ms // unit_ms, number(zones)
        return found

    def row(leg: Leg) -> list[int]:
        before, after = columns(leg.before), columns(leg.after)
        after_wait = STRETCHES + len(before)
        return [
            number(leg.waiting),
            sum(before[::2]),
            sum(after[::2]),
            after_wait,
            after_wait + len(after),
            *before,
            *after,
        ]

    working = np.array([[number(mask) for mask in problem.work_zones[arm]] for arm in Arm], dtype=np.int64)
    rows = {(side, *ends): row(leg) for side, arm in enumerate(Arm) for ends, leg in problem.legs[arm].items()}
    width = max(map(len, rows.values()), default=STRETCHES)
    legs = np.zeros((len(Arm), problem.spot_count, problem.spot_count, width), dtype=np.int64)
    if rows:
        legs[tuple(np.transpose(list(rows)))] = [own + [0] * (width - len(own)) for own in rows.values()]
    shifts = range(0, max(1, shared.bit_length()), WORD_BITS)
    masks = [[mask >> at & (2**WORD_BITS - 1) for at in shifts] for mask in numbers]
    return ZoneArrays(working, legs, np.array(masks, dtype=np.int64))


def _masks(leg: Leg) -> Iterator[int]:
    yield leg.waiting
    for stretch in leg.before + leg.after:
        yield stretch.zones


def _union(masks: set[int]) -> int:
    union = 0
    for mask in masks:
        union |= mask
    return union


def _only_at_one_fixture(problem: Problem) -> int:
    """The zones in which no work is done but at one fixture."""
    once = elsewhere = 0
    for index, station in enumerate(problem.stations):
        spots = (problem.spot(spot_group, index) for spot_group in range(problem.spot_group_count))
        working = _union({problem.work_zones[arm][spot] for spot in spots for arm in Arm})
        elsewhere |= working & once if station.kind is StationKind.FIXTURE else working
        once |= working
    return once & ~elsewhere
