"""A bound for arms that are mostly busy: a linear relaxation of their two routes as network flows."""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import pairwise

from frida_studio.planning.compiling.options import exclusive_groups
from frida_studio.solver.bounds.linear import LinearProgram
from frida_studio.solver.bounds.network import (
    AT_HOME,
    FlowNetwork,
    FlowNode,
    TaskClass,
    direct_times,
    pauses_of,
    task_classes,
)
from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.kernels.state import NONE
from frida_studio.solver.state.budget import Budget

TermList = list[tuple[int, int]]


def flow_bound(instance: Instance, ceiling: int, budget: Budget) -> int:
    """A bound on the primary objective. The ceiling must be no lower than the optimum."""
    flows = _Flows(instance, LinearProgram(budget))
    figure = flows.program.variable(ceiling)
    times = [flows.round_of(arm) for arm in range(2)]
    for terms in [times[0] + times[1]] if instance.tables.minimises_travel else times:
        flows.program.at_most([*terms, (figure, -1)])
    return flows.program.least(figure)


class _Flows:
    """Each job is shared out among the arms, each choice among its stations, and each task among both."""

    def __init__(self, instance: Instance, program: LinearProgram) -> None:
        self.instance, self.program, self.tasks = instance, program, instance.tables.tasks
        self.classes = task_classes(instance)
        self.pauses = pauses_of(instance, self.classes, program.budget.require)
        self.arms = {
            int(self.tasks.job[task]): self._shares([arm for arm in range(2) if self.tasks.able[arm, task]])
            for task in self.classes
            if task == instance.problem.jobs[self.tasks.job[task]][0]
        }
        self.stations = [self._shares(sorted(stations)) for stations in instance.options.stations]
        for group in exclusive_groups(instance.problem).values():
            for station in sorted(set().union(*(self.stations[choice] for choice in group))):
                takers = (self.stations[choice] for choice in group)
                program.at_most([(shares[station], 1) for shares in takers if station in shares], 1)
        self.is_left = [program.variable() for _ in range(instance.tables.stations.rank.max() + 1)]
        for nearer, further in pairwise(self.is_left):
            program.at_most([(further, 1), (nearer, -1)])
        self.done: list[dict[tuple[TaskClass, int], TermList]] = [defaultdict(list), defaultdict(list)]
        """By arm, task class and spot: its tasks' shares, negated."""
        for task in self.classes:
            self._share_out(task)

    def _shares(self, keys: list[int]) -> dict[int, int]:
        shares = {key: self.program.variable() for key in keys}
        self.program.equal([(share, 1) for share in shares.values()], 1)
        return shares

    def _share_out(self, task: int) -> None:
        tables, first_spot = self.instance.tables.stations, int(self.tasks.first_spot[task])
        arms, stations = self.arms[self.tasks.job[task]], self.stations[self.tasks.choice[task]]
        by_arm, by_station = ({key: [(share, -1)] for key, share in own.items()} for own in (arms, stations))
        for arm in arms:
            for station in (station for station in stations if self.tasks.reaches[arm, task, station]):
                share = self.program.variable()
                by_arm[arm].append((share, 1))
                by_station[station].append((share, 1))
                self.done[arm][self.classes[task], first_spot + station].append((share, -1))
                if tables.rank[station] != NONE:
                    self.program.at_most([(share, 1), (self.is_left[tables.rank[station]], 1 if arm else -1)], arm)
        for terms in (*by_arm.values(), *by_station.values()):
            self.program.equal(terms)

    def round_of(self, arm: int) -> TermList:
        """Adds the arm's flow, and returns the time that it counts toward the objective."""
        tables, program, done = self.instance.tables, self.program, self.done[arm]
        own = [task for task in self.classes if arm in self.arms[self.tasks.job[task]]]
        if tables.starts_at_home and own:
            sets_out = program.variable()
            done[TaskClass(AT_HOME), int(tables.stations.homes[arm])] = [(sets_out, -1)]
            for shares in (shares for shares in self.arms.values() if arm in shares):
                program.at_most([(shares[arm], 1), (sets_out, -1)])
        spots = defaultdict(list)
        for task_class, spot in done:
            spots[task_class].append(spot)
        times = direct_times(self.instance, arm, 0 if tables.minimises_travel else tables.settle)
        network = FlowNetwork(
            self.instance, arm, times, self.pauses, spots, Counter(self.classes[task] for task in own)
        )
        balances: dict[FlowNode, TermList] = defaultdict(list)
        spent = Counter[int]()
        for arc in network.arcs(program.budget.require):
            flow = program.variable(len(own) + 1)
            spent[flow] = arc.time
            if arc.tail != arc.head:
                balances[arc.tail].append((flow, -1))
                balances[arc.head].append((flow, 1))
            if arc.task_class:
                done[arc.task_class, arc.head.spot].append((flow, 1))
        for terms in (*balances.values(), *done.values()):
            program.equal(terms)
        for task in own if not tables.minimises_travel else ():
            spent[self.arms[self.tasks.job[task]][arm]] += int(self.tasks.duration[arm, task])
        return list(spent.items())
