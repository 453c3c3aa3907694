"""The real arms' travel times as the search would estimate them without any measurement."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

from frida_studio.geometry.uses import Role
from frida_studio.model import Arm, Project, Tool
from frida_studio.motion.memory import Remembered
from frida_studio.motion.reaching.estimates import estimates
from frida_studio.motion.reaching.reach import real_reach
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.robot.scene import Scene
from frida_studio.watch import Watch, unwatched


@dataclass(frozen=True)
class Estimate:
    tools: tuple[Tool, Tool]
    """What works at the move's origin and at its target."""
    time_ms: int


MoveEstimates = dict[tuple[str, str], list[Estimate]]
"""By origin and target: one for each pair of tools that the assembly may use there alone, the gripper's first."""


def move_estimates(project: Project, watch: Watch = unwatched) -> dict[Arm, MoveEstimates]:
    """For a project on real arms that can be planned."""
    scene = compile_workload(project, watch).scene
    assert scene is not None
    return _estimated(scene, watch)


def _work_out(scene: Scene, watch: Watch) -> dict[Arm, MoveEstimates]:
    unmeasured = replace(scene, left=replace(scene.left, measured_ms=()), right=replace(scene.right, measured_ms=()))
    found: dict[Arm, MoveEstimates] = {arm: defaultdict(list) for arm in Arm}
    for arm, own in estimates(unmeasured, real_reach(scene, watch), watch).arms.items():
        moves = ((own.spots[origin], own.spots[target], time_ms) for (origin, target), time_ms in own.travel_ms.items())
        for here, there, time_ms in sorted(moves):
            if here.role is there.role is Role.ALONE:
                found[arm][here.station, there.station].append(Estimate((here.tool, there.tool), time_ms))
    return {arm: dict(own) for arm, own in found.items()}


_estimated = Remembered(_work_out, "travel times", most=2)
