"""An arm's `tooldata`. The released templates know one gripper and two cups, which stay the same throughout."""

from __future__ import annotations

import numpy as np

from frida_studio.errors import InputError
from frida_studio.formats.rapid.frozen.real_arms.targets import HOLDER_NAMES, Declared
from frida_studio.formats.rapid.text import figures, pose_literal
from frida_studio.model import Arm, Project
from frida_studio.model.tool_data import tool_key
from frida_studio.planning.trajectory import Trajectory
from frida_studio.robot.irb14000 import Tcp
from frida_studio.robot.kinematics import quaternion
from frida_studio.robot.solids import Hand

HAND_LOADS = ((0.230, (8.2, 11.7, 52.0)), (0.248, (8.6, 11.7, 52.7)), (0.280, (7.1, 11.9, 47.3)))
"""ABB's mass and centre of gravity, by the number of cups."""


def tools_of(hand: Hand, finger_grams: float) -> list[Declared]:
    """What the fingers weigh more than ABB's is taken to lie in their middle."""
    usual_kg, usual_centre = HAND_LOADS[hand.cups]
    middle = np.mean([box.frame.shift for box in hand.grippers[0].boxes], axis=0)
    kg = usual_kg + finger_grams / 1000
    centre = (usual_kg * np.array(usual_centre) + finger_grams / 1000 * middle) / kg
    load = f"[{round(kg, 4)},[{figures(centre, 1)}],[1,0,0,0],0,0,0]"
    frames = {tcp: hand.tcp_frame(tcp) for tcp in Tcp}
    return [
        Declared(
            f"tFrida{HOLDER_NAMES[tcp]}{hand.arm[0].upper()}",
            f"[TRUE,[{pose_literal(frame.shift, quaternion(frame.turn))}],{load}]",
        )
        for tcp, frame in frames.items()
    ]


def require_one_gripper(project: Project, trajectory: Trajectory, arm: Arm) -> None:
    """Raise `InputError` if the arm uses a named tool whose TCP, shape or mass is not that of its own fingers."""
    scene, grams = trajectory.scene[arm], {tool_key(tool.name): tool.grams for tool in project.robot.tools}
    own, own_grams = scene.gripper(None), project.robot[arm].fingers.grams
    for name in dict.fromkeys(segment.tool for segment in trajectory.motion.paths[arm]):
        tool = scene.gripper(name)
        if (tool.tcp, tool.boxes, grams.get(tool_key(name), own_grams)) != (own.tcp, own.boxes, own_grams):
            raise InputError(
                f"The tool '{name}' differs from the {arm} arm's own fingers in its TCP, shape or mass. The arms_ "
                "templates know only one gripper, and their way home passes over tool changes. Export without them."
            )
