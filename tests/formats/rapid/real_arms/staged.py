"""A cell with several products in work. It follows each product from station to station, and knows no lots."""

import math
from collections import Counter, defaultdict
from copy import copy
from itertools import cycle, pairwise

import numpy as np

from frida_studio.model import Arm, StationKind
from frida_studio.planning import TaskKind
from frida_studio.planning.plan import as_planned
from tests.formats.rapid.real_arms.arm import FlyingArm
from tests.formats.rapid.real_arms.cell import FlyingCell, FlyingProcess
from tests.judge.cell import pocket_frame
from tests.judge.parts import Lying, Parts


class _Product(Parts):
    """One of a cycle's products, in the order of its own tasks."""

    def __init__(self, cell, project, product):
        self.hands, paths = defaultdict(list), {}
        tasks = (task for task in cell.problem.tasks if task.product == product and task.id in cell.visits)
        own = {task.id: task.id.partition("@")[0] for task in tasks}
        ahead = {id: cell.visits[id].stage * cell.plan.period_ms for id in own}
        for arm, path in cell.paths[0].items():
            paths[arm] = copy(path)
            paths[arm].segments = [
                each._replace(task=own.get(each.task, "home"), begin_ms=each.begin_ms - ahead.get(each.task, 0))
                for each in path.segments
            ]
            for name in ("stations", "pockets"):
                setattr(paths[arm], name, {own[id]: each for id, each in getattr(path, name).items() if id in own})
        super().__init__(project, paths)

    def _do(self, arm, number):
        before = self._in_hand(arm)
        super()._do(arm, number)
        self.hands[arm].append((number, before, self._in_hand(arm)))


class _Products:
    """Any nest may be full at any time."""

    def __init__(self, cell, project):
        self.faults, self.lying, self.work, self.passing, self.paths = [], [], {}, {}, cell.paths[0]
        self.loads = {arm: defaultdict(list) for arm in Arm}
        for product in (_Product(cell, project, number) for number in range(cell.plan.products_per_cycle)):
            self.faults += product.faults
            self.work |= product.work
            self.passing |= product.passing
            self.lying += [one for each in product.lying for one in self._in_all_nests(each)]
            for arm, hands in product.hands.items():
                for (number, before, after), (following, *_) in pairwise([*hands, (0,)]):
                    self.loads[arm][number] += max(before, after, key=len)
                    for between in range(number + 1, following):
                        self.loads[arm][between] += after

    def _in_all_nests(self, lying):
        station = lying.station
        if not station.kind.may_have_nests or station.pocket_count == 1:
            return [lying]
        body = lying.body.within(np.linalg.inv(pocket_frame(station, lying.pocket)))
        return [Lying(body.within(pocket_frame(station, nest)), station, nest) for nest in range(station.pocket_count)]


class _Process(FlyingProcess):
    def __init__(self, cell):
        super().__init__(cell)
        self.holds, self.visited, self.runs_s, self.ready_s = {}, defaultdict(list), {}, {}
        """By station and nest, by task, and twice by the ending of a signal."""

    def asked(self, arm, question, said):
        super().asked(arm, question, said)
        if "Empty the fixtures" in question:
            self.holds.clear()

    def begin(self, arm, visit, task, pocket):
        station = self.cell.project.cell.by_id[visit.station]
        self._follow(task, pocket)
        self.visited[task.id].append(pocket)
        if station.kind.may_have_nests:
            self.used[station.name].clear()
        if station.kind is StationKind.MACHINE:
            self.done_s = self.ready_s.pop(self._ending(station, pocket), math.inf)
        super().begin(arm, visit, task, pocket)
        if station.kind is StationKind.MACHINE and task.kind is TaskKind.PLACE:
            self.runs_s[self._ending(station, pocket)] = self.run_s

    def _ending(self, station, pocket):
        machines = self.cell.project.cell.of_kind(StationKind.MACHINE)
        has_nests = self.problem.station_index[station.id] in self.problem.nests
        return f"_{machines.index(station) + 1}" * (len(machines) > 1) + f"_N{pocket + 1}" * has_nests

    def start_nest(self, ending, scale):
        self.require(ending in self.runs_s, "a machine is started without a product")
        self.ready_s[ending] = self.cell.clock.now + self.runs_s.pop(ending, 0) * scale

    def _follow(self, task, pocket):
        """A task that is done for the third time must find what the others left there on their third."""
        for occupancy in (each for each in self.problem.occupancies if not each.is_supply):
            ids = [id for each in occupancy.tasks if (id := self.problem.tasks[each].id) in self.cell.worked]
            if task.id in ids:
                place, thing = (self.cell.visits[ids[0]].station, pocket), (ids[0], len(self.cell.work_times(task.id)))
                lying, left = self.holds.setdefault(place, (thing, set(ids)))
                self.require(lying == thing, f"{place} is loaded twice, or holds another product")
                left.discard(task.id)
                if not left:
                    del self.holds[place]


class _Arm(FlyingArm):
    """It learns from the program's calls which visit is next, but not whether that has a product."""

    last_asked = None

    def begin_anew(self):
        super().begin_anew()
        segments = self.path.segments
        self.works = [number for number, each in enumerate(segments) if each.kind == "work" and each.task != "home"]
        self.guarded = cycle([number for number in self.works if self._task_of(number).kind is not TaskKind.CHANGE])
        self.numbers, self.asked, self.arrivals = iter(lambda: self._following(self.number), None), None, Counter()

    def _following(self, number):
        in_turn = sorted(self.works, key=lambda each: each <= number)
        return next((each for each in in_turn if self.path.segments[each].task in self.cell.worked), None)

    @property
    def state(self):
        """An arm may also be at the station of a visit in which it does no work."""
        state, number = super().state, self.last_asked
        numbers = () if number is None else {number, self._following(number)} - {None}
        return state._replace(near=state.near | {self.path.stations[self.path.segments[n].task].id for n in numbers})

    def called(self, routine):
        if routine == "fridahasproduct":
            self.asked = self.last_asked = next(self.guarded)
            self.number, self.segment = self._following(self.asked - 1), self.asked - 1
        elif routine in ("fridaskip", "fridaarrive") and self.asked is not None:
            self.arrivals[self.path.segments[self.asked].task] += routine == "fridaarrive"
            if routine == "fridaskip":
                self.number, self.segment = self._following(self.asked), self.asked + 1
            self.asked = None
        return super().called(routine)

    def swaptool(self, leave, take):
        while self._task.kind is not TaskKind.CHANGE:
            self.number = self._following(self.number)
        super().swaptool(leave, take)

    def setdo(self, signal, value):
        self.cell.signals[signal] = value
        self.cell.signal_log.append((signal, value))
        if value and (start := self.cell.project.rapid.signals.machine_start) and signal.startswith(start):
            self.cell.process.start_nest(signal.removeprefix(start), self.scale())

    @property
    def next_signal_s(self):
        return min((each for each in self.cell.process.ready_s.values() if each > self.clock.now), default=math.inf)

    def dinput(self, signal):
        signals = self.cell.project.rapid.signals
        if not (signals.machine_done and signal.startswith(signals.machine_done)):
            return self.cell.signals.get(signal, 0)
        ending = signal.removeprefix(signals.machine_done)
        is_on = self.cell.signals.get(signals.machine_start + ending, 0)
        return int(is_on and self.clock.now >= self.cell.process.ready_s.get(ending, math.inf))


class StagedCell(FlyingCell):
    arm_type, process_type = _Arm, _Process

    def __init__(self, project, plan, *folder, **settings):
        super().__init__(as_planned(project, plan), plan, *folder, **settings)
        assert self.parts.faults == []

    def _parts(self, project):
        return _Products(self, project)

    def made(self):
        """For each task that a product has: how often it was done, for all products of a cycle together."""
        counts = Counter()
        for task in (self.problem.tasks[self.problem.task_index[id]] for id in self.worked):
            if task.kind is not TaskKind.CHANGE:
                counts[task.id.partition("@")[0]] += len(self.work_times(task.id))
        return set(counts.values())

    def idle_descents(self):
        """The tasks at whose target an arm has stood without working."""
        arrivals = sum((arm.arrivals for arm in self.arms.values()), Counter())
        return sorted(id for id in self.worked if arrivals[id] > len(self.work_times(id)))

    def faults(self, products=None):
        found = self.headings() + self.touches() + self.process.broken
        if not self.is_home() or not all(task.has_exited for task in self.tasks.values()):
            return [*found, "the arms have not ended at home"]
        if not self.is_real:
            return found
        if self.made() != {products or self.products}:
            return [*found, f"the tasks were done {self.made()} times"]
        idle = (id for id in self.idle_descents() if not self.works[id].stage.descends)
        found += [f"an empty hand goes down for {id}" for id in idle]
        return found + [f"{place} is not empty" for place in self.process.holds] + self.process.faults_of_time()
