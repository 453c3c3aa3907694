"""The work objects of a program for real arms: one per arm and station, which is all that has to be taught."""

from __future__ import annotations

import hashlib
import math
import re
from dataclasses import dataclass

from frida_studio.formats.rapid.text import MAX_NAME, pose_literal
from frida_studio.model import Arm, Project, Station
from frida_studio.planning.compiling.scene import station_frame
from frida_studio.planning.explaining.real_reach import cell_reach
from frida_studio.robot.kinematics import quaternion
from frida_studio.watch import Watch, unwatched

PREFIX = "wobjFrida_"
TAG_LENGTH = 6
ROOM = MAX_NAME - len(PREFIX) - len("_L")


@dataclass(frozen=True)
class WorkObject:
    """A station's work object: its user frame is at the station's working point, and its object frame the identity."""

    station: str
    name: str
    position: tuple[float, float, float]
    quaternion: tuple[float, float, float, float]

    @property
    def literal(self) -> str:
        """The work object as a `wobjdata` literal."""
        return f'[FALSE,TRUE,"",[{pose_literal(self.position, self.quaternion)}],[[0,0,0],[1,0,0,0]]]'


def work_object_name(station_id: str, arm: Arm) -> str:
    """A work object's name, from the station's id and the arm alone. An ambiguous or overlong id ends in a hash."""
    word = re.sub("[^A-Za-z0-9]", "", station_id)
    if word.lower() != station_id or len(word) > ROOM:
        word = f"{word[: ROOM - TAG_LENGTH - 1]}_{hashlib.sha256(station_id.encode()).hexdigest()[:TAG_LENGTH]}"
    return f"{PREFIX}{word}_{arm[0].upper()}"


def work_object(station: Station, arm: Arm) -> WorkObject:
    station = station.for_arm(arm)
    half = math.radians(math.remainder(station.rotation, 360)) / 2
    turn = (math.cos(half), 0.0, 0.0, math.sin(half))
    if station.tilt_x or station.tilt_y:
        turn = quaternion(station_frame(station).turn)
    return WorkObject(station.id, work_object_name(station.id, arm), (station.x, station.y, station.z), turn)


def work_objects(project: Project, arm: Arm, watch: Watch = unwatched) -> list[WorkObject]:
    """A work object for each station that the arm reaches with any tool, whether or not a plan uses it."""
    reach, reached = cell_reach(project, watch), set[str]()
    for task in (None, *range(len(reach.workload.tasks))) if reach else ():
        reached |= reach.arms[arm].stations(task) if reach else set()
    return [work_object(station, arm) for station in project.cell.stations if station.id in reached]
