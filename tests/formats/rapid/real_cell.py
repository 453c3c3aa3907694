"""A cell of two real arms that runs an exported program, and judges it by its moves and hand calls alone."""

import math
import re
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from random import Random
from statistics import median
from types import SimpleNamespace
from unittest import mock

from frida_studio.errors import NoPlanError
from frida_studio.formats.rapid import prepare_export
from frida_studio.formats.rapid.folder import TASK_NAMES
from frida_studio.formats.rapid.frozen.real_arms import templates
from frida_studio.model import Arm
from frida_studio.planning import compile_project
from frida_studio.planning.trajectory import Trajectory
from tests.builders import random_real_project
from tests.formats.rapid import joints
from tests.formats.rapid.cell import PRODUCTS, STALE, breaks_order, good_plan, scales, with_rapid
from tests.formats.rapid.contact import Contacts
from tests.formats.rapid.interpreter import Task, run_together
from tests.formats.rapid.process import Process
from tests.formats.rapid.real_arm import RealArm

LEFT_OVER = STALE | dict.fromkeys(("bfridago", "bfridadatalock", "bfridamovelock", "bfridalastcycle"), True)
LEFT_OVER |= {"sfridarobotmode": "run", "nfridabegun": 7, "nfridalast": 9}


def random_cell(seed, **options):
    """The first project from this seed on that has a plan. No move is measured: the text tells their times."""
    for attempt in range(seed, 100_000, 1_000):
        project = random_real_project(attempt, **options).changed(surveys=[])
        try:
            plan = good_plan(project, ["cycle", "makespan", "cycle", "cycle", "travel"][seed % 5])
        except NoPlanError:
            continue
        return RealCell(project, plan)
    raise AssertionError(seed)


def frozen_export(project, plan, folder=Path("never written")):
    """With the built-in `arms_` templates, as if the project had copies of them."""
    with mock.patch.object(templates, "has_released_templates", return_value=True):
        return prepare_export(project, plan, folder)


class RealCell:
    """It runs the released program, whose `plan` is the given one's sequence with a stop at each waypoint."""

    def __init__(self, project, plan, **settings):
        self.project, self.problem = with_rapid(project, **settings), compile_project(project)
        self.export = frozen_export(self.project, plan)
        self.given_plan, self.plan = plan, self.export.own_plan
        self.modules = {
            arm: [text for name, text in self.export.files.items() if name.startswith(task) and name.endswith(".mod")]
            for arm, task in TASK_NAMES.items()
        }
        self.modules = self.edited(r"(?=! Put the real change)", "SwapTool leave,take; ")
        planned = {visit.task for arm in Arm for visit in plan.arms[arm]}
        self.worked = {task.id for task in self.problem.tasks if task.id in planned and not task.helps}
        self.trajectory = Trajectory(self.problem.scene, self.plan)
        texts = {arm: re.search(r"jFridaHome:=(.*)", "".join(own))[1] for arm, own in self.modules.items()}
        self.homes = {arm: tuple(map(float, re.findall(r"[-\d.]+", text)[:7])) for arm, text in texts.items()}
        self.contacts = Contacts(project.cell, self.homes, {task.position for task in self.problem.tasks})

    def load(self, seed=None, products=PRODUCTS, modules=None, is_real=True, references=joints.REFERENCES):
        """Without a seed all takes its own time. With one, each arm has slow and fast spells."""
        self.clock, self.is_real, self.references = SimpleNamespace(now=0.0), is_real, references
        self.random, self.products = None if seed is None else Random(seed), products
        self.signals, self.signal_log, self.pendant, self.placed = {}, [], [], []
        self.files, self.open_files, self.is_full = defaultdict(str), set(), False
        self.process = Process(self)
        self.arms = {arm: RealArm(self, arm, scales(seed, arm).__next__) for arm in Arm}
        self.shared, barriers = LEFT_OVER | {"nfridaproducts": products}, {}
        modules = modules or self.modules
        provided = [*self.project.rapid.signals.names, *sorted({*re.findall(r"cam_\w+", str(modules))})]
        self.tasks = {arm: Task(modules[arm], self.arms[arm], self.shared, barriers, provided) for arm in Arm}
        return self

    def edited(self, pattern, replacement, arms=Arm):
        return self.modules | {arm: [re.sub(pattern, replacement, text) for text in self.modules[arm]] for arm in arms}

    def run(self, arms=Arm, on_stop=None, **options):
        def goes_on(task):
            return self.process.goes_on_after(task) or (on_stop and on_stop(task))

        run_together([self.tasks[arm] for arm in arms], self.clock, on_stop=goes_on, random=self.random, **options)
        return self

    def point_at(self, routine, arms=Arm):
        """The robot stands still meanwhile. A task whose pointer stays goes on where it was."""
        for arm in arms:
            self.arms[arm].halt()
            self.arms[arm].checks_load = False
            self.tasks[arm].point_at(routine)
            self.tasks[arm].messages.clear()
        self.open_files.clear()
        return self

    def start_anew(self):
        self.point_at("main")
        for arm in self.arms.values():
            arm.begin_anew()
        self.process.ends.clear()
        self.process.scrapped = 0
        return self

    def touches(self):
        return self.contacts.found({arm: own.motions for arm, own in self.arms.items()})

    def headings(self):
        return [message[0] for task in self.tasks.values() for message in task.messages]

    def is_home(self):
        return all(math.dist(own.axes, self.homes[arm]) < 0.5 for arm, own in self.arms.items())

    def work_times(self, task):
        return next((arm.work_times[task] for arm in self.arms.values() if task in arm.work_times), [])

    def made(self):
        """The numbers of times that the tasks were done."""
        return {len(self.work_times(task)) for task in self.worked}

    def faults(self, products=None):
        """Of a run that should have made its products."""
        found = self.headings() + self.touches() + self.process.broken
        if not self.is_home() or not all(task.has_exited for task in self.tasks.values()):
            return [*found, "the arms have not ended at home"]
        if self.is_real and self.made() != {products or self.products}:
            return [*found, f"the tasks were done {self.made()} times"]
        found += self.process.faults_of_time() if self.is_real else []
        return found + ["order is broken"] * (self.is_real and breaks_order(self))

    def faults_on_the_way_home(self):
        counts = {arm: len(own.motions) for arm, own in self.arms.items()}
        calls = self._hand_calls()
        self.point_at("FridaGoHome").run()
        spans = sorted(
            (each.begin_s, each.end_s) for arm, own in self.arms.items() for each in own.motions[counts[arm] :]
        )
        found = ["both arms move at once"] * any(one[1] > other[0] for one, other in pairwise(spans))
        found += ["a hand is used unasked"] * (calls != self._hand_calls() and "let go" not in str(self.pendant))
        return found + self.headings() + self.touches() + ["the arms are not at home"] * (not self.is_home())

    def _hand_calls(self):
        return sum(len(own.calls) for own in self.arms.values())

    def steady_period_ms(self):
        starts = [begin for begin, _ in self.work_times(self.problem.tasks[0].id)]
        if refills_s := self.process.refills_s:
            return 1000 * median(b - a for a, b in pairwise(starts) if not any(a < at < b for at in refills_s))
        return 1000 * (starts[-2] - starts[2]) / (len(starts) - 4)
