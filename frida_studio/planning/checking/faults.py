"""The rules by name, a breach of one, and a plan made ready for checking."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from frida_studio.model import Arm
from frida_studio.planning.plan import Plan, Visit
from frida_studio.planning.problem import Problem
from frida_studio.planning.timeline import station_name, task_name
from frida_studio.planning.words import seconds


class Rule(StrEnum):
    TASKS = "every task once"
    STATION = "right station"
    PIN = "pinned choice"
    REACH = "reach"
    TRAY = "one tray per type"
    POCKETS = "enough pockets"
    TRAY_FREE = "empty tray"
    FIXTURE = "one fixture per sub-assembly"
    FIXTURE_FREE = "empty fixture"
    SETTLE = "settle time"
    DURATION = "task duration"
    TRAVEL = "travel time"
    ORDER = "assembly order"
    STAGE = "stage"
    NEST = "free nest"
    LINK = "link"
    MIN_DELAY = "minimum delay"
    MAX_DELAY = "maximum delay"
    TURNS = "one at a time"
    TOGETHER = "two hands together"
    TOOL = "right tool"
    EMPTY_HAND = "empty hand"
    CARRY = "one arm per carry"
    HAND = "hand capacity"
    UNSHARED = "room in the hand"
    EMPTY_GRIPPER = "empty gripper"
    COLLISION = "collision"
    SPLIT = "split table"
    AT_REST = "start at rest"
    MOTION = "stored motion"
    TARGET = "target"
    JOINTS = "joint limits"
    CONTACT = "clear of the cell"
    INTERLOCK = "interlock"
    TOTALS = "stated totals"


@dataclass(frozen=True)
class Fault:
    rule: Rule
    message: str
    time_ms: int | None = None

    def __str__(self) -> str:
        when = "" if self.time_ms is None else f" at {seconds(self.time_ms)}"
        return f"{self.rule.capitalize()}{when}: {self.message}."


class Checked:
    """A complete plan, indexed by task."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self.all_visits = [(arm, visit) for arm in Arm for visit in plan.arms[arm]]
        working = [(arm, visit) for arm, visit in self.all_visits if not visit.is_home]
        self.visit = {problem.task_index[visit.task]: visit for _, visit in working}
        self.arm = {problem.task_index[visit.task]: arm for arm, visit in working}
        self.station = {task: problem.station_index[visit.station] for task, visit in self.visit.items()}

    def cycles(self, first: int, second: int) -> int:
        """How many cycles after the first task the second is done on the same product."""
        return self.visit[first].stage - self.visit[second].stage

    def what(self, visit: Visit) -> str:
        return f"'{task_name(self.problem, visit)}'"

    def where(self, visit: Visit) -> str:
        return station_name(self.problem, visit)
