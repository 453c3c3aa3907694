"""The variables of routes and times."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from frida_studio.planning import Objective
from frida_studio.solver.cpsat.choices import Choices
from frida_studio.solver.cpsat.logic import Literal, Logic, OneOf, negated
from frida_studio.solver.cpsat.scope import Scope
from frida_studio.solver.cpsat.stages import Stages
from frida_studio.solver.encoding.instance import Instance

HOME, ASIDE = -1, -2
"""Placeholders among spots: the home of the arm in question, and the place that it steps aside to."""
PERIODS_OF_A_CYCLE = 4
"""A cyclic plan has one task at 0, and no time lies more periods than this from that."""


@dataclass(frozen=True)
class VisitTimes:
    """In order of time. Without a step back, `reached`, `leaves_home` and `arrive` are the same."""

    reached: Any  # The previous visit's move ends: at this task's station, or at home.
    leaves_home: Any
    stops: Any  # To wait on its way, before it would have arrived.
    arrive: Any
    start: Any
    end: Any
    onward: Any  # This visit's move ends.
    move_in: Any  # From home.
    move_out: Any


class Variables(Choices):
    def __init__(self, logic: Logic, instance: Instance, scope: Scope, longest_period: int) -> None:
        super().__init__(logic, instance, scope.options)
        self.scope, self.size, self.longest_period = scope, instance.size, longest_period
        self.horizon = (PERIODS_OF_A_CYCLE if instance.objective is Objective.CYCLE else 1) * longest_period
        self.period = logic.integer(1, longest_period)
        self.leaving: dict[int, dict[int, Literal]] = defaultdict(dict)
        self._add_arcs()
        self.via_home = [self._step_back(task) for task in range(self.size)]
        self.rests = [self._rests(task) for task in range(self.size)]
        """By task: where its arm rests before it, if it does."""
        self.heads_for = [self._destination(task) for task in range(self.size)]
        """By node: where the move toward it ends."""
        self.heads_for += [self._union_of_next(depot) for depot in self.depots]
        self.goes_to = [self._union_of_next(task) for task in range(self.size)]
        """By task: where the move away from it ends."""
        self.comes_from = self._origins() if instance.waits_on_the_way else {}
        """By node: the spot or the place of rest that its arm has been at last."""
        self.times = [self._times(task) for task in range(self.size)]
        starts, ends = [times.start for times in self.times], [times.end for times in self.times]
        self.stages = Stages(self, self.period, longest_period, starts, ends)
        self.round_begins = [self._time() for _ in self.depots]
        self.travel = sum(times.move_in + times.move_out for times in self.times)

    @property
    def depots(self) -> tuple[int, int]:
        return self.size, self.size + 1

    def _add_arcs(self) -> None:
        def arms(node: int) -> set[int]:
            return set(self.arms(node)) if node < self.size else {node - self.size}

        targets = defaultdict(list)
        for first, second in self.scope.arcs:
            if arms(first) & arms(second):
                targets[first].append(second)
        for first, seconds in targets.items():
            self.leaving[first] = {second: True if len(seconds) == 1 else self.logic.flag() for second in seconds}

    def _step_back(self, task: int) -> Literal:
        allowed = self.scope.via_home[task]
        if self.instance.tables.starts_at_home and any(task in self.leaving[depot] for depot in self.depots):
            allowed = (*allowed, True)
        return allowed[0] if len(set(allowed)) == 1 else self.logic.flag()

    def spot(self, arm: int, place: int) -> int:
        stations = self.instance.tables.stations
        return int(stations.homes[arm] if place == HOME else stations.asides[arm] if place == ASIDE else place)

    def _rests(self, task: int) -> dict[int, Literal]:
        via_home, problem = self.via_home[task], self.problem
        if via_home is False or problem.homes == problem.asides:
            return {} if via_home is False else {HOME: via_home}
        firsts = [self.leaving[depot][task] for depot in self.depots if task in self.leaving[depot]]
        is_first = self.logic.either(firsts if self.instance.tables.starts_at_home else [])
        rests = {HOME: is_first, ASIDE: self.logic.both(via_home, negated(is_first))}
        return {place: rests for place, rests in rests.items() if rests is not False}

    def _origins(self) -> dict[int, OneOf]:
        places: dict[int, set[int]] = {node: set() for node in range(self.size + 2)}
        for first in (*range(self.size), *self.depots):
            for second in self.leaving[first].keys() - {first}:
                if second >= self.size or self.via_home[second] is not True:
                    places[second] |= self.spots(first).keys() if first < self.size else places[first]
        for task, rests in enumerate(self.rests):
            places[task] |= rests.keys()
        return {node: self.logic.one_of(own or {HOME}) for node, own in places.items()}

    def _destination(self, task: int) -> OneOf:
        straight = negated(self.via_home[task])
        places = {spot: self.logic.both(at, straight) for spot, at in self.spots(task).items()}
        return {place: at for place, at in (places | self.rests[task]).items() if at is not False}

    def _union_of_next(self, node: int) -> OneOf:
        following = [self.heads_for[second] for second in self.leaving[node] if second != node]
        if len(following) == 1:
            return following[0]
        return self.logic.one_of(set().union(*following) or {HOME})

    def _time(self) -> Any:
        return self.logic.integer(-self.horizon, self.horizon)

    def _times(self, task: int) -> VisitTimes:
        longest_move = int(self.instance.tables.stations.travel.max())
        arrive, steps_back = self._time(), self.via_home[task] is not False
        return VisitTimes(
            reached=self._time() if steps_back else arrive,
            leaves_home=self._time() if steps_back else arrive,
            stops=self._time() if self.instance.waits_on_the_way else arrive,
            arrive=arrive,
            start=self._time(),
            end=self._time(),
            onward=self._time(),
            move_in=self.logic.integer(0, longest_move) if steps_back else 0,
            move_out=self.logic.integer(int(task not in self.is_done), longest_move),
        )
