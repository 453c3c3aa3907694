"""The shortest period of a graph of events, and each event's earliest time in it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple


class Arc(NamedTuple):
    """The head comes at least so long after the tail of so many cycles earlier."""

    tail: int
    head: int
    time_ms: int
    cycles: int = 0
    label: object = None


class ContradictionError(Exception):
    """A loop of arcs that no period can satisfy."""

    def __init__(self, loop: list[Arc]) -> None:
        super().__init__(loop)
        self.loop = loop


def earliest_times(count: int, arcs: Sequence[Arc], anchors: Collection[int]) -> tuple[int, list[int]]:
    """The period and the times. Every wait has a cause, but for under a millisecond a cycle at one of the anchors."""
    period_ms, critical, everywhere = 0, list[Arc](), dict.fromkeys(range(count), 0)
    while isinstance(found := _longest(count, arcs, period_ms, everywhere), _Loop):
        cycles, critical = sum(arc.cycles for arc in found.arcs), found.arcs
        if cycles <= 0:
            raise ContradictionError(critical)
        period_ms = -(-sum(arc.time_ms for arc in critical) // cycles)
    source = next((arc.tail for arc in critical if arc.tail in anchors), 0)
    far_ms = 4 * period_ms + max(found)
    times = _longest(
        count, arcs, period_ms, {event: time_ms - far_ms for event, time_ms in enumerate(found)} | {source: 0}
    )
    assert not isinstance(times, _Loop)
    return period_ms, times


class _Loop(NamedTuple):
    arcs: list[Arc]


def _longest(count: int, arcs: Sequence[Arc], period_ms: int, starts: dict[int, int]) -> list[int] | _Loop:
    """Bellman and Ford's method, which stops at the first loop that gains time."""
    times, causes = [starts[event] for event in range(count)], dict[int, Arc]()
    weighted = [(arc.tail, arc.head, arc.time_ms - arc.cycles * period_ms, arc) for arc in arcs]
    while True:
        last = None
        for tail, head, time_ms, arc in weighted:
            if times[tail] + time_ms > times[head]:
                times[head], causes[head], last = times[tail] + time_ms, arc, head
        if last is None:
            return times
        trail: dict[int, Arc] = {}
        while last in causes and last not in trail:
            trail[last] = causes[last]
            last = causes[last].tail
        if last in trail:
            return _Loop(list(trail.values())[list(trail).index(last) :])
