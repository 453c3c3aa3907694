"""Warnings about settings that have no effect as the project stands, or not the one that they suggest."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from frida_studio.geometry.uses import OWN_POINT, carrying_node
from frida_studio.model import (
    Action,
    Arm,
    Assembly,
    Built,
    Grip,
    Node,
    Part,
    Project,
    Side,
    Station,
    StationKind,
    SubAssembly,
    Symmetry,
    Tool,
    ToolData,
)
from frida_studio.model.edits.building import tool_names
from frida_studio.model.tool_data import tool_key
from frida_studio.planning.compiling.workload import action_names
from frida_studio.planning.explaining.issue import Issue
from frida_studio.planning.problem import PrecedenceKind, Task, TaskKind, Workload
from frida_studio.planning.words import counted, listed, seconds


def unused_settings(project: Project, workload: Workload) -> Iterator[Issue]:
    """The warnings about settings without effect. Parts outside any sub-assembly have no tasks, and are skipped."""
    assembly, tasks = project.assembly, _ActionTasks(project, workload)
    for node in assembly.nodes.values():
        if isinstance(node, SubAssembly) or node.id in assembly.parents:
            messages = [message for action in node.actions for message in tasks.warnings(node, action)]
            messages += [*_handling(assembly, node, tasks), *_places(assembly, node, tasks), *_order(assembly, node)]
            yield from (Issue(message, (node.id,), blocks=False) for message in messages)
            yield from tasks.dead_links(node)
    yield from _spare_trays(assembly)
    if project.has_real_arms:
        yield from _yaws_from_a_side(project, workload)
        yield from _unused_ways_in(project, workload)
        yield from _spare_tools(project)


class _ActionTasks:
    """The tasks that each action of the assembly has been compiled to."""

    def __init__(self, project: Project, workload: Workload) -> None:
        self.names = action_names(project)
        self.linked = {id for link in project.assembly.links for id in (link.first, link.second)}
        self.done: dict[str, list[Task]] = defaultdict(list)
        for task in (task for task in workload.tasks if not task.helps or task.ends_carry):
            self.done[task.action].append(task)
        self.held_for = {task.action for task in workload.tasks if task.kind is TaskKind.HOLD}
        self.waited_for = {
            workload.tasks[precedence.first].action
            for precedence in workload.precedences
            if precedence.kind is PrecedenceKind.ASSEMBLY
        } | {task.action for task in workload.tasks if task.kind is TaskKind.GIVE}
        self.stays = {root.id for root in project.assembly.roots if getattr(root, "built", None) is Built.AT_OUTPUT}

    def dead_links(self, node: Node) -> Iterator[Issue]:
        for action in (action for action in node.actions if action.id in self.linked and not self.done[action.id]):
            message = (
                f"A link names '{self.names[action.id]}', which is never done, as {node.name} is not moved that way."
            )
            yield Issue(f"{message} Delete the link.", (node.id,))

    def warnings(self, node: Node, action: Action) -> Iterator[str]:
        name, done = f"'{self.names[action.id]}'", self.done[action.id]
        if action.then_wait_ms and (action.id not in self.waited_for if done else node.id in self.stays):
            yield f"The wait after {name} holds nothing up, as no task of the product follows it."
        elif action.then_wait_ms and not done:
            wait = seconds(action.then_wait_ms)
            yield f"{name} is never done, so the wait of {wait} after it counts from the end of the task before it."
        is_measured = any(action.measured_ms[arm] is not None for arm in Arm)
        lost = (
            ["its support"] * action.supported + ["its measured time"] * is_measured + ["its room"] * bool(action.room)
        )
        if lost and not done:
            yield f"{name} is never done, as {node.name} is not moved that way. This has no effect: {listed(lost)}."
        if action.supported and action.id in self.held_for:
            yield f"{name} is not supported, as the other arm holds what it is done on."
        if action.id in self.linked and 0 < len(done) < node.copies:
            yield f"The links of {name} leave out {node.name} #1, which stays in the hand and is not placed."


def _handling(assembly: Assembly, node: Node, tasks: _ActionTasks) -> Iterator[str]:
    """Warnings about a node's pinned arm, suction cup, tool or grip that has no effect."""
    picked, needs_tool = carrying_node(assembly, node), tool_key(node.needs_tool)
    cup, tool = "its suction cup", f"its tool '{node.needs_tool}'"
    grip = ["its grip"] * (node.grip != Grip())
    if not any(tasks.done[action.id] for action in node.actions if action not in node.fixture_steps):
        lost = [f"pinning it to the {node.arm} arm"] * bool(node.arm) + grip
        lost += ["its symmetry"] * (node.symmetry is not Symmetry.NONE)
        if lost := lost + [cup] * (node.tool is Tool.SUCTION) + [tool] * bool(needs_tool):
            yield f"{node.name} is never carried by itself. This has no effect: {listed(lost)}."
    elif picked is not node:
        lost = [cup] * (node.tool is Tool.SUCTION and picked.tool is not Tool.SUCTION) + grip
        is_the_same = needs_tool == tool_key(picked.needs_tool) and picked.tool is Tool.GRIPPER
        if lost := lost + [tool] * (bool(needs_tool) and not is_the_same):
            yield f"{node.name} stays on the tool that picked {picked.name}. This has no effect: {listed(lost)}."
    elif needs_tool and node.tool is Tool.SUCTION:
        yield f"{node.name} is picked by a suction cup, which works with any tool. This has no effect: {tool}."


def _places(assembly: Assembly, node: Node, tasks: _ActionTasks) -> Iterator[str]:
    is_product, copies = node.id not in assembly.parents, node.copies
    if isinstance(node, SubAssembly) and node.output and not is_product:
        yield f"{node.name} is pinned to an output, but only the product goes to one."
    if node.station and node.id in tasks.stays:
        yield f"{node.name} is pinned to a fixture, but is built at the output."
    if node.positions and len(node.positions) != copies:
        message = f"{node.name} has {len(node.positions)} positions for a quantity of {copies}."
        yield f"{message} A copy without one goes to the station's own point."
    if node.positions and node.positions[0] != OWN_POINT:
        if is_product:
            yield f"{node.name} has a position, but the product goes to the output's own point or pockets."
        elif len(tasks.done[node.place.id]) < copies:
            use = "counts only for its fixture steps" if node.fixture_steps else "is not used"
            yield f"{node.name}{' #1' * (copies > 1)} is not placed, as the rest is built on it. Its position {use}."
    if any(node.turns[copies:]):
        yield f"{node.name} has {len(node.turns)} turns for a quantity of {copies}. The rest are not used."
    if any(node.turns[:1]) and (is_product or len(tasks.done[node.place.id]) < copies):
        why = "the product lies along the output's axes" if is_product else "the rest is built on it as it lies"
        yield f"The turn of {node.name}{' #1' * (copies > 1)} is not used for placing it, as {why}."


def _order(assembly: Assembly, node: Node) -> Iterator[str]:
    if not node.any_order:
        return
    parent = assembly.parents.get(node.id)
    children = [assembly.nodes[id] for id in parent.children] if parent else [node]
    at = next(number for number, child in enumerate(children) if child is node)
    free = [child for child in children[max(0, at - 1) : at + 2] if child.any_order and child is not node]
    if parent and at == 0 and free and _is_built_on(parent, node):
        yield f"{node.name} is marked for any order, but comes first, as {parent.name} is built on it."
    elif not free and node.copies == 1:
        yield f"{node.name} is marked for any order, but keeps its place, as no neighbour is marked too."


def _is_built_on(parent: SubAssembly, first: Node) -> bool:
    return parent.built is Built.IN_HAND or (parent.built is Built.IN_PLACE and first.comes_from_a_fixture)


def _spare_trays(assembly: Assembly) -> Iterator[Issue]:
    types: dict[str, list[Part]] = defaultdict(list)
    for part in assembly.parts:
        types[part.type_name].append(part)
    for name, parts in types.items():
        trays, quantity = max(part.trays for part in parts), sum(part.quantity for part in parts)
        if trays > quantity:
            message = (
                f"{name} may lie in {trays} trays, but gets {counted(quantity, 'tray')}: a product takes no more of it."
            )
            yield Issue(message, tuple(part.id for part in parts), blocks=False)


def _yaws_from_a_side(project: Project, workload: Workload) -> Iterator[Issue]:
    """A yaw says how a tool that points down is turned, and nothing of a level one."""
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for task, own in zip(workload.tasks, workload.scene.tasks, strict=True) if workload.scene else ():
        for station in (project.cell.by_id[id] for id in own.stations if not task.helps):
            shape = own.handling.shape
            is_level = not shape.is_gripped_from_above if shape else station.approach is not Side.ABOVE
            if station.yaw is not None and is_level:
                found[station.id][task.node] = None
    for id, nodes in found.items():
        names = listed(project.assembly.nodes[node].name for node in nodes)
        message = (
            f"The fixed yaw of {project.station_name(id)} has no effect for {names}, as the tool comes from a side."
        )
        yield Issue(f"{message} Rotate the station, or fix the grip's turn.", (id, *nodes), blocks=False)


def _unused_ways_in(project: Project, workload: Workload) -> Iterator[Issue]:
    """A part that is never placed has no way in, and at a meeting place two hands face each other."""
    used = {
        task.node
        for task, own in zip(workload.tasks, workload.scene.tasks if workload.scene else (), strict=False)
        if own.handling.own_approach and workload.choices[task.choice].kind is not StationKind.MEETING
    }
    for node in project.assembly.nodes.values():
        if node.goes_in_from and node.id not in used:
            message = f"{node.name} is not placed on a fixture or an output."
            yield Issue(f"{message} This has no effect: the side that it goes in from.", (node.id,), blocks=False)


def _spare_tools(project: Project) -> Iterator[Issue]:
    needed = set(map(tool_key, tool_names(project.assembly)))
    for tool in (tool for tool in project.robot.tools if tool_key(tool.name) not in needed):
        yield Issue(f"The tool '{tool.name}' is described, but no part or step needs it.", blocks=False)


def settings_for_real_arms(project: Project) -> Iterator[Issue]:
    """Warnings about settings that the top-view modes ignore."""
    stations, nodes, robot = project.cell.stations, project.assembly.nodes.values(), project.robot
    owners: dict[str, Sequence[Station | Node]] = {
        "tool angle": [each for each in stations if each.yaw is not None],
        "taught offsets": [each for each in stations if any(each.offsets[arm] for arm in Arm)],
        "tilt": [each for each in stations if each.tilt_x or each.tilt_y],
        "approach": [each for each in stations if each.approach is not Side.ABOVE or each.approach_distance],
        "surface": [each for each in stations if each.surface_below],
        "turn": [each for each in nodes if any(each.turns)],
        "insertion side": [each for each in nodes if each.goes_in_from],
        "grip": [each for each in nodes if each.grip != Grip()],
        "symmetry": [each for each in nodes if each.symmetry is not Symmetry.NONE],
        "reserved room": [each for each in nodes if any(action.room for action in each.actions)],
    }
    found = [
        (f"the {setting} of {listed(each.name for each in own)}", tuple(each.id for each in own))
        for setting, own in owners.items()
        if own
    ]
    on_hands = [f"the {arm} arm's own fingers" for arm in Arm if _has_shape(robot[arm].fingers)]
    on_hands += [f"the {arm} arm's cup stems" for arm in Arm if robot[arm].cup_stem]
    on_hands += [f"the tool '{tool.name}'" for tool in robot.tools if _has_shape(tool)]
    found += [(f"the dimensions of {listed(on_hands)}", ())] if on_hands else []
    for what, subjects in found:
        yield Issue(f"Only real arms use {what}. This collision mode does not.", subjects, blocks=False)


def _has_shape(tool: ToolData) -> bool:
    """Its opening and its mass count in every mode, for the warnings about parts."""
    return ToolData(tcp=tool.tcp, tcp_angles=tool.tcp_angles, shapes=tool.shapes) != ToolData()
