"""Stations from the work objects of a program for real arms."""

from __future__ import annotations

from collections.abc import Iterator

from frida_studio.errors import InputError
from frida_studio.formats.rapid.taught.data import MAX_NAMED, Shift, TaughtData, disagreement, figure, is_same
from frida_studio.formats.rapid.taught.modules import Declaration
from frida_studio.formats.rapid.taught.poses import work_object_pose
from frida_studio.formats.rapid.taught.tasks import Saved, TaskData
from frida_studio.formats.rapid.taught.tooldata import declared_tools
from frida_studio.formats.rapid.work_objects import PREFIX, work_object, work_object_name, work_objects
from frida_studio.model import Arm, Project, Station
from frida_studio.model.edits.teaching import Placement, between, placed, with_taught
from frida_studio.planning.words import listed
from frida_studio.watch import Watch

MAX_TILT_DEGREES = 0.05
"""The most tilt that counts as level. It moves no point of the hand by more than 0.2 mm."""


def has_work_objects(data: TaskData) -> bool:
    return any(name.startswith(PREFIX.lower()) for name in data.declared)


def taught_placement(declared: Declaration, station: Station, arm: Arm) -> Placement:
    """Where a work object has been taught. Raises `InputError` if it is tilted, as only level ones are checked."""
    pose = work_object_pose(declared)
    if (tilt := pose.degrees_from((0, 0, 1))) <= MAX_TILT_DEGREES:
        return pose.placement
    if tilt > 90:
        raise declared.refusal(f"is tilted by {figure(tilt)}°: its z points down, and must point up. Teach it again")
    level = work_object(placed(station, pose.placement, {}), arm).literal
    raise declared.refusal(
        f"is tilted by {figure(tilt)}°, and the arms are checked for level stations only. "
        f"If {station.name} is level, give it this value, which has the same origin and rotation: {level}"
    )


def edited_tools(data: TaskData) -> Iterator[InputError]:
    for tool in declared_tools(data):
        if change := tool.change(with_roll=True):
            yield tool.declared.refusal(
                f"has been changed by {change}, and the arms are checked with the SmartGripper's own frames only. "
                "Put the exported value back, and teach the stations with that"
            )


def read_stations(project: Project, saved: Saved, watch: Watch) -> TaughtData:
    taught_data = TaughtData(project)
    reached = {arm: {each.station for each in work_objects(project, arm, watch)} for arm in Arm}
    unread = {
        arm: {name: each for name, each in data.declared.items() if name.startswith(PREFIX.lower())}
        for arm, data in saved.arms.items()
    }
    for data in saved.arms.values():
        if error := next(edited_tools(data), None):
            raise error
    taught = []
    for station in project.cell.stations:
        arms = [arm for arm in Arm if station.id in reached[arm]]
        found: dict[Arm, Declaration | None] = {arm: None for arm in arms if arm not in saved.arms}
        # Teaching may have put a station out of reach, and must be able to bring it back.
        for arm in arms or Arm:
            if declared := unread.get(arm, {}).pop(work_object_name(station.id, arm).lower(), None):
                found[arm] = declared
        taught.append(_taught(taught_data, station, found))
    for arm, data in saved.arms.items():
        names = (work_object_name(station.id, arm) for station in project.cell.stations if station.id in reached[arm])
        if missing := [name for name in names if name.lower() not in data.declared]:
            taught_data.notes.append(
                f"Missing from the {arm} arm's modules, and so not taught: {listed(missing, MAX_NAMED)}."
            )
        if unread[arm]:
            strangers = listed((each.name for each in unread[arm].values()), MAX_NAMED)
            taught_data.passed_over.append(f"Work objects of no station that the {arm} arm reaches: {strangers}.")
    if not taught_data.count:
        raise InputError(f"{saved.folder}: none of its work objects is of a station of this project.")
    taught_data.project = with_taught(project, taught) if taught_data.shifts else project
    return taught_data


def _taught(taught_data: TaughtData, station: Station, found: dict[Arm, Declaration | None]) -> Station:
    """The station midway between the arms' newly taught points. An arm that was not taught anew keeps its point.

    None stands for an arm whose modules are not at hand.
    """
    places, moved = {arm: Placement.of(station.for_arm(arm)) for arm in found}, {}
    for arm, declared in found.items():
        if declared:
            taught_data.count += 1
            if not is_same(place := taught_placement(declared, station, arm), places[arm]):
                taught_data.shifts.append(Shift(station.name, (arm,), places[arm], place))
                places[arm], moved[arm] = place, declared
    if not moved:
        return station
    taught_data.notes += disagreement(station, places, next(iter(moved.values())))
    return placed(station, between([places[arm] for arm in moved]), places)
