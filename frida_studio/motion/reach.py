"""Which real arm can work where, with which tool."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from frida_studio.geometry.uses import Role
from frida_studio.model import Arm, Tool
from frida_studio.motion.aims import aims_alone
from frida_studio.motion.configurations import Aim
from frida_studio.motion.memory import Remembered
from frida_studio.motion.partners import Found, Side, find_partners, tools_together
from frida_studio.motion.postures import Lack, Posture, Refusal, find_postures
from frida_studio.motion.scene import Scene
from frida_studio.motion.shapes import Piece, Shape
from frida_studio.motion.surroundings import Surroundings
from frida_studio.robot.irb14000 import Floats, Holder
from frida_studio.watch import Watch

SUBJECT = "arms' postures"
YAWS_AT_HOME = (0, 90, 180, 270)
SITES_AT_ONCE = 20


@dataclass(frozen=True, eq=False)
class ArmReach:
    around: Surroundings
    home: Posture | Refusal
    sites: dict[tuple[str, Tool], Found]
    """A posture for the gripper, or one for each cup in use. Empty while either arm has no home."""
    paired: dict[tuple[str, Tool, Role], Found] = field(default_factory=dict)
    """As one of two hands, where the assembly has such steps."""

    def at(self, station: str, tool: Tool, role: Role = Role.ALONE) -> Found | None:
        return self.sites.get((station, tool)) if role is Role.ALONE else self.paired.get((station, tool, role))

    def stations(self, tool: Tool, role: Role = Role.ALONE) -> frozenset[str]:
        return frozenset(id for id, _ in self.sites if isinstance(self.at(id, tool, role), tuple))


def resting(shape: Shape, pose: Floats) -> Floats:
    """The arm in this pose, as the other arm's surroundings take it."""
    return np.vstack([shape.centres(pose[None])[..., 0], shape.radii])[:, ~shape.of(Piece.SHOULDER)]


def _work_out(scene: Scene, watch: Watch) -> dict[Arm, ArmReach]:
    around = {arm: Surroundings(scene[arm].shape, scene.table_height, scene[arm].boxes, scene.clearance) for arm in Arm}
    homes: dict[Arm, Posture | Refusal] = {}
    for arm in Arm:
        watch(SUBJECT, 0)
        (found,) = find_postures(around[arm], [(Aim(Holder.FINGERS, scene[arm].home, 0, YAWS_AT_HOME),)], None)
        homes[arm] = found if isinstance(found, Refusal) else found[0]
        if not isinstance(found, Refusal):
            around[arm.other] = replace(around[arm.other], resting=resting(scene[arm].shape, found[0].above))
    reach = {arm: ArmReach(around[arm], homes[arm], {}) for arm in Arm}
    sides = {
        arm: Side(around[arm], home, partial(watch, SUBJECT, 1))
        for arm, home in homes.items()
        if isinstance(home, Posture)
    }
    if len(sides) < len(Arm):
        return reach
    batches = [
        (arm, tool, scene[arm].sites[first : first + SITES_AT_ONCE])
        for arm in Arm
        for tool in scene[arm].shape.hand.tools
        for first in range(0, len(scene.sites), SITES_AT_ONCE)
    ]
    for number, (arm, tool, sites) in enumerate(batches):
        (tick := partial(watch, SUBJECT, number / len(batches)))()
        home, allowed = sides[arm].home, [site for site in sites if site.id not in scene[arm].barred]
        results = find_postures(around[arm], [aims_alone(scene, arm, site, tool) for site in allowed], home, tick)
        reach[arm].sites.update({(site.id, tool): Refusal(Lack.MEASURED) for site in sites})
        reach[arm].sites.update({(site.id, tool): result for site, result in zip(allowed, results, strict=True)})
    for number, site in enumerate(scene.sites):
        for leader in Arm if tools_together(scene, site) else ():
            watch(SUBJECT, 1)
            for arm, tool, role, postures in find_partners(scene, sides, leader, number):
                reach[arm].paired[site.id, tool, role] = postures
    return reach


real_reach = Remembered(_work_out, SUBJECT, most=16)
