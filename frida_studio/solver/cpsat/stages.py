"""The stage of each section, and the rules that reach across a cut: precedences, and free stations and nests."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from frida_studio.planning import StationKind
from frida_studio.solver.cpsat.choices import Choices
from frida_studio.solver.cpsat.logic import Literal, chosen, negated
from frida_studio.solver.encoding.stage_tables import most_cycles

MAX_CASES = 9
"""Up to so many numbers of cycles, each has linear constraints of its own. Beyond, the period is multiplied."""


class Stages:
    """Where products do not overlap there is one section, and every rule here is its plain form."""

    def __init__(self, choices: Choices, period: Any, longest_period: int, start: list[Any], end: list[Any]) -> None:
        self.choices, self.logic, self.problem = choices, choices.logic, choices.problem
        self.period, self.longest_period, self.start, self.end = period, longest_period, start, end
        tables = choices.instance.tables.stages
        self.section: list[int] = tables.section.tolist()
        self.most = tables.max_stage
        self.of_section: dict[int, Any] = {}
        for section, task in zip(self.section, self.problem.tasks, strict=True):
            if not self.most or self.problem.choices[task.choice].kind is StationKind.OUTPUT:
                self.of_section[section] = 0
        self.of_section |= {
            section: self.logic.integer(0, self.most) for section in sorted(set(self.section) - self.of_section.keys())
        }
        self.highest: Any = self.logic.integer(0, self.most) if self.most else 0
        for stage in self.of_section.values() if self.most else ():
            self.logic.require(stage <= self.highest)
        self._limits = {
            pair: most_cycles(self.problem, occupancy)
            for occupancy in self.problem.occupancies
            for pair in combinations(dict.fromkeys(self.section[task] for task in occupancy.tasks), 2)
        }
        self._cases: dict[tuple[int, int], list[tuple[Any, Literal]]] = {}

    def shifts(self, first: int, second: int) -> list[tuple[Any, Literal]]:
        """What may have to be added to the second task's times to get those for the first's product, and when.

        The first case is that of no cycle between them.
        """
        pair, logic = (self.section[first], self.section[second]), self.logic
        if pair[0] == pair[1]:
            return [(0, True)]
        if pair not in self._cases:
            most = min(self.most, self._limits.get(pair, self.most))
            cycles = logic.equal_to(self.of_section[pair[0]] - self.of_section[pair[1]], 0, most)
            if most < MAX_CASES:
                counts = logic.one_of(range(most + 1))
                logic.require(cycles == chosen(counts, range(most + 1)))
                self._cases[pair] = [(count * self.period, is_it) for count, is_it in counts.items()]
            else:
                shift, is_none = logic.integer(0, most * self.longest_period), logic.flag()
                logic.model.add_multiplication_equality(shift, [cycles, self.period])
                logic.require(cycles == 0, is_none)
                logic.require(cycles > 0, ~is_none)
                self._cases[pair] = [(0, is_none), (shift, ~is_none)]
        return self._cases[pair]

    def keep_delays(self) -> None:
        """Each precedence that has a delay, or whose order within the cycle is open."""
        unit = self.choices.instance.unit_ms
        for each in self.problem.precedences:
            for shift, holds in self.shifts(each.first, each.second):
                delay = self.start[each.second] + shift - self.end[each.first]
                if each.min_delay_ms or holds is not True:
                    self.logic.require(delay >= each.min_delay_ms // unit, holds)
                if each.max_delay_ms is not None:
                    self.logic.require(delay <= each.max_delay_ms // unit, holds)

    def keep_order(self) -> None:
        """Each precedence across a cut, without its delays."""
        for each in self.problem.precedences:
            for shift, holds in self.shifts(each.first, each.second):
                if holds is not True:
                    self.logic.require(self.start[each.second] + shift >= self.end[each.first], holds)

    def take_turns(self, horizon: int) -> list[tuple[Any, Any]]:
        """As `Choices.occupancies_take_turns`, and each occupancy's tasks lie within one period."""
        choices, problem = self.choices, self.problem
        cut = {number for number, each in enumerate(problem.occupancies) if self._is_cut(each.tasks)}
        spans = choices.occupancies_take_turns(self.start, self.end, self.longest_period, horizon, cut)
        for begin, finish in spans:
            self.logic.require(finish <= begin + self.period)
        ends = [self._ends(number, horizon) if number in cut else span for number, span in enumerate(spans)]
        for number in sorted(cut):
            self._leaves_in_time(number, *ends[number])
        for resource, users in choices.shared_resources.items():
            for (one, one_is_here), (other, other_is_here) in combinations(users, 2) if cut else ():
                if resource not in problem.nests and cut & {one, other}:
                    self._keep_apart((one, other), ends, [one_is_here, other_is_here])
        return spans

    def _is_cut(self, tasks: tuple[int, ...]) -> bool:
        return self.section[tasks[0]] != self.section[tasks[-1]]

    def _ends(self, occupancy: int, horizon: int) -> tuple[Any, Any]:
        """When its first section begins in the cycle, and when its last one ends."""
        tasks = self.problem.occupancies[occupancy].tasks
        first, last = ([task for task in tasks if self.section[task] == self.section[tasks[end]]] for end in (0, -1))
        hulls = [self.choices.span(own, self.start, self.end, horizon) for own in (first, last)]
        return hulls[0][0], hulls[1][1]

    def _across(self, occupancy: int) -> list[tuple[Any, Literal]]:
        tasks = self.problem.occupancies[occupancy].tasks
        return self.shifts(tasks[0], tasks[-1])

    def _leaves_in_time(self, occupancy: int, begin: Any, finish: Any) -> None:
        for nests, is_there in self._nests(occupancy):
            for shift, holds in self._across(occupancy)[1:]:
                self.logic.require(finish + shift <= begin + nests * self.period, holds, is_there)

    def _nests(self, occupancy: int) -> Iterator[tuple[int, Literal]]:
        """How many nests it has at most, and when. Each further occupancy on its station leaves it fewer."""
        problem, logic = self.problem, self.logic
        stations = self.choices.station_of_choice[problem.occupancies[occupancy].choice]
        if problem.nests.keys().isdisjoint(stations):
            yield 1, True
            return
        for at, is_there in stations.items():
            yield problem.nests.get(at, 1), is_there
            users = [is_here for _, is_here in self.choices.shared_resources.get(at, ())]
            for count in problem.loadings[at][1:] if at in problem.nests and users else ():
                are_as_many = logic.flag()
                logic.require(sum(users) < count, ~are_as_many)
                yield problem.stations[at].nests // count, logic.both(is_there, are_as_many)

    def _keep_apart(self, pair: tuple[int, int], ends: list[tuple[Any, Any]], here: list[Literal]) -> None:
        """One comes before the other. If one lasts into the next cycle, the other lies after its end too."""
        logic, is_before = self.logic, [self.logic.flag(), self.logic.flag()]
        wraps = [negated(self._across(occupancy)[0][1]) for occupancy in pair]
        logic.implies(here, *is_before)
        logic.implies([*here, *wraps])
        for (one, other), holds in zip((pair, pair[::-1]), is_before, strict=True):
            logic.require(ends[one][1] <= ends[other][0], holds)
            for lasts in wraps:
                logic.implies([*here, lasts], holds)
