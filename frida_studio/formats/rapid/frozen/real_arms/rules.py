"""What the rules of a process ask of a real arm's program, as plain data: times, machines, tools and refills."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from frida_studio.errors import InputError
from frida_studio.formats.rapid.frozen.real_arms.times import Times
from frida_studio.model import Arm, Project, StationKind
from frida_studio.planning import TaskKind
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.problem import Precedence
from frida_studio.planning.words import seconds

USUAL_TOOL = "usual fingers"
TIGHT_MS = 500
"""A maximum delay with less to spare is pointed out."""


@dataclass(frozen=True)
class FrozenSpan:
    """A time that counts from a noted moment."""

    moment: int
    seconds: float
    title: str = ""


@dataclass(frozen=True)
class FrozenMachine:
    number: int
    name: str
    start: str
    done: str
    """This and `start` are signals, or empty."""


@dataclass(frozen=True)
class FrozenStore:
    """A tray or an output with pockets."""

    number: int
    name: str
    is_output: bool
    products: int
    """From one refill to the next."""


@dataclass
class FrozenDuties:
    """Of one task. Moments and machines count from 1."""

    is_held_back: bool = False
    before_descent: list[FrozenSpan] = field(default_factory=list)
    leasts: list[FrozenSpan] = field(default_factory=list)
    mosts: list[FrozenSpan] = field(default_factory=list)
    notes: list[int] = field(default_factory=list)
    """The moments that its end is."""
    machine: int = 0
    run: FrozenSpan | None = None
    leaves: str = ""
    takes: str = ""
    store: FrozenStore | None = None


@dataclass(frozen=True)
class FrozenRules:
    moments: int
    depth: int
    """For how many products each moment is kept. Each station that is held lets an arm get one further ahead."""
    has_most_times: bool
    machines: list[FrozenMachine]
    stores: list[FrozenStore]
    has_tools: bool
    first_tools: dict[Arm, str]
    """Empty for an arm that can do with any."""

    @property
    def signals(self) -> list[str]:
        return [name for machine in self.machines for name in (machine.start, machine.done) if name]


class FrozenProcess:
    def __init__(self, project: Project, analysis: Analysis, times: Times) -> None:
        self.project, self.problem, self.plan, self.times = project, analysis.problem, analysis.plan, times
        self.duties: dict[int, FrozenDuties] = defaultdict(FrozenDuties)
        """By task."""
        self._moments: dict[tuple[int, bool], int] = {}
        self._add_times()
        machines = self._add_machines()
        self.rules = FrozenRules(
            moments=len(self._moments),
            depth=len(self.problem.occupancies) + 2,
            has_most_times=bool(times.mosts),
            machines=machines,
            stores=self._add_stores(),
            has_tools=bool(self.problem.rack_tools),
            first_tools={arm: self._add_tools(arm) for arm in Arm},
        )

    def _span(self, precedence: Precedence, time_ms: float, is_run: bool = False) -> FrozenSpan:
        if (precedence.first, is_run) not in self._moments:
            self._moments[precedence.first, is_run] = len(self._moments) + 1
            self.duties[precedence.first].notes.append(len(self._moments))
        first, second = (self.problem.tasks[task].name for task in (precedence.first, precedence.second))
        title = f"'{second}' within {seconds(round(time_ms))} of '{first}'"
        return FrozenSpan(self._moments[precedence.first, is_run], time_ms / 1000, title)

    def _add_times(self) -> None:
        for precedence in self.times.leasts:
            self.duties[precedence.second].leasts.append(self._span(precedence, precedence.min_delay_ms))
            if self.times.is_over_before_descent(precedence):
                early_ms = max(0, precedence.min_delay_ms - self.times.lead_ms(precedence.second))
                self.duties[precedence.second].before_descent.append(self._span(precedence, early_ms))
        for precedence in self.times.mosts:
            self.duties[precedence.first].is_held_back = True
            self.duties[precedence.second].mosts.append(self._span(precedence, precedence.max_delay_ms or 0))

    def _add_machines(self) -> list[FrozenMachine]:
        stations, signals, used = self.project.cell.of_kind(StationKind.MACHINE), self.project.rapid.signals, {}
        for precedence in self.times.runs:
            station = self.project.cell.by_id[self.times.work[precedence.first].step.visit.station]
            number = stations.index(station) + 1
            ending = f"_{number}" if len(stations) > 1 else ""
            start, done = (name and name + ending for name in (signals.machine_start, signals.machine_done))
            used[number] = FrozenMachine(number, station.name, start, done)
            for duties in (self.duties[precedence.first], self.duties[precedence.second]):
                duties.machine, duties.run = number, self._span(precedence, precedence.min_delay_ms, is_run=True)
        return list(used.values())

    def _add_stores(self) -> list[FrozenStore]:
        assert self.plan.motion
        used = {self.problem.task_index[id]: pockets for id, pockets in self.plan.motion.pockets.items()}
        outputs = {station.id for station in self.project.cell.of_kind(StationKind.OUTPUT)}
        visits = {task: self.times.work[task].step.visit for task in used}
        tasks = sorted(used, key=lambda task: (visits[task].station not in outputs, visits[task].start_ms))
        products = {visits[task].station: len(pockets) for task, pockets in used.items()}
        stores: dict[str, FrozenStore] = {}
        for id, uses in Counter(visits[task].station for task in tasks).items():
            station = self.project.cell.by_id[id]
            pockets, is_output = station.rows * station.columns, station.kind is StationKind.OUTPUT
            if pockets > 1:
                if not is_output and uses > pockets:
                    raise InputError(
                        f"{station.name} has {pockets} pockets, and one product takes {uses} parts from it. "
                        "Give it more pockets, or lay the part in more trays."
                    )
                stores[id] = FrozenStore(len(stores) + 1, station.name, is_output, products[id])
        for task in tasks:
            self.duties[task].store = stores.get(visits[task].station)
        return list(stores.values())

    def _add_tools(self, arm: Arm) -> str:
        """Returns the tool that a round begins and ends with."""
        problem = self.problem
        tasks = [problem.task_index[visit.task] for visit in self.plan.arms[arm] if not visit.is_home]

        def needed_from(place: int) -> str:
            tools = (problem.tasks[task].rack_tool for task in tasks[place:] + tasks[:place])
            return next((problem.rack_tools[tool] or USUAL_TOOL for tool in tools if tool is not None), "")

        changes = [place for place, task in enumerate(tasks) if problem.tasks[task].kind is TaskKind.CHANGE]
        for earlier, place in zip(changes[-1:] + changes, changes, strict=False):
            duties = self.duties[tasks[place]]
            duties.leaves, duties.takes = needed_from(earlier), needed_from(place)
        return needed_from(changes[-1] if changes else 0)

    def notes(self, arm: Arm) -> Iterator[str]:
        work = self.times.work
        for precedence in (precedence for precedence in self.times.mosts if work[precedence.second].arm is arm):
            most_ms = precedence.max_delay_ms or 0
            first, second = work[precedence.first].step, work[precedence.second].step
            if (spare_ms := most_ms - second.begin_ms + first.end_ms) < TIGHT_MS:
                yield (
                    f"The plan has only {seconds(spare_ms)} to spare for {self._span(precedence, most_ms).title}. "
                    "A robot that is slower than planned will stop there: plan with measured times."
                )
