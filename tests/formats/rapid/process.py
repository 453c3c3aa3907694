"""What a cell with machines, tools, pockets and times would notice. It never reads the arms' counters."""

import math
from collections import defaultdict

import numpy as np

from frida_studio.model import Arm, StationKind
from frida_studio.planning import TaskKind
from frida_studio.robot.kinematics import abb_degrees
from tests.formats.rapid.poses import about_z, matrix

GRACE_S = 0.2
REFILLS, SCRAP = ("A tray is empty", "An output is full"), "Too late: this product is scrap"


class Process:
    def __init__(self, cell):
        self.cell, self.problem = cell, cell.problem
        self.broken, self.used, self.tools = [], defaultdict(set), {}
        self.ends, self.refills_s, self.scrapped = defaultdict(list), [], 0
        self.run_s, self.done_s, self.is_stuck = 0, math.inf, False

    def require(self, holds, fault):
        self.broken += [fault] * (not holds)

    def goes_on_after(self, task):
        """She refills, and discards scrap."""
        if not task.messages or task.messages[-1][0] not in (*REFILLS, SCRAP):
            return False
        if task.messages.pop()[0] == SCRAP:
            self.scrapped += 1
        else:
            self.require(self.cell.is_home(), "a refill is asked for while an arm is out")
            self.refills_s.append(self.cell.clock.now)
        return True

    def asked(self, arm, question, said):
        if "all pockets" in question:
            self.used[said[-1]].clear()
        elif "the right tool" in question:
            self.tools[arm] = said[-3]

    def swap(self, arm, leave, take):
        self.require(self.tools[arm] == leave, "a tool is left that is not on the hand")
        self.tools[arm] = take

    def pocket_at(self, station, task, point):
        """None if the point is not the task's position in any."""
        frame = matrix(((station.x, station.y, station.z), about_z(station.rotation)))
        own = (np.linalg.inv(frame) @ point)[:3] - task.position
        pockets = [(0, 0)] if self.problem.choices[task.choice].is_borrowed else station.pockets
        return next((number for number, pocket in enumerate(pockets) if math.dist(own, (*pocket, 0)) < 0.05), None)

    def begin(self, arm, visit, task, pocket):
        station = self.cell.project.cell.by_id[visit.station]
        if station.layers > 1:
            taken = {number for number, _ in self.used[station.name]} - {pocket}
            self.require(taken == set(range(pocket)), "a stack is not used in its order")
        if station.pocket_count > 1 and not self.problem.choices[task.choice].is_borrowed:
            use = pocket, task.id if station.kind is StationKind.OUTPUT else None
            self.require(use not in self.used[station.name], "a pocket is used twice")
            self.used[station.name].add(use)
        if task.rack_tool is not None:
            wanted = self.problem.rack_tools[task.rack_tool] or "usual fingers"
            self.require(self.tools.get(arm) == wanted, "the wrong tool is on")
        if station.kind is StationKind.MACHINE and task.kind is TaskKind.PLACE:
            self.run_s, self.done_s = self.cell.project.assembly.actions[task.action].then_wait_ms / 1000, math.inf
        elif station.kind is StationKind.MACHINE and self.cell.project.rapid.signals.machine_start:
            self.require(self.cell.clock.now >= self.done_s, "a machine is unloaded while it runs")
        self._require_partner(arm, visit, task)

    def end(self, arm, visit):
        self.ends[visit.task].append(self.cell.clock.now)
        self._require_partner(arm, visit, self.problem.tasks[self.problem.task_index[visit.task]])

    def is_as_planned(self, arm, visit):
        planned = self.cell.trajectory.joints(arm, np.array([(visit.start_ms + visit.end_ms) / 2]))[0]
        return math.dist(abb_degrees(planned), self.cell.arms[arm].axes) < 0.5

    def _require_partner(self, arm, visit, task):
        if task.partner is not None:
            is_there = self.is_as_planned(arm.other, visit) and not self.cell.arms[arm.other].is_moving
            self.require(is_there, "a partner is missing")

    def start_machine(self, scale):
        """The cells that are wired have one machine."""
        self.done_s = math.inf if self.is_stuck else self.cell.clock.now + self.run_s * scale

    def faults_of_time(self):
        """A most time may be missed, if the program says so. A machine that is wired takes its own time."""
        tasks, late, found = self.problem.tasks, 0, []
        visits = {visit.task: visit for arm in Arm for visit in self.cell.plan.arms[arm]}
        for precedence in self.problem.precedences:
            first, second = tasks[precedence.first].id, tasks[precedence.second].id
            is_run = self.cell.project.cell.by_id[visits[first].station].kind is StationKind.MACHINE
            is_wired = (
                is_run
                and tasks[precedence.first].kind is TaskKind.PLACE
                and self.cell.project.rapid.signals.machine_done
            )
            for end, (begin, _) in zip(self.ends[first], self.cell.work_times(second), strict=True):
                if begin - end < precedence.min_delay_ms / 1000 and not is_wired:
                    found.append(f"{second} comes too soon after {first}")
                late += precedence.max_delay_ms is not None and begin - end > precedence.max_delay_ms / 1000 + GRACE_S
        return found + [f"{late} were too late, and {self.scrapped} called scrap"] * bool(late != self.scrapped)
