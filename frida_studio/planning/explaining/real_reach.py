"""Why a real arm does not reach something, in words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from frida_studio.geometry.uses import OWN_POINT, Role, offset_of, uses_of
from frida_studio.model import Arm, Project, Station, Tool
from frida_studio.model.base import Position
from frida_studio.motion import surroundings
from frida_studio.motion.postures import Lack, Refusal
from frida_studio.motion.reach import ArmReach
from frida_studio.motion.scene import MOST_CUPS
from frida_studio.planning.compiling.real_arms import MOST_STATIONS, own_spot_groups
from frida_studio.planning.explaining.issue import Issue
from frida_studio.planning.explaining.tools_needed import ToolsNeeded
from frida_studio.planning.words import WITH_TOOL, listed

MOST_REASONS = 4
BULKY_MM = 45
_BULKY = " (a large part on a cup comes close to the forearm: try the gripper for it)"
_AS = {Role.ALONE: "", Role.LEADS: " as the working one of two hands", Role.HELPS: " as the helping hand"}


def robot_issues(project: Project, reach: dict[Arm, ArmReach] | None) -> Iterator[Issue]:
    """While one of these blocks, no station counts as reached."""
    if reach is None:
        yield Issue(
            f"The cell has {len(project.cell.stations)} stations, and real arms are planned for up to {MOST_STATIONS}. "
            "Delete some, or choose the top view as the collision mode."
        )
        return
    for arm in Arm:
        if isinstance(refusal := reach[arm].home, Refusal):
            why = _why(project, arm, reach[arm], refusal)
            yield Issue(
                f"The {arm} arm cannot rest at its home: {why}. Move the home, or change its height.",
                (arm.home, *_in_the_way(reach[arm], refusal)),
            )
        if project.robot[arm].cups > MOST_CUPS:
            message = f"The {arm} hand is given {project.robot[arm].cups} cups."
            yield Issue(f"{message} A real one has {MOST_CUPS}, and no more are used.", (arm.home,), blocks=False)


def with_reasons(project: Project, reach: dict[Arm, ArmReach], issue: Issue) -> Issue:
    """The issue, followed by why its stations are not reached."""
    spot_groups, stations = own_spot_groups(project), project.cell.by_id
    reasons = [
        f"For the {arm} arm at {stations[station].name}{_AS[spot_groups[spot_group][1]]}, {why}."
        for arm, station, spot_group in issue.unreached
        if (why := _reason(project, arm, reach[arm], stations[station], *spot_groups[spot_group]))
    ]
    subjects = list(issue.subjects)
    for arm, station, spot_group in issue.unreached:
        subjects += [station, *_in_the_way(reach[arm], reach[arm].at(station, *spot_groups[spot_group]))]
    message = " ".join([issue.message, *reasons[:MOST_REASONS]])
    return replace(issue, message=message, subjects=tuple(dict.fromkeys(subjects)))


def reach_warnings(project: Project, reach: dict[Arm, ArmReach], needed: ToolsNeeded) -> Iterator[Issue]:
    """Of each station that no arm reaches, or none with a tool that may be needed there, or that an obstacle bars.

    Where the assembly has no task yet, an obstacle counts for any arm and tool.
    """
    for station in project.cell.stations:
        uses = needed.get(station.id, set())
        tools = {tool for tool in Tool for arm in Arm if station.id in reach[arm].stations(tool)}
        if not tools:
            why = unreached_because(project, reach, station, Tool.GRIPPER)
            yield Issue(
                f"{station.name} is out of reach of both arms. {why}",
                _concerned(reach, station, Tool.GRIPPER),
                blocks=False,
            )
        for tool in sorted({tool for _, tool in uses if tools} - tools):
            if why := unreached_because(project, reach, station, tool):
                message = f"{station.name} is reached only {WITH_TOOL[min(tools)]}, not {WITH_TOOL[tool]}. {why}"
                yield Issue(message, _concerned(reach, station, tool), blocks=False)
        for arm in Arm:
            wanted = [tool for tool in sorted(tools) if not uses or (arm, tool) in uses]
            yield from _barred_by_obstacle(project, arm, reach[arm], station, wanted)


def _barred_by_obstacle(
    project: Project, arm: Arm, reach: ArmReach, station: Station, tools: list[Tool]
) -> Iterator[Issue]:
    obstacles = {each.id for each in project.cell.obstacles}
    for tool in tools:
        found = reach.sites.get((station.id, tool))
        if isinstance(found, Refusal) and (things := obstacles.intersection(_in_the_way(reach, found))):
            why = _reason(project, arm, reach, station, tool)
            message = f"The {arm} arm does not reach {station.name} {WITH_TOOL[tool]}: {why}."
            yield Issue(message, (station.id, *things), blocks=False)
            return


def unreached_because(project: Project, reach: dict[Arm, ArmReach], station: Station, tool: Tool) -> str:
    """A sentence for each arm that has the tool and does not get it there."""
    reasons = {arm: why for arm in Arm if (why := _reason(project, arm, reach[arm], station, tool))}
    if len(reasons) == 2 and len(set(reasons.values())) == 1:
        return f"For both arms, {reasons[Arm.LEFT]}."
    return " ".join(f"For the {arm} arm, {why}." for arm, why in reasons.items())


def reach_in_full(project: Project, reach: dict[Arm, ArmReach], station: Station) -> list[str]:
    """A sentence for each arm."""
    sentences = []
    for arm in Arm:
        tools = [tool for tool in Tool if station.id in reach[arm].stations(tool)]
        why = next(filter(None, (_reason(project, arm, reach[arm], station, tool) for tool in Tool)), "")
        if not tools:
            sentences.append(f"The {arm} arm does not reach it: {why or 'an arm has no home'}.")
        elif why:
            sentences.append(f"The {arm} arm reaches it only {WITH_TOOL[tools[0]]}: otherwise {why}.")
        else:
            sentences.append(f"The {arm} arm reaches it {listed(WITH_TOOL[tool] for tool in tools)}.")
    return sentences


def kept_from(project: Project, reach: dict[Arm, ArmReach], id: str) -> list[str]:
    """A sentence for each arm that this obstacle keeps from a station, with one tool or both."""
    sentences = []
    for arm, own in reach.items():
        missed = (station for (station, _), found in own.sites.items() if id in _in_the_way(own, found))
        if names := [project.station_name(station) for station in dict.fromkeys(missed)]:
            sentences.append(f"It is in the {arm} arm's way at {listed(names)}.")
    return sentences


def _concerned(reach: dict[Arm, ArmReach], station: Station, tool: Tool) -> tuple[str, ...]:
    others = (id for own in reach.values() for id in _in_the_way(own, own.sites.get((station.id, tool))))
    return tuple(dict.fromkeys([station.id, *others]))


def _in_the_way(reach: ArmReach, found: object) -> tuple[str, ...]:
    """The id of the obstacle or station that a refusal blames, if it blames one."""
    if isinstance(found, Refusal) and found.touched >= surroundings.FIRST_BOX:
        return (reach.around.boxes[found.touched - surroundings.FIRST_BOX].id,)
    return ()


def _reason(project: Project, arm: Arm, reach: ArmReach, station: Station, tool: Tool, role: Role = Role.ALONE) -> str:
    found = reach.at(station.id, tool, role)
    if not isinstance(found, Refusal):
        return ""
    has_yaw = station.yaw is not None and role is not Role.HELPS
    hint = " at the yaw that is set" if found.lack is Lack.JOINTS and has_yaw else ""
    place = f" for {_place(project, station, found.offset)}" if found.offset else ""
    return _why(project, arm, reach, found) + hint + place


def _place(project: Project, station: Station, offset: Position) -> str:
    positions = sorted({use.position for use in uses_of(project) if use.may_be(station.id, station.kind)})
    number, position = next(
        (number, position)
        for position in (OWN_POINT, *positions)
        for number, pocket in enumerate(station.pockets)
        if offset_of(pocket, position) == offset
    )
    row, column = divmod(number, station.columns)
    words = ["the position ({:g}, {:g}, {:g})".format(*position)] * (position != OWN_POINT)
    return " in ".join(words + [f"the pocket in row {row + 1}, column {column + 1}"] * (len(station.pockets) > 1))


def _why(project: Project, arm: Arm, reach: ArmReach, refusal: Refusal) -> str:
    if refusal.lack is Lack.MEASURED:
        return "it is measured as out of reach"
    if refusal.lack is Lack.TOO_FAR:
        return "it is too far away"
    if refusal.lack is Lack.JOINTS:
        return "no posture was found that keeps clear of the joints' limits"
    if refusal.lack is Lack.PARTNER:
        return f"the {arm.other} arm cannot do the work there"
    if refusal.lack is Lack.PARTNERS_CUP:
        return f"the {arm.other} arm has no cup for its share of the step"
    if refusal.lack is Lack.TOGETHER:
        return "no postures were found in which both arms come in and stand there clear of each other"
    things = {
        surroundings.TABLE: "the table",
        surroundings.ROBOT: "the robot's body",
        surroundings.ITSELF: "the arm itself",
        surroundings.OTHER_ARM: f"the {arm.other} arm at its home",
    }
    thing = things.get(refusal.touched) or project.cell.things[_in_the_way(reach, refusal)[0]].name
    way = " from the home, and no path around it was found" if refusal.lack is Lack.WAY else ""
    on_cups = reach.around.shape.hand.on_cups
    is_bulky = refusal.touched == surroundings.ITSELF and on_cups and max(on_cups) > BULKY_MM
    return f"{thing} is in the way{way}" + (_BULKY if is_bulky else "")
