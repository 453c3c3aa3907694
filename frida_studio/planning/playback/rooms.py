"""Where the room lies that tasks reserve for the moves of their own routines."""

from __future__ import annotations

from collections.abc import Collection

from frida_studio.model import Arm
from frida_studio.planning.plan import Plan
from frida_studio.planning.problem import Workload
from frida_studio.robot.frames import Box, Frame


def reserved_rooms(workload: Workload, nodes: Collection[str], plan: Plan | None) -> list[Box]:
    """In the robot's frame, for the tasks of these nodes. Without a plan, at each station that a task may have."""
    if (scene := workload.scene) is None:
        return []
    planned = {visit.task: (arm, [visit.station]) for arm in Arm for visit in plan.arms[arm]} if plan else {}
    pockets, rooms = plan.motion.pockets if plan and plan.motion else {}, []
    for task, own in zip(workload.tasks, scene.tasks, strict=True):
        if (room := own.handling.room) is None or task.node not in nodes:
            continue
        handling, (arm, stations) = own.handling, planned.get(task.id, (Arm.LEFT, own.stations))
        target = (handling.place @ handling.shape.grip if handling.shape else handling.place).shift
        for site in (scene[arm].site[station] for station in stations):
            pocket = site.pockets[pockets.get(task.id, (0,))[0]] if handling.uses_pockets else (0, 0, 0)
            rooms.append(room.within(site.frame @ Frame.at(pocket) @ Frame.at(target)))
    return list(dict.fromkeys(rooms))
