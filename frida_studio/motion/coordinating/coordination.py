"""In which order the two arms take the space that they share.

The *coordination diagram* has a row for each piece of the left arm's route and a column for each of the right's. An
entry is blocked where the two interfere. Any way through it that never goes back is an order without a deadlock, and
the one that stays closest to the search's times is taken. Pieces are counted on through the cycles.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from frida_studio.model import Arm
from frida_studio.motion.contact.interference import KnownInterference, Sweep, interference
from frida_studio.motion.coordinating.needs import Need, gate_of, strongest
from frida_studio.motion.coordinating.pieces import Piece, pieces_of, two_handed_task
from frida_studio.motion.itinerary import Itinerary
from frida_studio.motion.routing.routes import Route
from frida_studio.robot.frames import Flags, Floats, Integers
from frida_studio.robot.motion import SegmentKind

FORBIDDEN, BLOCKED, FORESEEN = 1e9, 1e4, 1.0
"""What an entry costs, beside the seconds by which the search had its two pieces apart. Passing a blocked one means
that an arm must back off, which is cheap where the search has foreseen it."""
HARD_TO_LEAVE = {SegmentKind.TRAVEL: 1, SegmentKind.WORK: 10}
STARTS_TRIED = 3


class Blockage(NamedTuple):
    """An arm should back off in one of its moves, out of the way of some of the other's pieces."""

    arm: Arm
    move: int
    others: list[Piece]


@dataclass(frozen=True)
class Coordination:
    needs: list[Need]
    """Empty while there are blockages."""
    blockages: list[list[Blockage]]
    """For each deadlock its remedies, the better first."""
    shared: dict[Arm, tuple[tuple[float, float], ...]]


class _Side:
    def __init__(self, route: Route, period_ms: int) -> None:
        self.route, self.pieces, self.period_s = route, pieces_of(route), period_ms / 1000
        self.moves = [route.steps[piece.segment].stop for piece in self.pieces]
        kinds = [route.steps[piece.segment].segment.kind for piece in self.pieces]
        for number, kind in enumerate(kinds[:-1]):
            if (kind, kinds[number + 1]) == (SegmentKind.RETRACT, SegmentKind.APPROACH):
                kinds[number] = SegmentKind.TRAVEL  # The arm stays at its station, and can back off from there.
        foreseen = {
            move for move in range(len(route.stops)) if route.stops[(move + 1) % len(route.stops)].call.steps_aside
        }
        foreseen -= {step.stop for step in route.steps if step.backs_off}
        self.tolls = np.array(
            [
                FORESEEN if kind is SegmentKind.TRAVEL and move in foreseen else BLOCKED * HARD_TO_LEAVE.get(kind, 3)
                for kind, move in zip(kinds, self.moves, strict=True)
            ]
        )
        self.begins = np.array([piece.begin for piece in self.pieces])
        self.spans = np.array([span for move in range(len(route.stops)) for span in self._spans(move)]) / 1000
        """[piece, earliest begin and latest end] by the search's times."""

    def __len__(self) -> int:
        return len(self.pieces)

    def _spans(self, move: int) -> Iterator[tuple[float, float]]:
        route, path = self.route, self.route.path
        here, there = route.stops[move].call, route.stops[(move + 1) % len(route.stops)].call
        yield here.start_ms, here.end_ms
        moving = [piece for piece, own in zip(self.pieces, self.moves, strict=True) if own == move][1:]
        begins_s, since_s = [], 0.0
        for number, own in groupby(moving, key=lambda piece: path.run_of[piece.segment]):
            run = path.runs[number]
            assert run.moves
            begins_s += [since_s + run.moves.profile().time_at(piece.begin - run.first) for piece in own]
            since_s += run.moves.profile().seconds
        available_ms = there.start_ms + 1000 * self.period_s * (move + 1 == len(route.stops)) - here.end_ms
        scale = min(1000, available_ms / since_s)
        for begin_s, end_s in zip(begins_s, [*begins_s[1:], since_s], strict=True):
            yield here.end_ms + scale * begin_s, here.end_ms + available_ms - scale * (since_s - end_s)

    def spans_of(self, counts: Integers) -> Floats:
        return np.asarray(self.spans[counts % len(self)] + (counts // len(self) * self.period_s)[:, None])

    def count_at(self, time_s: float, conflicts: Integers) -> int:
        """Of the pieces that the arm may be in at that time, the one with the fewest conflicts."""
        cycles = int((time_s - self.spans[0, 0]) // self.period_s)
        middles = self.spans.mean(axis=1)
        gaps = np.maximum(self.spans[:, 0] - (since := time_s - cycles * self.period_s), since - self.spans[:, 1])
        return cycles * len(self) + int(np.lexsort([np.abs(middles - since), conflicts, np.maximum(gaps, 0)])[0])

    def may_wait_before(self, count: int) -> bool:
        """To have arrived at its work an arm need not have begun it, nor its retract to have taken a part over."""
        number = self.pieces[count % len(self)].segment
        kind, task = self.route.steps[number].segment.kind, two_handed_task(self.route, number)
        handling = None if task is None else self.route.scene.tasks[task].handling
        has_taken = kind is SegmentKind.RETRACT and handling and handling.is_hand_over and not handling.helps
        return kind is SegmentKind.WORK or bool(has_taken)

    def count_from(self, position: float) -> int:
        """The first piece that the arm can be in once it has got to a position, which may lie in another cycle."""
        cycles, within = divmod(position, len(self.route.steps))
        return int(cycles) * len(self) + int(np.searchsorted(self.begins, within))


def coordinate(
    routes: dict[Arm, Route], itinerary: Itinerary, orders: list[Need], known: KnownInterference
) -> Coordination:
    """`orders` are what the tasks' own order asks for."""
    left, right = sides = [_Side(routes[arm], itinerary.period_ms) for arm in Arm]
    meets = _interference(left, right, known)
    shared = {Arm.LEFT: _spans(left, meets), Arm.RIGHT: _spans(right, meets.T)}
    if itinerary.is_cyclic:
        cost, way = _cheapest_loop(left, right, meets, orders)
    else:
        cost, way = _cheapest_way(left, right, meets, orders, (0, 0))
    is_blocked = meets[way[:, 0] % len(left), way[:, 1] % len(right)]
    if is_blocked.any() or cost >= FORBIDDEN:
        runs = (list(run) for is_run, run in groupby(range(len(way)), key=is_blocked.__getitem__) if is_run)
        return Coordination([], [list(_remedies(sides, way[run])) for run in runs] or [[]], shared)
    needs = [*_needs(left, right, meets, way), *_needs(right, left, meets.T, way[:, ::-1]), *orders]
    return Coordination(strongest(needs, {arm: len(route.steps) for arm, route in routes.items()}), [], shared)


def _interference(left: _Side, right: _Side, known: KnownInterference) -> Flags:
    """The hands may come closer than the clearance in a step that they do together."""
    scene = left.route.scene
    ours, theirs = ([piece.sweep for piece in side.pieces] for side in (left, right))
    meets = known(ours, theirs)
    our_tasks, their_tasks = (
        [two_handed_task(side.route, each.segment) for each in side.pieces] for side in (left, right)
    )
    for task in {task for task in our_tasks if task is not None}:
        rows = [row for row, own in enumerate(our_tasks) if own == task]
        columns = [column for column, own in enumerate(their_tasks) if own == scene.tasks[task].partner]
        pair = [ours[row] for row in rows], [theirs[column] for column in columns]
        if scene.tasks[task].handling.is_hand_over:
            pair = _unloaded(left.route, task, pair[0]), _unloaded(right.route, scene.tasks[task].partner, pair[1])
        meets[np.ix_(rows, columns)] = interference(*pair, scene.clearance, hands_meet=True)
    return meets


def _unloaded(route: Route, task: int | None, sweeps: list[Sweep]) -> list[Sweep]:
    """Without the part that is handed over, which the tasks' order keeps still while both hands are near it."""
    stop = route.stops[route.steps[route.works[task]].stop]
    return [replace(sweep, hand=stop.unloaded(sweep.hand)) for sweep in sweeps]


def _spans(side: _Side, meets: Flags) -> tuple[tuple[float, float], ...]:
    edges = np.flatnonzero(np.diff(meets.any(axis=1), prepend=False, append=False))
    positions = np.append(side.begins, len(side.route.steps))[edges].tolist()
    return tuple(zip(positions[::2], positions[1::2], strict=True))


def _starts(left: _Side, right: _Side, meets: Flags) -> list[tuple[int, int]]:
    """Moments of the cycle at which the search's times are surest to hold: the arms are far from each other's way."""
    moments = np.concatenate(
        [side.spans[side.tolls >= BLOCKED * HARD_TO_LEAVE[SegmentKind.WORK]].mean(axis=1) for side in (left, right)]
    )
    ours, theirs = meets.sum(axis=1), meets.sum(axis=0)
    starts = [(left.count_at(time_s, ours), right.count_at(time_s, theirs)) for time_s in moments.tolist()]

    def doubt(start: tuple[int, int]) -> tuple[bool, int]:
        row, column = start[0] % len(left), start[1] % len(right)
        return bool(meets[row, column]), int(ours[row] + theirs[column])

    return sorted(dict.fromkeys(starts), key=doubt)[:STARTS_TRIED]


def _cheapest_loop(left: _Side, right: _Side, meets: Flags, orders: list[Need]) -> tuple[float, Integers]:
    """A start may itself force a blockage. The far side of the way from it is then a better one."""
    ways: list[tuple[float, Integers]] = []
    for start in _starts(left, right, meets):
        ways.append(_cheapest_way(left, right, meets, orders, start))
        if ways[-1][0] >= BLOCKED:
            row, column = ways[-1][1][len(ways[-1][1]) // 2].tolist()
            ways.append(_cheapest_way(left, right, meets, orders, (row, column)))
        if ways[-1][0] < BLOCKED:
            break
    return min(ways, key=lambda each: each[0])


def _cheapest_way(
    left: _Side, right: _Side, meets: Flags, orders: list[Need], start: tuple[int, int]
) -> tuple[float, Integers]:
    """Through one cycle from the start: its cost, and its entries as [step, left's count and right's]."""
    rows, columns = (first + np.arange(len(side) + 1) for first, side in zip(start, (left, right), strict=True))
    least, most = _limits(left, right, orders, rows, columns)
    theirs, within, places = right.spans_of(columns), columns % len(right), np.arange(len(columns))
    came_across = np.zeros((len(rows), len(columns)), dtype=bool)
    totals = np.where(places, np.inf, 0)
    for number, (row, (begin_s, end_s)) in enumerate(
        zip((rows % len(left)).tolist(), left.spans_of(rows).tolist(), strict=True)
    ):
        costs = np.maximum(0, np.maximum(theirs[:, 0] - end_s, begin_s - theirs[:, 1]))
        costs += meets[row, within] * np.minimum(left.tolls[row], right.tolls[within])
        costs[: max(0, least[number])] = costs[max(0, most[number] + 1) :] = FORBIDDEN
        sums = np.cumsum(costs)
        entering = totals + costs - sums
        best = np.minimum.accumulate(entering)
        totals, came_across[number] = best + sums, best < entering
    way = [(len(rows) - 1, len(columns) - 1)]
    while way[-1] != (0, 0):
        row, column = way[-1]
        way.append((row, column - 1) if came_across[row, column] else (row - 1, column))
    return float(totals[-1]), np.array(way[::-1]) + start


def _limits(
    left: _Side, right: _Side, orders: list[Need], rows: Integers, columns: Integers
) -> tuple[Integers, Integers]:
    """By row: the first and the last of the columns that the tasks' order allows."""
    least, most = np.zeros(len(rows), dtype=int), np.full(len(rows), len(columns))
    for need in orders:
        own, other = (left, right) if need.arm is Arm.LEFT else (right, left)
        gate, passed = own.count_from(need.gate), other.count_from(need.passed)
        passed -= other.may_wait_before(passed)
        if need.arm is Arm.LEFT:
            least = np.maximum(least, passed + (rows - gate) // len(left) * len(right) - columns[0])
        else:
            most = np.minimum(most, gate + ((rows - passed) // len(left) + 1) * len(right) - 1 - columns[0])
    return least, most


def _remedies(sides: list[_Side], run: Integers) -> Iterator[Blockage]:
    """The arm that stands while the other passes, and that can back off most easily, comes first."""
    counts = [np.unique(run[:, side] % len(sides[side])) for side in (0, 1)]
    for number in sorted((0, 1), key=lambda side: (sides[side].tolls[counts[side]].min(), len(counts[side]))):
        own, other = sides[number], sides[1 - number]
        easiest = int(counts[number][own.tolls[counts[number]].argmin()])
        others = [other.pieces[count] for count in counts[1 - number].tolist()]
        yield Blockage(own.route.arm, own.moves[easiest], others)
        if own.route.steps[own.pieces[easiest].segment].segment.kind is SegmentKind.WORK:
            yield Blockage(own.route.arm, (own.moves[easiest] - 1) % len(own.route.stops), others)


def _needs(own: _Side, other: _Side, meets: Flags, way: Integers) -> Iterator[Need]:
    """Before each piece, the other arm must have left the last one before the way that interferes with it."""
    entered = way[1:][np.diff(way[:, 0]) > 0]
    for count, other_count in entered[meets[entered[:, 0] % len(own)].any(axis=1)].tolist():
        (cycles, row), (other_cycles, column) = divmod(count, len(own)), divmod(other_count, len(other))
        columns = np.flatnonzero(meets[row])
        place = int(np.searchsorted(columns, column)) - 1
        other_cycles -= place < 0
        passed = other.pieces[columns[place]].freed + (other_cycles - cycles) * len(other.route.steps)
        yield gate_of(own.route, other.route, own.pieces[row].begin, passed)
