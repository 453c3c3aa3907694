"""One arm's program as plain data for the templates: its targets, its site routines and its visits."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from dataclasses import dataclass

from frida_studio.formats.rapid.frozen.top_view.sync import Synchronisation, TopViewGate
from frida_studio.formats.rapid.text import unique_names
from frida_studio.geometry.footprints import waiting_points
from frida_studio.geometry.reach import reached_stations
from frida_studio.model import Arm, Project, StationKind, Tool
from frida_studio.planning import Task, TaskKind, Visit
from frida_studio.planning.analysis.holding import holdings
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.analysis.waiting.waits import awaited
from frida_studio.planning.compiling.workload import action_names
from frida_studio.planning.timeline import Activity, station_name, task_name

HOME_TARGET = "pFridaHome"
SECOND_CUP = "pCup2"

Naming = tuple[Hashable, tuple[str, ...]]
"""What a name stands for, and the words to make it from."""


@dataclass(frozen=True)
class TopViewTarget:
    name: str
    purpose: str
    station: str
    position: tuple[float, float, float]


@dataclass(frozen=True)
class Routine:
    """A site routine for a camera, a process step or a fixture step."""

    name: str
    purpose: str
    kind: TaskKind
    seconds: float
    camera: str


@dataclass(frozen=True)
class Handshake:
    """The interlock between two phases: what to wait for, and what to report to the other arm."""

    wait_for: int | None
    why: str
    report: int | None
    reports_first: bool


@dataclass(frozen=True)
class TopViewStep:
    """A visit, from the waiting point before it to the waiting point of the next."""

    title: str
    start_s: float
    kind: TaskKind | None
    """None for a rest at home."""
    target: str
    holder: str
    """GRIPPER, CUP1 or CUP2."""
    routine: str
    before_work: Handshake | None
    before_move: Handshake | None
    next_target: str
    arrival: int
    """The arm's phase count when it arrives at `next_target`."""


@dataclass(frozen=True)
class TopViewProgram:
    arm: Arm
    targets: list[TopViewTarget]
    routines: list[Routine]
    steps: list[TopViewStep]
    entry: Handshake | None
    steps_per_product: int


def build_program(
    project: Project, analysis: Analysis, sync: Synchronisation, arm: Arm, lacking: Collection[str] = ()
) -> TopViewProgram:
    """One arm's program. Where a target for cup 2 is among the `lacking`, both cups use cup 1's."""
    return _ProgramBuilder(project, analysis, sync, arm, lacking).program()


class _ProgramBuilder:
    def __init__(
        self, project: Project, analysis: Analysis, sync: Synchronisation, arm: Arm, lacking: Collection[str]
    ) -> None:
        self.project, self.analysis, self.problem, self.sync, self.arm = project, analysis, analysis.problem, sync, arm
        self.work = [visit for visit in analysis.plan.arms[arm] if not visit.is_home]
        self.action_names = action_names(project)
        self.holders = {
            self.problem.tasks[task].id: "GRIPPER" if held.carry.tool is Tool.GRIPPER else f"CUP{held.slot + 1}"
            for held in holdings(self.problem, analysis.plan)
            for task in held.carry.tasks
        }
        self.of_first_cup = {self._working(visit)[0] for visit in self.work if self.holders.get(visit.task) == "CUP1"}
        self.lacking = lacking
        wanted = (
            naming(visit)
            for visit in self.work
            for naming in (self._waiting, self._working, self._second_cup, self._routine, self._camera)
        )
        self.names = unique_names(dict(filter(None, wanted)))

    def _task(self, visit: Visit) -> Task:
        return self.problem.tasks[self.problem.task_index[visit.task]]

    def _waiting(self, visit: Visit) -> Naming:
        return ("wait", visit.station), ("pWait", station_name(self.problem, visit))

    def _working(self, visit: Visit) -> Naming:
        """The name of a visit's target.

        All parts of a type share one pick target, but each has its own place target.
        """
        task, where = self._task(visit), station_name(self.problem, visit)
        choice, by_cup = self.problem.choices[task.choice], self.holders.get(task.id, "").startswith("CUP")
        if choice.kind is StationKind.TRAY:
            return ("pick", choice.name, by_cup, visit.station), (
                "pCup" if by_cup else "pAt",
                f"Pick {choice.name}",
                where,
            )
        if choice.kind is StationKind.CAMERA:
            return ("photo", by_cup, visit.station), ("pCup" if by_cup else "pAt", where)
        return ("work", task.id, by_cup, visit.station), ("pCup" if by_cup else "pAt", task.name, where)

    def _second_cup(self, visit: Visit) -> Naming | None:
        """The name of cup 2's own target, where both cups work at one.

        The hand is turned over for it, so one taught configuration cannot serve both.
        """
        key, (_, *words) = self._working(visit)
        is_shared = self.holders.get(visit.task) == "CUP2" and key in self.of_first_cup
        return ((key, SECOND_CUP), (SECOND_CUP, *words)) if is_shared else None

    def _target(self, visit: Visit) -> str:
        own = self._name(self._second_cup(visit))
        return own if own and own not in self.lacking else self._name(self._working(visit))

    def _routine(self, visit: Visit) -> Naming | None:
        task = self._task(visit)
        if task.kind is TaskKind.PHOTO:
            return ("camera", visit.station), ("Photo", station_name(self.problem, visit))
        if task.kind in (TaskKind.PICK, TaskKind.PLACE):
            return None
        return ("step", task.action), ("Do", self.action_names[task.action])

    def _camera(self, visit: Visit) -> Naming | None:
        is_photo = self._task(visit).kind is TaskKind.PHOTO
        return (("device", visit.station), ("cam", station_name(self.problem, visit))) if is_photo else None

    def _name(self, naming: Naming | None) -> str:
        return self.names[naming[0]] if naming else ""

    def program(self) -> TopViewProgram:
        entry = self._handshake(self.sync.entry[self.arm], None)
        return TopViewProgram(
            self.arm, self._targets(), self._routines(), self._steps(), entry, len(self.analysis.phases[self.arm])
        )

    def _targets(self) -> list[TopViewTarget]:
        robot = self.project.robot
        waits = waiting_points(self.project, reached_stations(self.project))[self.arm]
        targets = [TopViewTarget(HOME_TARGET, "Home", self.arm.home, (*robot[self.arm].home, robot.home_height))]
        for visit in self.work:
            station = self.project.cell.by_id[visit.station]
            above = (*waits[station.id], station.z + robot.lift)
            purpose = f"{task_name(self.problem, visit)} at {station.name}"
            targets.append(
                TopViewTarget(self._name(self._waiting(visit)), f"Waiting for {station.name}", station.id, above)
            )
            targets.append(TopViewTarget(self._target(visit), purpose, station.id, (*station.position, station.z)))
        return list({target.name: target for target in reversed(targets)}.values())[::-1]

    def _routines(self) -> list[Routine]:
        routines = {}
        for visit in (visit for visit in self.work if self._routine(visit)):
            task, name = self._task(visit), self._name(self._routine(visit))
            purpose = (
                f"Photograph with {station_name(self.problem, visit)}" if task.kind is TaskKind.PHOTO else task.name
            )
            routines[name] = Routine(
                name, purpose, task.kind, (visit.end_ms - visit.start_ms) / 1000, self._name(self._camera(visit))
            )
        return list(routines.values())

    def _handshake(self, gate: TopViewGate | None, report: int | None) -> Handshake | None:
        if gate is None:
            return None if report is None else Handshake(None, "", report, False)
        return Handshake(gate.step, awaited(self.problem, gate.cause), report, gate.is_mutual)

    def _before(self, index: int) -> Handshake | None:
        return self._handshake(
            self.sync.gates[self.arm].get(index), index if index in self.sync.reports[self.arm] else None
        )

    def _steps(self) -> list[TopViewStep]:
        steps = []
        for index, move in enumerate(self.analysis.phases[self.arm]):
            if move.activity is Activity.TRAVELLING:
                visit, works = move.visit, not move.visit.is_home
                title = task_name(self.problem, visit) + f" at {station_name(self.problem, visit)}" * works
                step = TopViewStep(
                    title=title,
                    start_s=visit.start_ms / 1000,
                    kind=self._task(visit).kind if works else None,
                    target=self._target(visit) if works else HOME_TARGET,
                    holder=self.holders.get(visit.task, "GRIPPER"),
                    routine=self._name(self._routine(visit)) if works else "",
                    before_work=self._before(index - 1) if works else None,
                    before_move=self._before(index),
                    next_target=HOME_TARGET if move.following.is_home else self._name(self._waiting(move.following)),
                    arrival=index + 1,
                )
                steps.append(step)
        return steps
