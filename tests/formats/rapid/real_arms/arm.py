"""One arm with its hand, as a task's instructions see it. It knows the plan only to judge and to time."""

import math
import re
from collections import defaultdict
from functools import lru_cache
from itertools import cycle

import numpy as np

from frida_studio.model import Arm, StationKind
from frida_studio.planning import TaskKind
from tests.formats.rapid import joints
from tests.formats.rapid.interpreter import Error
from tests.formats.rapid.poses import about_z, matrix
from tests.formats.rapid.real_arm import DWELLS_S, RealArm
from tests.formats.rapid.real_arms.contact import State
from tests.formats.rapid.real_arms.motion import PREFETCH_S, Run, leg_of
from tests.judge.cell import station_frame

WOBJ0 = (False, True, "", *[((0, 0, 0), (1, 0, 0, 0))] * 2)
FINGER_TRAVEL_MM = 25


@lru_cache(5_000)
def _solved(arm, target, tool, wobj, reference):
    """In the configuration that `calcrobt` gave, which no program can have computed."""
    seed, *_ = target[2]
    goal = matrix(wobj[3]) @ matrix(wobj[4]) @ matrix(target) @ np.linalg.inv(matrix(tool[1]))
    return tuple(joints._solved(arm, np.array([seed]), goal[None], np.radians(target[3][:1]), reference)[0].tolist())


class FlyingArm(RealArm):
    """The released program's arm gives it the controller's clocks, files, signals and pendant."""

    def __init__(self, cell, arm, scale):
        self.errors = np.array(cell.calibration.get(arm, (0,) * 7))
        self.runs, self.tool, self.segment, self.done = [], "", None, None
        self.finger, self.hand_calls, self.is_calibrated = 12, [], False
        self.path, self.late_corners, self.moves = cell.paths[0][arm], 0, []
        super().__init__(cell, arm, scale)
        self.jog(cell.homes[arm] + self.errors)

    def begin_anew(self):
        works = [number for number, each in enumerate(self.path.segments) if each.kind == "work"]
        self.numbers = cycle([number for number in works if self.path.segments[number].task in self.cell.worked])
        self.number, self.work_times, self.at_work = next(self.numbers, None), defaultdict(list), None
        self.checks_load, self.has_left, self.corrections = True, True, {}

    # Motion

    @property
    def axes(self):
        return self.runs[-1].axes_at(self.clock.now)

    @property
    def is_moving(self):
        return self.clock.now < self.runs[-1].end_s

    @property
    def state(self):
        numbers = (number for number in (self.done, getattr(self, "number", None)) if number is not None)
        near = {self.path.stations[self.path.segments[number].task].id for number in numbers}
        near |= self.cell.supported if self.cell.is_real else set(self.cell.project.cell.by_id)  # No call tells where.
        holds = getattr(self, "held", None) and self.checks_load
        return State(self.tool, self.segment if holds else None, frozenset(self.cell.lying), frozenset(near))

    def halt(self):
        self.runs[-1].cut_s, self.runs[-1].decided_s = min(self.runs[-1].cut_s, self.clock.now), -math.inf

    def jog(self, axes):
        """At once."""
        self.runs.append(Run.standing(np.array(axes).tolist(), self.clock.now, self.state))

    def waitrob(self, inpos):
        self.runs[-1].decided_s = -math.inf
        if self.is_moving:
            yield self.runs[-1].end_s - self.clock.now + 1e-9

    def _move(self, find_path, speeds, zone, tool, is_straight):
        """A zone for the orientation or for axis 7 must be no larger than the TCP's."""
        assert zone == "fine" or (not zone[0] and max(zone[2:]) <= zone[1])
        self._check_load(tool)
        self.moves.append(zone)
        run, radius = self.runs[-1], 0 if zone == "fine" else zone[1]
        if not (joins := self.clock.now <= run.decided_s):
            self.late_corners += run.decided_s > -math.inf
            yield from self.waitrob(True)
        path = find_path(run.axes_at(math.inf))
        if np.ptp(path.axes, axis=0).max() > 1e-3:
            if not joins:
                self.runs.append(run := Run(self.clock.now + self.cell.start_lag_s, self.scale(), self.state))
            run.add((leg_of(self.arm, path, tool, is_straight), speeds, radius), self.acceleration, self.clock.now)
        if radius:
            yield max(0, run.decided_s - PREFETCH_S - self.clock.now)
        else:
            yield from self.waitrob(True)

    def _move_joints(self, end, speeds, zone, tool):
        return self._move(lambda axes: joints.joint_path(self.arm, axes, end, tool), speeds, zone, tool, False)

    def moveabsj(self, target, speeds, zone, tool):
        return self._move_joints(tuple(np.add((*target[0], target[1][0]), self.errors).tolist()), speeds, zone, tool)

    def movej(self, target, speeds, zone, tool, wobj=WOBJ0):
        assert self.keeps_configuration
        return self._move_joints(_solved(self.arm, target, tool, wobj, self.reference), speeds, zone, tool)

    def movel(self, target, speeds, zone, tool, wobj=WOBJ0):
        assert not self.checks_configuration

        def find_path(axes):
            return joints.straight_path(self.arm, axes, target, tool, wobj, self.reference)

        return self._move(find_path, speeds, zone, tool, True)

    def confj(self, on):
        self.keeps_configuration = True

    def cornerpathwarning(self, warns):
        assert not warns

    def _check_load(self, tool):
        """A stop in the middle of a hand call leaves it open whether the part is held."""
        if self.checks_load and self.cell.is_real and self.load:
            total, points = sum(self.held.values()), self.cell.tcps(self.arm, self.tool)
            assert math.isclose(self.load[0], total, abs_tol=2e-3)
            if total:
                centre = sum(mass * points[holder][:3, 3] for holder, mass in self.held.items()) / total
                assert math.dist((matrix(tool[1]) @ [*self.load[1], 1])[:3], centre) < 10

    def cjointt(self, taskname=None):
        arm = self.cell.arms[Arm.LEFT if taskname == "T_ROB_L" else Arm.RIGHT] if taskname else self
        self.watched = arm
        *axes, seventh = (arm.axes - arm.errors).tolist()
        return tuple(axes), (seventh, *[9e9] * 5)

    def calcrobt(self, target, tool, wobj=WOBJ0):
        """Whether it and `CalcJointT` follow Absolute Accuracy is not known, so the cell chooses."""
        axes = tuple(((*target[0], target[1][0]) + self.errors * self.cell.calculates_truly).tolist())
        found = joints.robtarget(self.arm, axes, tool, wobj, self.reference)
        return (*found[:2], (axes, 9, 9, 9), found[3])

    def calcjointt(self, target, tool):
        axes = _solved(self.arm, target, tool, WOBJ0, self.reference)
        *axes, seventh = (axes - self.errors * self.cell.calculates_truly).tolist()
        return tuple(axes), (seventh, *[9e9] * 5)

    def cpos(self, tool, wobj):
        return joints.robtarget(self.arm, self.axes, tool, wobj, self.reference)[0]

    # Work

    def _task_of(self, number):
        return self.cell.problem.tasks[self.cell.problem.task_index[self.path.segments[number].task]]

    @property
    def _task(self):
        return self._task_of(self.number)

    def pocket_at(self, number):
        """With the flange where the plan has it, as touched up and corrected. None if it is so in no pocket."""
        task = self.path.segments[number].task
        change = self.cell.changes.get(task, np.eye(4)) @ self.corrections.get(self._task_of(number).carry, np.eye(4))
        if not self._task_of(number).ends_carry:
            change = self.cell.changes.get(task, np.eye(4))
        for paths in self.cell.paths:
            apart = np.abs(self.flange - paths[self.arm].flanges[number] @ change)
            if apart[:3, 3].max() < 0.06 and apart[:3, :3].max() < 1e-3:
                return paths[self.arm].pockets.get(task, 0)
        return None

    def _begin_work(self):
        pocket = self.pocket_at(self.number)
        assert not self.is_moving and pocket is not None, f"{self._task.id} is astray"
        self.cell.process.begin(self.arm, self.cell.visits[self._task.id], self._task, pocket)
        self.at_work, self.has_left = [self.clock.now, math.inf], False
        self.work_times[self._task.id].append(self.at_work)
        self.done, self.number = self.number, next(self.numbers)
        self.segment = self.done + 1
        self.cell.move_parts(self.arm, self.done)

    def _seconds(self):
        return (self.path.segments[self.done].end_ms - self.path.segments[self.done].begin_ms) / 1000

    def called(self, routine):
        """A photograph or a step that is repeated is still the same work."""
        if routine in ("fridareach", "fridanote", "fridagoeson") and not self.has_left:
            self.has_left, self.at_work[1] = True, self.clock.now
            self.cell.process.end(self.arm, self.cell.visits[self._task_of(self.done).id])
        if routine.startswith(("do_", "photo_")) and self.cell.is_real:
            self.cell.called.append(routine)
            is_repeated = self.done is not None and self.cell.routines.get(self._task_of(self.done).id) == routine
            if not (is_repeated and (not self.has_left or routine in self.cell.repeated)):
                assert self.cell.routines[self._task.id] == routine
                assert self._task.carry is None or self.held or not self.checks_load
                self._begin_work()
        return ()

    def swaptool(self, leave, take):
        """What the cell's programmer has put into the hook."""
        if self.cell.is_real:
            assert self._task.kind is TaskKind.CHANGE and not self.held
            self._begin_work()
        self.cell.process.swap(self.arm, leave, take)
        self.tool = take.replace("usual fingers", "")

    def hand_instruction(self, name, *values, holdforce=None, calibrate=False):
        assert self.cell.is_real and not self.is_moving
        self.calls.append(name)
        self.hand_calls.append((name, *values, *[holdforce] * bool(holdforce)))
        self.is_calibrated |= calibrate
        if match := re.search(r"(?:vacuum(on|off)|turn(on|off)vacuum)(\d)", name):
            yield from self._switch(f"cup_{match[3]}", match[1] or match[2])
        elif match := re.search("gripin|gripout|moveto", name):
            assert self.is_calibrated, "the hand is not calibrated"
            was, self.finger = self.finger, {"gripin": 0, "gripout": FINGER_TRAVEL_MM}.get(match[0], *values or [0])
            assert 0 <= self.finger <= FINGER_TRAVEL_MM
            is_there = (
                self.number is not None and self._task.kind is TaskKind.PICK and self.pocket_at(self.number) is not None
            )
            grips = is_there and "fingers" not in self.closed
            if grips:
                is_outward = self.cell.project.assembly.nodes[self._task.node].grip.outward
                grips = match[0] == ("gripout" if is_outward else "gripin") and was != self.finger
                assert grips or not self.checks_load, "the fingers grip the wrong way"
            yield from self._switch("fingers", "close" if grips else "open")

    def _switch(self, holder, action):
        if action in ("close", "on"):
            assert holder not in self.closed and self.cell.parts.work[self.arm, self.number].holder == holder
            assert self._task.kind is TaskKind.PICK and self.pocket_at(self.number) is not None
            self.closed.add(holder)
            if next(self.misses, False):
                return
            self.held[holder] = self.cell.project.grams_of(self._task.node) / 1000
            self.corrections.pop(self._task.carry, None)
        else:
            self.closed.discard(holder)
            if not self.held.pop(holder, None) or not self.checks_load:
                return
            if (giving := self._giving(holder)) is not None:
                other, (_, taking) = self.cell.arms[self.arm.other], self.cell.parts.passing[self.arm, giving]
                has_it = other.done == taking and other.held and other.pocket_at(taking) is not None
                self.cell.process.require(has_it and not other.is_moving, "a part is let go before it is taken")
                self.segment = giving + 1
                return
            if not self.has_left and self._task_of(self.done).kind is TaskKind.PLACE:  # Its routine has begun it.
                return
            assert self._task.kind is TaskKind.PLACE and self.cell.parts.work[self.arm, self.number].holder == holder
        if partner := self.cell.parts.passing.get((self.arm, self.number)):
            self.cell.process.require(self.cell.arms[partner[0]].held, "the giver's hand is empty")
        has_routine = self._task.id in self.cell.routines
        self._begin_work()
        yield max(0, self._seconds() * (not has_routine) - DWELLS_S[action]) * self.scale()

    def _giving(self, holder):
        """The segment of the hand-over at which this holder stands, if it does."""
        works = ((at[1], work) for at, work in self.cell.parts.work.items() if at[0] == self.arm)
        gives = (number for number, work in works if (work.act, work.holder) == ("give", holder))
        return next((n for n in gives if n >= (self.segment or 0) and self.pocket_at(n) is not None), None)

    def g_getpos(self):
        return 8 if "fingers" in self.held else abs(self.finger - 0.1)

    hand_getactualpos = g_getpos

    def camgetresult(self, camera, maxtime):
        """A sighting is the part's x, y and turn along the camera's axes, or None."""
        yield self._seconds() * self.scale()
        if (sighting := next(self.sightings, (0, 0, 0))) is None:
            raise Error("err_cam_maxtime")
        work, pose = self.cell.parts.work[self.arm, self.done], ((*sighting[:2], 0), about_z(sighting[2]))
        assert work.station.kind is StationKind.CAMERA
        within = np.linalg.inv(self.flange) @ station_frame(work.station, self.arm)
        self.corrections[self._task_of(self.done).carry] = within @ np.linalg.inv(within @ matrix(pose))
        return "", pose

    def tpreadfk(self, text, *keys):
        answer = yield from super().tpreadfk(text, *keys)
        self.tool = self.cell.process.tools.get(self.arm, "").replace("usual fingers", "")
        if "Empty the fixtures" in text:
            self.cell.lying.clear()
        return answer
