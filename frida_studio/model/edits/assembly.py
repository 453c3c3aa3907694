"""Edits of the assembly graph."""

from __future__ import annotations

from collections.abc import Collection

from frida_studio.model import Action, Assembly, Node, Part, Project, Step, StepKind, SubAssembly, fresh_id
from frida_studio.model.assembly import TYPICAL_PICK_MS, TYPICAL_STEP_MS
from frida_studio.model.edits.naming import new_id, numbered_name, taken_ids

STEP_NAMES = {
    StepKind.PHOTO: "Photograph",
    StepKind.PROCESS: "Process",
    StepKind.FIXTURE: "Press",
    StepKind.PARK: "Park",
    StepKind.MACHINE: "Load",
    StepKind.HAND_OVER: "Hand over",
}


def with_nodes(project: Project, *nodes: Node, without: Collection[str] = ()) -> Project:
    """Add nodes, or replace those of the same ids. A link is deleted with either of its tasks."""
    merged = {**project.assembly.nodes, **{node.id: node for node in nodes}}
    kept = [node for node in merged.values() if node.id not in without]
    parts, subs = (tuple(node for node in kept if isinstance(node, kind)) for kind in (Part, SubAssembly))
    actions = {action.id for node in kept for action in node.actions} if project.assembly.links else set()
    links = [each for each in project.assembly.links if {each.first, each.second} <= actions]
    return project.changed(assembly=Assembly.model_validate({"parts": parts, "sub_assemblies": subs, "links": links}))


def add_part(project: Project, near: str | None = None) -> tuple[Project, str]:
    """Add a part at the end of the sub-assembly that `near` is or belongs to, or of the product. Returns its id too."""
    name = numbered_name("Part", (node.name for node in project.assembly.nodes.values()))
    return _add(project, Part.new(new_id(project, "part"), name), near)


def add_sub_assembly(project: Project, near: str | None = None) -> tuple[Project, str]:
    """Add a sub-assembly, and return its id too. The first one is the product."""
    name = numbered_name("Sub-assembly", (node.name for node in project.assembly.nodes.values()))
    sub = SubAssembly.new(new_id(project, "sub"), name, size_follows_parts=True)
    if not project.assembly.sub_assemblies:
        return with_nodes(project, sub.changed(name="Product")), sub.id
    return _add(project, sub, near)


def _add(project: Project, node: Node, near: str | None) -> tuple[Project, str]:
    if not project.assembly.sub_assemblies:
        project, _ = add_sub_assembly(project)
    assembly = project.assembly
    parent = assembly.nodes.get(near or "")
    if not isinstance(parent, SubAssembly):
        parent = assembly.parents.get(near or "") or next(
            root for root in assembly.roots if isinstance(root, SubAssembly)
        )
    return with_nodes(project, node, parent.changed(children=(*parent.children, node.id))), node.id


def duplicate_part(project: Project, part_id: str) -> tuple[Project, str]:
    """Add a copy of a part, of the same type, after the original. Returns its id too."""
    part, copy_id = project.assembly.nodes[part_id], new_id(project, "part")
    assert isinstance(part, Part)

    suffixes = {step.id: f"step{number}" for number, step in enumerate(part.steps, start=1)}
    suffixes |= {step.pick_again.id: f"{suffixes[step.id]}.pick" for step in part.steps if step.pick_again}
    suffixes |= {part.pick.id: "pick", part.place.id: "place"}
    copy = part.with_actions(lambda action: action.changed(id=f"{copy_id}.{suffixes[action.id]}")).changed(
        id=copy_id,
        name=numbered_name(part.name, (node.name for node in project.assembly.nodes.values())),
        part_type=part.type_name,
    )
    project, parent = with_nodes(project, copy), project.assembly.parents.get(part.id)
    return link(project, copy_id, parent.id, parent.children.index(part.id) + 1) if parent else project, copy_id


def link_refusal(assembly: Assembly, child_id: str, parent_id: str) -> str | None:
    """Why the child cannot go into the parent, or None if it can."""
    child, parent = assembly.nodes[child_id], assembly.nodes[parent_id]
    if child_id == parent_id:
        return f"{child.name} cannot go into itself."
    if isinstance(parent, Part):
        return f"{parent.name} is a part: only a sub-assembly can take others."
    if any(ancestor.id == child_id for ancestor in assembly.ancestors(parent_id)):
        return f"That would make a cycle: {parent.name} is already a part of {child.name}."
    return None


def link(project: Project, child_id: str, parent_id: str, position: int | None = None) -> Project:
    """Take the child from where it is, and put it at a position among the parent's other children, or last."""
    if refusal := link_refusal(project.assembly, child_id, parent_id):
        raise ValueError(refusal)
    project = unlink(project, child_id)
    parent = project.assembly.nodes[parent_id]
    assert isinstance(parent, SubAssembly)
    children = list(parent.children)
    children.insert(len(children) if position is None else max(0, position), child_id)
    return with_nodes(project, parent.changed(children=children))


def unlink(project: Project, child_id: str) -> Project:
    parent = project.assembly.parents.get(child_id)
    if parent is None:
        return project
    return with_nodes(project, parent.changed(children=[child for child in parent.children if child != child_id]))


def reorder(project: Project, child_id: str, places_later: int) -> Project:
    parent = project.assembly.parents.get(child_id)
    return link(project, child_id, parent.id, parent.children.index(child_id) + places_later) if parent else project


def delete_nodes(project: Project, ids: Collection[str]) -> Project:
    """Delete parts and sub-assemblies. The children of a deleted sub-assembly take its place in its parent."""
    nodes = project.assembly.nodes

    def survivors(children: tuple[str, ...]) -> list[str]:
        return [
            heir
            for child in children
            for heir in (survivors(getattr(nodes[child], "children", ())) if child in ids else [child])
        ]

    subs = (sub.changed(children=survivors(sub.children)) for sub in project.assembly.sub_assemblies)
    return with_nodes(project, *subs, without=ids)


def add_step(project: Project, node_id: str, kind: StepKind) -> Project:
    node = project.assembly.nodes[node_id]
    step_id = fresh_id(f"{node_id[:45]}.step", taken_ids(project))
    again = Action.taking(f"{step_id}.pick", TYPICAL_PICK_MS) if kind.puts_down else None
    step = Step.taking(step_id, TYPICAL_STEP_MS[kind], name=STEP_NAMES[kind], kind=kind, pick_again=again)
    return with_nodes(project, node.changed(steps=(*node.steps, step)))


def with_action(project: Project, node_id: str, action: Action) -> Project:
    """Replace the node's pick, placing or step of the same id."""
    node = project.assembly.nodes[node_id]
    return with_nodes(project, node.with_actions(lambda old: action if old.id == action.id else old))


def remove_step(project: Project, node_id: str, step_id: str) -> Project:
    node = project.assembly.nodes[node_id]
    return with_nodes(project, node.changed(steps=[step for step in node.steps if step.id != step_id]))


def move_step_earlier(project: Project, node_id: str, step_id: str) -> Project:
    """Move a step one place earlier among the in-hand steps, or among the fixture steps."""
    node = project.assembly.nodes[node_id]
    steps = [*node.hand_steps, *node.fixture_steps]
    number = next(number for number, step in enumerate(steps) if step.id == step_id)
    if number in (0, len(node.hand_steps)):
        return project
    steps.insert(number - 1, steps.pop(number))
    return with_nodes(project, node.changed(steps=steps))
