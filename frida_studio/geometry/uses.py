"""What an assembly asks of its stations: which tool goes where, and with what help."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import NamedTuple

from frida_studio.model import Action, Arm, Built, Node, Point, Project, StationKind, SubAssembly, Tool
from frida_studio.model.assembly import Assembly
from frida_studio.model.base import Position

OWN_POINT: Position = (0, 0, 0)


class Role(StrEnum):
    ALONE = "alone"
    LEADS = "leads"
    """It does the work of a step for two hands."""
    HELPS = "helps"


class Use(NamedTuple):
    """A task that a plan may have."""

    kind: StationKind
    station: str | None
    """None for any of the kind."""
    arm: Arm | None
    tool: Tool
    helper: Tool | None
    """The other hand's tool, in a step for two."""
    position: Position = OWN_POINT

    def may_be(self, station: str, kind: StationKind, arm: Arm | None = None) -> bool:
        return kind is self.kind and self.station in (None, station) and (arm is None or self.arm in (None, arm))


def offset_of(pocket: Point, position: Position) -> Position:
    """From a station's point and along its axes. Rounded, as approaches are looked up by it."""
    return round(pocket[0] + position[0], 3), round(pocket[1] + position[1], 3), round(position[2], 3)


def offsets_at(pockets: Iterable[Point], uses: Iterable[Use]) -> tuple[Position, ...]:
    """Wherever these uses take a tool at one station, but for its own point."""
    positions = sorted({OWN_POINT, *(use.position for use in uses)})
    offsets = dict.fromkeys(offset_of(pocket, position) for pocket in pockets for position in positions)
    return tuple(offset for offset in offsets if offset != OWN_POINT)


def carrying_node(assembly: Assembly, node: Node) -> Node:
    """What is built in the hand stays on the tool that picked its first child."""
    while isinstance(node, SubAssembly) and node.built is Built.IN_HAND and node.children:
        node = assembly.nodes[node.children[0]]
    return node


def carrying_tool(assembly: Assembly, node: Node) -> Tool:
    return carrying_node(assembly, node).tool


def uses_of(project: Project) -> frozenset[Use]:
    return frozenset(use for node in project.assembly.nodes.values() for use in _uses(project, node))


def _uses(project: Project, node: Node) -> Iterator[Use]:
    assembly = project.assembly
    tool, parent = carrying_tool(assembly, node), assembly.parents.get(node.id)
    arm = None if node.hand_overs else node.arm

    def helper(action: Action) -> Tool | None:
        return Tool.GRIPPER if action.supported else None

    if not isinstance(node, SubAssembly):
        yield Use(StationKind.TRAY, None, node.arm, tool, helper(node.pick))
    elif node.built is not Built.IN_HAND or not node.children:
        pin = None if node.built is Built.IN_HAND else node.station
        yield Use(StationKind.FIXTURE, pin, node.arm, tool, helper(node.pick))
    for step in node.hand_steps:
        kind = project.station_kind(step)
        for action in filter(None, (step, step.pick_again)):
            yield Use(kind, step.station, arm, tool, tool if step in node.hand_overs else helper(action))
    if parent is None:
        if isinstance(node, SubAssembly):
            yield Use(StationKind.OUTPUT, node.output, arm, tool, helper(node.place))
        return
    kind, pin, holder = StationKind.FIXTURE, parent.station, None
    if parent.built is Built.IN_HAND:
        kind, holder = StationKind.MEETING, carrying_tool(assembly, parent)
    elif parent.built is Built.AT_OUTPUT and parent.id not in assembly.parents:
        kind, pin = StationKind.OUTPUT, parent.output
    copies = getattr(node, "quantity", 1)
    is_kept = holder and copies == 1 and parent.children[0] == node.id
    for position in node.positions[:copies] or (OWN_POINT,):
        if not is_kept:
            yield Use(kind, pin, arm, tool, holder or helper(node.place), position)
        for step in node.fixture_steps:
            yield Use(kind, pin, step.arm, Tool.GRIPPER, holder or helper(step), position)
