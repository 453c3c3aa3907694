"""An arm's computed data as RAPID literals: tools, joint targets, targets at the stations, and routes from the home."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from frida_studio.formats.rapid.frozen.real_arms.correction import MOST_JOINT_DEGREES
from frida_studio.formats.rapid.frozen.real_arms.course import Place
from frida_studio.formats.rapid.text import figures, pose_literal, unique_names
from frida_studio.formats.rapid.work_objects import WorkObject
from frida_studio.geometry.uses import Role
from frida_studio.model import Arm
from frida_studio.motion.roadmap import HOME
from frida_studio.planning.compiling.real_arms import Moves
from frida_studio.robot import kinematics
from frida_studio.robot.frames import Floats, turn_about
from frida_studio.robot.irb14000 import STANDARD_TCPS, Tcp

HOLDER_NAMES = {Tcp.FINGERS: "Gripper", Tcp.CUP_1: "Cup1", Tcp.CUP_2: "Cup2"}
HAND_LOADS = ((0.230, (8.2, 11.7, 52.0)), (0.248, (8.6, 11.7, 52.7)), (0.280, (7.1, 11.9, 47.3)))
"""ABB's mass and centre of gravity, by the number of cups."""
HOME_TARGET = "jFridaHome"
NO_AXES = ",9E9" * 5
SPARE_DEGREES = 1
"""For a controller whose arm angle is defined otherwise, and so bends a descent a little differently."""


@dataclass(frozen=True)
class Declared:
    name: str
    literal: str


@dataclass(frozen=True)
class Spoke:
    """A corner of a route from the home. The first is the home itself."""

    joints: str
    low: str
    """Where the arm works below it, or the same again."""
    slack: float
    """How far the descent may stray from the even turn of the joints between the two, in degrees."""
    inner: int
    """The number of the next corner toward the home."""


def tools_of(arm: Arm, cups: int) -> list[Declared]:
    mass, centre = HAND_LOADS[min(cups, len(HAND_LOADS) - 1)]
    load = f"[{mass},[{figures(centre, 1)}],[1,0,0,0],0,0,0]"
    return [
        Declared(
            f"tFrida{HOLDER_NAMES[holder]}{arm[0].upper()}",
            f"[TRUE,[{pose_literal(frame.shift, kinematics.quaternion(frame.turn))}],{load}]",
        )
        for holder, frame in STANDARD_TCPS.items()
    ]


def slack_degrees(poses: Floats) -> float:
    """How far a straight move through these poses may stray from the even turn of the joints."""
    descent = np.degrees(poses)
    bow = np.linalg.norm(descent - np.linspace(descent[0], descent[-1], len(descent)), axis=1).max()
    return round(float(bow) + MOST_JOINT_DEGREES + SPARE_DEGREES, 1)


def _key(prefix: str, station: str, holder: Tcp, role: Role) -> tuple[object, ...]:
    """A long name's tag is made from it, so that of a hand alone leaves the role out."""
    return (prefix, station, holder) if role is Role.ALONE else (prefix, station, holder, role)


class Targets:
    """Declares each target when it is first asked for."""

    def __init__(self, moves: Moves, station_names: dict[str, str], objects: dict[str, WorkObject]) -> None:
        self.arm, self.moves, self.objects = moves.arm, moves, objects
        postures = {
            (spot.station, posture.holder, spot.role): (
                station_names[spot.station],
                HOLDER_NAMES[posture.holder] + ("" if spot.role is Role.ALONE else spot.role.title()),
            )
            for spot in moves.roads.spots
            for posture in spot.postures
        }
        prefixes = ("jAbove", "jAt", "pAt")
        self._names = unique_names(
            {_key(own, *key): (own, *words) for own in prefixes for key, words in postures.items()}
        )
        self._joint_names: dict[str, str] = {}
        self._vias = 0
        self._poses: dict[str, str] = {}
        self._outermost: dict[tuple[int, int], int] = {}
        self._joints(moves.roads.spots[HOME].postures[0].above, HOME_TARGET)
        self.spokes = [Spoke(HOME_TARGET, HOME_TARGET, 0, 1)]

    @property
    def joint_targets(self) -> list[Declared]:
        return [Declared(name, literal) for literal, name in self._joint_names.items()]

    @property
    def poses(self) -> list[Declared]:
        return [Declared(name, literal) for name, literal in self._poses.items()]

    def _name(self, prefix: str, place: Place) -> str:
        return self._names[_key(prefix, place.station, place.posture.holder, self.moves.roads.spots[place.spot].role)]

    def _joints(self, joints: Floats, name: str = "") -> str:
        *axes, seventh = kinematics.abb_degrees(joints).tolist()
        literal = f"[[{figures(axes, 4)}],[{figures([seventh], 4)}{NO_AXES}]]"
        if literal not in self._joint_names:
            self._vias += not name
            self._joint_names[literal] = name or f"jFridaVia{self._vias}"
        return self._joint_names[literal]

    def via(self, joints: Floats) -> str:
        return self._joints(joints)

    def above(self, place: Place) -> str:
        return self._joints(place.posture.above, self._name("jAbove", place))

    def low(self, place: Place) -> str:
        self.above(place)
        return self._joints(place.posture.at_work, self._name("jAt", place))

    def at_work(self, place: Place) -> str:
        self._poses[self._name("pAt", place)] = self.pose_at(place, place.posture.at_work)
        return self._name("pAt", place)

    def pose_at(self, place: Place, at_work: Floats) -> str:
        """A `robtarget` in the station's work object."""
        joints, frame = at_work[None], self.objects[place.station]
        tool = kinematics.tool_frames(self.arm, joints, place.posture.holder)[..., 0]
        back = turn_about("z", -2 * math.atan2(frame.quaternion[3], frame.quaternion[0]))
        shift = (back @ (tool[kinematics.ORIGIN] - frame.position)).round(2)
        pose = pose_literal(shift, np.round(kinematics.quaternion(back @ tool[: kinematics.ORIGIN].T), 6))
        configuration = ",".join(map(str, kinematics.confdata(joints[0])))
        angle = figures(np.degrees(kinematics.arm_angles(self.arm, joints)), 3)
        return f"[{pose},[{configuration}],[{angle}{NO_AXES}]]"

    def spoke(self, place: Place) -> int:
        """The number of the corner above it."""
        if (place.spot, place.slot) not in self._outermost:
            corners = self.moves.roads.routes[HOME, place.spot].way.paths[0, place.slot].corners
            above, inner = self.above(place), 1
            for earlier, name in pairwise(map(self.via, corners)):
                if name != earlier:
                    low, slack = (self.low(place), slack_degrees(place.posture.descent)) if name == above else (name, 0)
                    self.spokes.append(Spoke(name, low, slack, inner))
                    inner = len(self.spokes)
            self._outermost[place.spot, place.slot] = inner
        return self._outermost[place.spot, place.slot]
