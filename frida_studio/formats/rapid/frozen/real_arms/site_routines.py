"""The routines that the programmer fills in. They depend on the project alone, so any plan can call them."""

from __future__ import annotations

from dataclasses import dataclass

from frida_studio.formats.rapid.text import unique_names
from frida_studio.model import Project, StationKind, StepKind
from frida_studio.planning.compiling.workload import action_names


@dataclass(frozen=True)
class FrozenRoutine:
    name: str
    purpose: str
    camera: str = ""


@dataclass(frozen=True)
class FrozenRoutines:
    cameras: dict[str, FrozenRoutine]
    """By station."""
    steps: dict[str, FrozenRoutine]
    """By action."""


def site_routines(project: Project) -> FrozenRoutines:
    cameras, titles = project.cell.of_kind(StationKind.CAMERA), action_names(project)
    steps = [
        step.id
        for node in project.assembly.nodes.values()
        for step in node.steps
        if step.kind is not StepKind.PHOTO and not step.kind.puts_down
    ]
    names = unique_names(
        {("camera", camera.id): ("Photo", camera.name) for camera in cameras}
        | {("device", camera.id): ("cam", camera.name) for camera in cameras}
        | {("step", step): ("Do", titles[step]) for step in steps}
    )
    return FrozenRoutines(
        {
            each.id: FrozenRoutine(names["camera", each.id], f"Photograph with {each.name}", names["device", each.id])
            for each in cameras
        },
        {step: FrozenRoutine(names["step", step], titles[step]) for step in steps},
    )
