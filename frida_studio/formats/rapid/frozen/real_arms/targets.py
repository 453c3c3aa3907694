"""An arm's computed data as RAPID literals: joint targets, targets at the stations, and routes from the home."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from frida_studio.formats.rapid.frozen.real_arms.correction import MOST_JOINT_DEGREES
from frida_studio.formats.rapid.frozen.real_arms.course import FrozenPlace
from frida_studio.formats.rapid.text import figures, pose_literal, unique_names
from frida_studio.robot import kinematics
from frida_studio.robot.frames import Floats, Frame
from frida_studio.robot.irb14000 import Tcp
from frida_studio.robot.solids import Hand

HOLDER_NAMES = {Tcp.FINGERS: "Gripper", Tcp.CUP_1: "Cup1", Tcp.CUP_2: "Cup2"}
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


def slack_degrees(poses: Floats) -> float:
    """How far a straight move through these poses may stray from the even turn of the joints."""
    descent = np.degrees(poses)
    bow = np.linalg.norm(descent - np.linspace(descent[0], descent[-1], len(descent)), axis=1).max()
    return round(float(bow) + MOST_JOINT_DEGREES + SPARE_DEGREES, 1)


def _names(places: Iterable[FrozenPlace], station_names: dict[str, str]) -> dict[tuple[str, FrozenPlace], str]:
    """By prefix and place. Where a tool comes to a station in several ways, the later ones are numbered."""
    ways: dict[tuple[str, Tcp, str], list[bytes]] = {}
    keys, words = {}, dict[tuple[object, ...], tuple[str, ...]]()
    for place in places:
        known = ways.setdefault((place.station, place.tcp, place.role), [])
        if (way := place.above.tobytes() + place.at_work.tobytes()) not in known:
            known.append(way)
        number = str(known.index(way) + 1) if known.index(way) else ""
        for prefix in ("jAbove", "jAt", "pAt"):
            key = keys[prefix, place] = (prefix, place.station, place.tcp.value, place.role, number)
            words[key] = (prefix, station_names[place.station], HOLDER_NAMES[place.tcp] + place.role, number)
    names = unique_names(words)
    return {each: names[key] for each, key in keys.items()}


class Targets:
    """Declares each target when it is first asked for."""

    def __init__(
        self,
        hand: Hand,
        home: Floats,
        places: Iterable[FrozenPlace],
        station_names: dict[str, str],
        objects: dict[str, Frame],
    ) -> None:
        """`objects` are the frames of the work objects, by station."""
        self.arm, self.hand, self.objects = hand.arm, hand, objects
        self._names = _names(places, station_names)
        self._joint_names: dict[str, str] = {}
        self._vias = 0
        self._poses: dict[str, str] = {}
        self._joints(home, HOME_TARGET)
        self.spokes = [Spoke(HOME_TARGET, HOME_TARGET, 0, 1)]

    @property
    def joint_targets(self) -> list[Declared]:
        return [Declared(name, literal) for literal, name in self._joint_names.items()]

    @property
    def poses(self) -> list[Declared]:
        return [Declared(name, literal) for name, literal in self._poses.items()]

    def _joints(self, joints: Floats, name: str = "") -> str:
        *axes, seventh = kinematics.abb_degrees(joints).tolist()
        literal = f"[[{figures(axes, 4)}],[{figures([seventh], 4)}{NO_AXES}]]"
        if literal not in self._joint_names:
            self._vias += not name
            self._joint_names[literal] = name or f"jFridaVia{self._vias}"
        return self._joint_names[literal]

    def via(self, joints: Floats) -> str:
        return self._joints(joints)

    def above(self, place: FrozenPlace) -> str:
        return self._joints(place.above, self._names["jAbove", place])

    def low(self, place: FrozenPlace) -> str:
        self.above(place)
        return self._joints(place.at_work, self._names["jAt", place])

    def at_work(self, place: FrozenPlace) -> str:
        self._poses[self._names["pAt", place]] = self.pose_at(place, place.at_work)
        return self._names["pAt", place]

    def pose_at(self, place: FrozenPlace, at_work: Floats) -> str:
        """A `robtarget` in the station's work object."""
        joints, flange = at_work[None], kinematics.flange_frame(self.arm, at_work)
        tool = self.objects[place.station].inverse @ flange @ self.hand.tcp_frame(place.tcp)
        pose = pose_literal(tool.shift.round(2), np.round(kinematics.quaternion(tool.turn), 6))
        configuration = ",".join(map(str, kinematics.confdata(joints[0])))
        angle = figures(np.degrees(kinematics.arm_angles(self.arm, joints)), 3)
        return f"[{pose},[{configuration}],[{angle}{NO_AXES}]]"

    def spoke(self, place: FrozenPlace, waypoints: Floats, goes_down: bool = False) -> int:
        """The number of the last corner of a route from the home. Only for teaching does an arm go down from there."""
        above, inner = self.above(place), 1
        for earlier, name in pairwise(map(self.via, waypoints)):
            if name != earlier:
                is_last = goes_down and name == above
                low, slack = (self.low(place), slack_degrees(place.lines[0])) if is_last else (name, 0)
                if (spoke := Spoke(name, low, slack, inner)) not in self.spokes:
                    self.spokes.append(spoke)
                inner = self.spokes.index(spoke) + 1
        return inner
