"""The work objects of a program for real arms: one per arm and station, which is all that has to be taught."""

from __future__ import annotations

import hashlib
import math
import re
from dataclasses import dataclass

from frida_studio.formats.rapid.text import MAX_NAME, pose_literal
from frida_studio.model import Arm, Project, Station
from frida_studio.planning.explaining.real_reach import cell_reach
from frida_studio.watch import Watch, unwatched

PREFIX = "wobjFrida_"
TAG_LENGTH = 6
ROOM = MAX_NAME - len(PREFIX) - len("_L")


@dataclass(frozen=True)
class WorkObject:
    """Its user frame lies at the station's working point and is turned with it. Its object frame is the identity."""

    station: str
    name: str
    position: tuple[float, float, float]
    quaternion: tuple[float, float, float, float]

    @property
    def literal(self) -> str:
        """As a `wobjdata`."""
        return f'[FALSE,TRUE,"",[{pose_literal(self.position, self.quaternion)}],[[0,0,0],[1,0,0,0]]]'


def work_object_name(station_id: str, arm: Arm) -> str:
    """It depends on nothing else. An id that RAPID could not tell from another, or has no room for, ends in a tag."""
    word = re.sub("[^A-Za-z0-9]", "", station_id)
    if word.lower() != station_id or len(word) > ROOM:
        word = f"{word[: ROOM - TAG_LENGTH - 1]}_{hashlib.sha256(station_id.encode()).hexdigest()[:TAG_LENGTH]}"
    return f"{PREFIX}{word}_{arm[0].upper()}"


def work_object(station: Station, arm: Arm) -> WorkObject:
    station = station.for_arm(arm)
    half = math.radians(math.remainder(station.rotation, 360)) / 2
    position, quaternion = (station.x, station.y, station.z), (math.cos(half), 0.0, 0.0, math.sin(half))
    return WorkObject(station.id, work_object_name(station.id, arm), position, quaternion)


def work_objects(project: Project, arm: Arm, watch: Watch = unwatched) -> list[WorkObject]:
    """For each station that the real arm reaches with any tool, whether a plan sends it there or not."""
    reach, reached = cell_reach(project, watch), set[str]()
    for task in (None, *range(len(reach.workload.tasks))) if reach else ():
        reached |= reach.arms[arm].stations(task) if reach else set()
    return [work_object(station, arm) for station in project.cell.stations if station.id in reached]
