"""From what each arm needs of the other to few interlocks, the waypoints at which they hold, and the final times.

An arm that follows the other into shared space has a need for every few centimetres. It should stop once, set off when
it can go all the way without stopping again, and fly by the further gates. So it is first timed as if it could see
ahead, and each interlock then asks for as much as the other arm has passed by that time.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from frida_studio.model import Arm
from frida_studio.motion.coordinating.cycle_time import ContradictionError
from frida_studio.motion.coordinating.needs import Need, strongest
from frida_studio.motion.coordinating.schedule import Gate, Schedule, Terms
from frida_studio.motion.coordinating.timed_path import TimedPath
from frida_studio.motion.itinerary import Itinerary, TaskOrder
from frida_studio.motion.refusals import NoMotionError, TooLate
from frida_studio.motion.routing.routes import Route

AHEAD_MS = 60
"""A controller must know so long before braking that it can fly by."""
FORESIGHT_MS = 140
"""The same for the first timing. The difference covers what further waypoints change."""
MARK_MM = 8
"""The other arm's progress is asked for in such steps."""
LONGEST_ROUNDING_MS = 450
SPARE_MS = 300
"""A gate moves back to a waypoint that exists anyway, if it opens so long before the arm is there."""
RESERVES = (1, 0.5, 0)
"""The shares of the maximum delays' reserves, in the order of trying."""


@dataclass(frozen=True)
class Timing:
    schedule: Schedule
    needs: list[Need]
    reserve: float


def timed(routes: dict[Arm, Route], itinerary: Itinerary, needs: list[Need]) -> Timing:
    """Raises `NoMotionError`."""
    has_reserves = any(order.reserve_ms for order in itinerary.orders)
    loop = []
    for reserve in RESERVES if has_reserves else RESERVES[:1]:
        terms = Terms(needs, itinerary.orders, reserve, AHEAD_MS)
        try:
            if not itinerary.flies_by:
                return Timing(_settled(routes, terms, {(need.arm, need.gate) for need in needs})[0], needs, reserve)
            return _with_few_interlocks(routes, terms)
        except ContradictionError as error:
            loop = error.loop
    excess_ms = sum(arc.time_ms for arc in loop)
    orders = (arc.label for arc in loop if isinstance(arc.label, TaskOrder))
    raise NoMotionError(*(TooLate(order.first, order.second, excess_ms) for order in orders))


def _with_few_interlocks(routes: dict[Arm, Route], terms: Terms) -> Timing:
    foreseen, stops = _foreseen(routes, replace(terms, ahead_ms=FORESIGHT_MS))
    lengths = {arm: len(route.steps) for arm, route in routes.items()}
    needs = (
        strongest((need for arm in routes for need in _thinned(foreseen, arm, stops)), lengths) if terms.needs else []
    )
    gates = foreseen.clock_gates | {(need.arm, need.gate) for need in needs}
    try:
        schedule, stops = _settled(routes, replace(terms, needs=needs), stops & gates)
    except ContradictionError:
        needs = terms.needs
        schedule, stops = _settled(routes, terms, stops)
    if idle := {gate for gate in stops if not schedule.waited_ms(gate)}:
        other, _ = _settled(routes, replace(terms, needs=needs), stops - idle)
        schedule = other if other.period_ms <= schedule.period_ms else schedule
    return Timing(schedule, needs, terms.reserve)


def _paths(routes: dict[Arm, Route], waypoints: set[Gate], stops: set[Gate]) -> dict[Arm, TimedPath]:
    return {
        arm: TimedPath(route, *([at for own, at in gates if own is arm] for gates in (waypoints, stops)))
        for arm, route in routes.items()
    }


def _settled(routes: dict[Arm, Route], terms: Terms, stops: set[Gate]) -> tuple[Schedule, set[Gate]]:
    """Each gate is a waypoint, and becomes a stop point if the arm has to wait there."""
    waypoints, stops = {(need.arm, need.gate) for need in terms.needs}, set(stops)
    while True:
        try:
            schedule = Schedule(_paths(routes, waypoints, stops), terms)
        except ContradictionError:
            if waypoints <= stops:
                raise
            stops |= waypoints
            continue
        if not (held := schedule.held_in_flight()):
            return schedule, stops
        stops.update(held)


def _foreseen(routes: dict[Arm, Route], terms: Terms) -> tuple[Schedule, set[Gate]]:
    """An arm stops at the first gate of a run that holds it, and spends there what later ones would hold it too."""
    stops, pushed_back, stubborn = set[Gate](), set[Gate](), set[Gate]()
    paths = _paths(routes, set(), stops)
    while True:
        try:
            schedule = Schedule(paths, terms, pushed_back)
        except ContradictionError as error:
            if not (gates := pushed_back.intersection(arc.label for arc in error.loop)):
                raise
            stubborn.add(min(gates))
            pushed_back -= stubborn
            continue
        if not (held := schedule.held_in_flight()):
            return schedule, stops
        count = len(stops)
        for arm, gate in held:
            run = paths[arm].decides(gate)[0]
            in_run = [
                (arm, need.gate) for need in terms.needs if need.arm is arm and paths[arm].decides(need.gate)[0] == run
            ]
            follows_a_wait = any(each in stops for each in in_run)
            if follows_a_wait and (arm, gate) not in stubborn | schedule.clock_gates | pushed_back:
                pushed_back.update(each for each in in_run if each[1] <= gate and each not in stops | stubborn)
            else:
                stops.add((arm, gate))
        pushed_back -= stops
        paths = _paths(routes, set(), stops) if len(stops) > count else paths


def _thinned(schedule: Schedule, arm: Arm, stops: set[Gate]) -> Iterator[Need]:
    route, needs = schedule.paths[arm].route, [need for need in schedule.terms.needs if need.arm is arm]
    reached = -math.inf
    for number, need in enumerate(needs):
        if need.passed <= reached + 1e-9:
            continue
        move = route.steps[int(need.gate)].stop
        last = max(each.passed for each in needs[number:] if route.steps[int(each.gate)].stop == move)
        marks = _marks(schedule.paths[arm.other].route, need.passed, last)
        times_ms = np.array([schedule.passed_ms(arm.other, mark) for mark in marks]) - schedule.decided_ms(
            (arm, need.gate)
        )
        place = max(0, int(np.searchsorted(times_ms, 0, side="right")) - 1)
        is_stop, gate = (arm, need.gate) in stops, need.gate
        if is_stop and times_ms[place] < 0 and place + 1 < len(marks) and times_ms[place + 1] < LONGEST_ROUNDING_MS:
            place += 1
        elif not is_stop and gate % 1:
            earlier_ms = schedule.passed_ms(arm, gate) - schedule.passed_ms(arm, int(gate))
            gate = int(gate) if times_ms[place] + earlier_ms + SPARE_MS < 0 else gate
        reached = marks[place]
        yield need._replace(gate=gate, passed=reached)


def _marks(route: Route, first: float, last: float) -> list[float]:
    """Positions from the first to the last at which an arm's progress can be told, which is not within a corner."""
    marks, path = [first], route.path
    for segment in range(math.floor(first), math.ceil(last)):
        number = segment % len(path)
        head, tail = path.corners[number - 1][1], 1 - path.corners[number][0]
        shares = np.linspace(head, tail, 1 + max(1, round((tail - head) * path.courses[number].length / MARK_MM)))
        marks += [mark for mark in (segment + shares).tolist() if marks[-1] < mark < last]
    return [*marks, last] if last > first else marks
