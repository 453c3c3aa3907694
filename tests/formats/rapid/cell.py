"""A cell that judges a program by its moves and hand calls alone, and never by its counters."""

import re
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from random import Random
from types import SimpleNamespace

from frida_studio import api
from frida_studio.formats.rapid import prepare_export
from frida_studio.formats.rapid.folder import TASK_NAMES
from frida_studio.model import Arm, Tool
from frida_studio.planning import TaskKind, compile_project
from frida_studio.solver.state.budget import NEGLIGIBLE
from tests.formats.rapid.interpreter import Task, run_together

PRODUCTS = 20
STALE = {"nfridastepl": 1e15, "nfridastepr": 1e15, "sfridaplanl": "old", "sfridaplanr": "older"}


def first_plan(project, objective=None):
    settings = project.settings.changed(work_limit=NEGLIGIBLE)
    return api.solve(project.changed(settings=settings), objective=objective, workers=1)


def good_plan(project, objective=None):
    return api.solve(project.changed(settings=project.settings.changed(work_limit=0.1)), objective=objective, workers=1)


def with_rapid(project, **settings):
    return project.changed(rapid=project.rapid.changed(**settings))


class SimulatedArm:
    """Holds a phase's zones until the next one's first motion, and checks each move against the plan."""

    def __init__(self, cell, arm, scale):
        self.cell, self.problem, self.arm, self.scale = cell, cell.problem, arm, scale
        self.home = (*cell.project.robot[arm].home, cell.project.robot.home_height)
        self.position, self.visit, self.held = self.home, None, {}
        self.zones = self.home_zones = 0
        self.checks_configuration = True
        self.work_times, self.calls = defaultdict(list), []
        self.expected = self._expected_moves()

    def _leg(self, visit, following):
        return self.problem.legs[self.arm][self.problem.spot_of(visit), self.problem.spot_of(following)]

    def _expected_moves(self):
        """Seconds, the zones on the way and at the end, the visit that it is part of, and whether it descends."""
        problem, legs = self.problem, list(self.cell.plan.legs(self.arm))
        first = self._leg(*legs[-1][:2]).waiting if legs else self.home_zones
        yield from [(1, first, first, None, False)] if legs else []
        for visit, following, arrival_ms in legs * PRODUCTS:
            working = problem.work_zones[self.arm][problem.spot_of(visit)]
            for descends in () if visit.is_home else (False, True, False):
                yield (visit.end_ms - visit.start_ms) / 3000, working, working, visit, descends
            (way,), waiting, _ = self._leg(visit, following)
            yield ((arrival_ms - visit.end_ms) / 1000, way.zones, waiting, None, False)
        yield 1, first, self.home_zones, None, False

    is_moving = False

    def called(self, routine):
        return ()

    def confl(self, off):
        self.checks_configuration = False

    def cpos(self, tool, wobj):
        return self.position

    def movel(self, target, speed, zone, tool, wobj):
        seconds, on_the_way, at_the_end, visit, descends = next(self.expected)
        if visit:
            assert target[0][:2] == tuple(round(mm, 3) for mm in self.cell.project.positions[visit.station])
            lift = target[0][2] - self.cell.project.cell.by_id[visit.station].z
            assert abs(lift - (0 if descends else self.cell.project.robot.lift)) < 10, (
                "a taught height is near the drawn one"
            )
        is_approach = visit and not self.visit
        assert zone == "fine" or is_approach
        if is_approach:
            self.work_times[visit.task].append([self.cell.clock.now, None])
        self.visit, self.tool, self.is_down = visit, tool, descends
        yield from self._occupy(on_the_way, seconds * self.scale())
        self.position = target[0]
        if visit:
            self.work_times[visit.task][-1][1] = self.cell.clock.now
        if descends:
            self._check_tool()
        yield from self._occupy(at_the_end, 0)

    def _occupy(self, zones, seconds):
        self.cell.note_overlap()
        self.zones = zones
        yield seconds

    def waittime(self, seconds):
        """The moves of a visit already take all of its planned time."""
        yield 0 if self.visit else seconds * self.scale()

    def _carry(self):
        task = self.problem.task_index[self.visit.task]
        return next((carry for carry in self.problem.carries if task in carry.tasks), None)

    def _holder(self):
        return {0: "Gripper", 63.5: "Cup1", -63.5: "Cup2"}[self.tool[1][0][0]]

    def _check_tool(self):
        carry, kind = self._carry(), self.problem.tasks[self.problem.task_index[self.visit.task]].kind
        assert self.held.get(self._holder()) == (None if kind is TaskKind.PICK else carry)
        assert (self._holder() != "Gripper") == bool(carry and carry.tool is Tool.SUCTION)

    def hand_call(self, name):
        self.calls.append(name)
        if self.visit:
            assert self.is_down
            assert self._holder() == (f"Cup{name[-1]}" if "vacuum" in name else "Gripper")
            if "gripin" in name or re.search("vacuumon|turnon", name):
                assert self._holder() not in self.held
                self.held[self._holder()] = self._carry()
            else:
                assert self.held.pop(self._holder()) == self._carry()
        return ()


class SimulatedCell:
    def __init__(self, project, plan):
        self.project, self.plan, self.problem = project, plan, compile_project(project)
        files = prepare_export(with_rapid(project, products=PRODUCTS), plan, Path("never written")).files
        self.modules = {
            arm: [text for name, text in files.items() if name.startswith(task) and name.endswith(".mod")]
            for arm, task in TASK_NAMES.items()
        }

    def load(self, seed=None, modules=None):
        """Without a seed all takes its planned time. With one, each arm has slow and fast spells."""
        self.clock, self.noted_s, self.shared_s = SimpleNamespace(now=0.0), 0.0, 0.0
        self.arms = {arm: SimulatedArm(self, arm, scales(seed, arm).__next__) for arm in Arm}
        shared, barriers = dict(STALE), {}
        self.tasks = {arm: Task((modules or self.modules)[arm], self.arms[arm], shared, barriers) for arm in Arm}
        return self

    def run(self, **options):
        run_together(list(self.tasks.values()), self.clock, **options)
        return self

    def note_overlap(self):
        if self.arms[Arm.LEFT].zones & self.arms[Arm.RIGHT].zones:
            self.shared_s += self.clock.now - self.noted_s
        self.noted_s = self.clock.now

    def work_times(self, task):
        return next(arm.work_times[task] for arm in self.arms.values() if task in arm.work_times)

    def faults(self):
        found = [message for task in self.tasks.values() for message in task.messages]
        for arm in self.arms.values():
            if next(arm.expected, None) or arm.position != arm.home or arm.held:
                return [*found, f"the {arm.arm} arm has not finished at home with an empty hand"]
        return found + ["a zone is shared"] * (self.shared_s > 0) + ["order is broken"] * breaks_order(self)

    def steady_period_ms(self):
        starts = [begin for begin, _ in self.work_times(self.problem.tasks[0].id)]
        return 1000 * (starts[-3] - starts[5]) / (len(starts) - 8)


def breaks_order(cell):
    stations = {visit.task: visit.station for arm in Arm for visit in cell.plan.arms[arm]}
    starts = {visit.task: visit.start_ms for arm in Arm for visit in cell.plan.arms[arm]}
    uses = defaultdict(list)
    for occupancy in cell.problem.occupancies:
        ids = sorted((cell.problem.tasks[task].id for task in occupancy.tasks), key=starts.get)
        uses[stations[ids[0]]] += zip(*map(cell.work_times, ids), strict=True)
    in_turn = ([times for use in sorted(queue) for times in use] for queue in uses.values())
    return any(first[1] > second[0] for queue in in_turn for first, second in pairwise(queue))


def scales(seed, arm):
    random = Random(f"{seed} {arm}")
    while seed is None:
        yield 1
    while True:
        yield from [random.choice([0.2, 5, 5 ** random.uniform(-1, 1)])] * random.choice([1, 1, 3, 12])
