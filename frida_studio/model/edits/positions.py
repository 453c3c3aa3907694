"""Edits of where the copies of a part go on their sub-assembly."""

from __future__ import annotations

import math
from collections.abc import Iterable

from frida_studio.model import Project
from frida_studio.model.base import Position
from frida_studio.model.edits.assembly import with_nodes


def with_positions(project: Project, node_id: str, positions: Iterable[Position]) -> Project:
    rounded = [tuple(round(value, 3) + 0.0 for value in position) for position in positions]
    return with_nodes(project, project.assembly.nodes[node_id].changed(positions=rounded))


def without_positions(project: Project, node_id: str) -> Project:
    """Every copy goes to the station's own point, and lies along its axes."""
    return with_nodes(project, project.assembly.nodes[node_id].changed(positions=(), turns=()))


def with_turn(project: Project, node_id: str, copy: int, degrees: float) -> Project:
    node = project.assembly.nodes[node_id]
    turns = [round(degrees, 3) + 0.0 if at == copy else old for at, old in enumerate(node.turn_of_each)]
    return with_nodes(project, node.changed(turns=turns if any(turns) else ()))


def with_coordinate(project: Project, node_id: str, copy: int, axis: int, value: float) -> Project:
    positions = project.assembly.nodes[node_id].position_of_each
    x, y, z = (value if at == axis else old for at, old in enumerate(positions[copy]))
    return with_positions(project, node_id, [*positions[:copy], (x, y, z), *positions[copy + 1 :]])


def in_a_row(project: Project, node_id: str, step_x: float, step_y: float) -> Project:
    """Put a part's copies in a row that starts at the first copy."""
    positions = project.assembly.nodes[node_id].position_of_each
    x, y, z = positions[0]
    return with_positions(project, node_id, ((x + n * step_x, y + n * step_y, z) for n in range(len(positions))))


def on_a_circle(project: Project, node_id: str, diameter: float) -> Project:
    """Put a part's copies evenly around the station's point, from x toward y, at the first copy's height."""
    positions = project.assembly.nodes[node_id].position_of_each
    radius, z = diameter / 2, positions[0][2]
    angles = (math.tau * number / len(positions) for number in range(len(positions)))
    return with_positions(project, node_id, ((radius * math.cos(at), radius * math.sin(at), z) for at in angles))
