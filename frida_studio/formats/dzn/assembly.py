"""Rebuilding the assembly tree from the benchmark's lists of tasks."""

from __future__ import annotations

from collections import Counter
from typing import Any

from frida_studio.formats.dzn.cell import MAX_TICKS, TICK_MS
from frida_studio.formats.dzn.fields import Fields
from frida_studio.model import Action, ArmDurations, Assembly, Measurements, Part, Step, StepKind, SubAssembly, Tool
from frida_studio.model.limits import MAX_TASKS

_DURATIONS = "task_durations"
_FIXTURES = "fixture_task_orders"
_CARRIES = {Tool.GRIPPER: "gripper_pick_tasks_orders", Tool.SUCTION: "suction_pick_tasks_orders"}


def read_assembly(fields: Fields) -> Assembly:
    return _TaskLists(fields).assembly()


class _TaskLists:
    def __init__(self, fields: Fields) -> None:
        self.fields = fields
        self.count = len(fields.table(_DURATIONS, 1, MAX_TICKS, rows=2)[0])
        if self.count > MAX_TASKS:
            fields.fail(_DURATIONS, f"there are {self.count} tasks, and the limit is {MAX_TASKS}")
        self.durations = fields.table(_DURATIONS, 1, MAX_TICKS, rows=2, columns=self.count)
        self.at_trays, self.at_cameras, self.at_outputs, self.presses = (
            fields.members(name, self.count)
            for name in ("TRAY_TASKS", "CAMERA_TASKS", "OUTPUT_TASKS", "empty_gripper_tasks")
        )
        self.carries = [(tool, row) for tool, name in _CARRIES.items() for row in self._orders(name)]
        self.occupancies = self._orders(_FIXTURES)
        self._require_each_task_once()

    def _orders(self, name: str) -> list[list[int]]:
        rows = [[task for task in row if task != -1] for row in self.fields.table(name, -1, self.count)]
        for number, row in enumerate(rows, start=1):
            if 0 in row or len(row) == 1:
                self.fields.fail(name, f"row {number} needs two or more tasks, counted from 1")
        return [row for row in rows if row]

    def _require_each_task_once(self) -> None:
        in_hand = [*self.presses, *(task for _, row in self.carries for task in row)]
        in_cell = [
            *self.at_trays,
            *self.at_cameras,
            *self.at_outputs,
            *(task for row in self.occupancies for task in row),
        ]
        in_cell += {task for _, row in self.carries for task in row[1:-1]} - set(in_cell)  # At the air gun.
        for listing, where in (
            (in_hand, "the pick orders and empty_gripper_tasks"),
            (in_cell, f"TRAY_TASKS, CAMERA_TASKS, OUTPUT_TASKS and {_FIXTURES}"),
        ):
            uses = Counter(listing)
            for task in range(1, self.count + 1):
                if uses[task] != 1:
                    self.fields.fail(_DURATIONS, f"task {task} stands {uses[task]} times in {where}, not once")

    def assembly(self) -> Assembly:
        children, following = self._walk_fixtures()
        if len(self.at_outputs) != 1:
            self.fields.fail("OUTPUT_TASKS", "exactly one task is needed")
        placed = {row[-1] for _, row in self.carries}
        if stray := sorted((self.at_outputs - placed) | (following.keys() - placed)):
            self.fields.fail(_FIXTURES, f"task {stray[0]} is neither a placing nor one of empty_gripper_tasks")
        node_of = {row[-1]: f"n{row[0]}" for _, row in self.carries}
        parts: list[Part] = []
        subs: list[SubAssembly] = []
        for tool, row in sorted(self.carries, key=lambda carry: carry[1][0]):
            self._require_sound_carry(tool, row, children, following)
            shared = self._node_fields(tool, row, following.get(row[-1], []))
            if row[0] in self.at_trays:
                parts.append(Part(name=f"Part {row[0]}", **shared))
            else:
                name = "Product" if row[-1] in self.at_outputs else f"Sub-assembly {len(subs) + 1}"
                subs.append(
                    SubAssembly(name=name, children=tuple(node_of[task] for task in children[row[0]]), **shared)
                )
        if len(subs) != len(self.occupancies):
            self.fields.fail(_FIXTURES, "each row must end with the pick of its sub-assembly")
        return Assembly(parts=tuple(parts), sub_assemblies=tuple(subs))

    def _walk_fixtures(self) -> tuple[dict[int, list[int]], dict[int, list[int]]]:
        """The placings that lead up to each sub-assembly's pick, and the presses that follow each placing."""
        children: dict[int, list[int]] = {}
        following: dict[int, list[int]] = {}
        for *tasks, pick in self.occupancies:
            if tasks[0] in self.presses:
                self.fields.fail(_FIXTURES, f"task {tasks[0]} presses on an empty fixture")
            children[pick] = []
            for task in tasks:
                if task in self.presses:
                    following[children[pick][-1]].append(task)
                else:
                    children[pick].append(task)
                    following[task] = []
        if astray := self.presses - {task for presses in following.values() for task in presses}:
            self.fields.fail("empty_gripper_tasks", f"task {min(astray)} follows no placing on a fixture")
        return children, following

    def _require_sound_carry(
        self, tool: Tool, row: list[int], children: dict[int, list[int]], following: dict[int, list[int]]
    ) -> None:
        pick, *steps, place = row
        if pick not in self.at_trays and pick not in children:
            self.fields.fail(_CARRIES[tool], f"task {pick} picks neither from a tray nor a finished sub-assembly")
        if place not in self.at_outputs and place not in following:
            self.fields.fail(_CARRIES[tool], f"task {place} places neither on a fixture nor at the output")
        if wrong := [task for task in steps if task in self.at_trays or task in children]:
            self.fields.fail(_CARRIES[tool], f"task {wrong[0]} is a pick in the middle of a carry")

    def _node_fields(self, tool: Tool, row: list[int], presses: list[int]) -> dict[str, Any]:
        pick, *in_hand, place = row
        steps = [
            Step(name="Photograph", kind=StepKind.PHOTO, **self._times(task))
            if task in self.at_cameras
            else Step(name="Blow off", kind=StepKind.PROCESS, **self._times(task))
            for task in in_hand
        ]
        steps += [Step(name="Press", kind=StepKind.FIXTURE, **self._times(task)) for task in presses]
        return {
            "id": f"n{pick}",
            "tool": tool,
            "pick": Action(**self._times(pick)),
            "place": Action(**self._times(place)),
            "steps": tuple(steps),
            "ordered_steps": True,
        }

    def _times(self, task: int) -> dict[str, Any]:
        left, right = (row[task - 1] * TICK_MS for row in self.durations)
        return {
            "id": f"t{task}",
            "estimate_ms": ArmDurations(left=left, right=right),
            "measured_ms": Measurements(left=left, right=right),
        }
