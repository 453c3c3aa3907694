"""Letting the other arm take over a part on its way, by a hand-over or by parking."""

from __future__ import annotations

from typing import NamedTuple

from frida_studio.model import Action, Project, Step, StepKind, fresh_id
from frida_studio.model.edits.assembly import STEP_NAMES, with_nodes
from frida_studio.model.edits.naming import taken_ids


class Transfer(NamedTuple):
    node: str
    kind: StepKind
    position: int
    """How many of the node's in-hand steps come before it."""


def add_transfer(project: Project, transfer: Transfer) -> Project:
    """Letting go is estimated to take as long as the node's placing, and taking it as long as its pick."""
    node, kind = project.assembly.nodes[transfer.node], transfer.kind
    step_id = fresh_id(f"{node.id[:45]}.step", taken_ids(project))
    again = Action(id=f"{step_id}.pick", estimate_ms=node.pick.estimate_ms)
    step = Step(id=step_id, estimate_ms=node.place.estimate_ms, name=STEP_NAMES[kind], kind=kind, pick_again=again)
    before, after = node.hand_steps[: transfer.position], node.hand_steps[transfer.position :]
    return with_nodes(project, node.changed(steps=(*before, step, *after, *node.fixture_steps)))
