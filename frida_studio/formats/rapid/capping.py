"""The cap on products in work that a project needs so that a frozen exporter can still export its plans."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from frida_studio.errors import InputError
from frida_studio.formats.rapid.frozen.real_arms.templates import PREFIX, has_released_templates
from frida_studio.model import Objective, Project

CAPPED = (
    f"Products in work are capped at 1, as RAPID from {PREFIX} templates, or for the top view, makes one at a time. To "
    "overlap products, use real arms and the built-in templates, or set a cap of your own and do without the export."
)


def needs_cap(project: Project, project_file: Path | None) -> bool:
    """Whether a plan for `cycle` could overlap products, which the user has not asked for and could not export."""
    settings = project.settings
    has_chosen = settings.max_in_work is not None or settings.products_per_cycle > 1
    if has_chosen or not _product_may_wait(project):
        return False
    if not project.has_real_arms:
        return _suits_top_view_export(project)
    if not project.rapid.templates:
        return False
    from frida_studio.formats.rapid.rendering import own_folder

    try:
        return has_released_templates(own_folder(project.rapid.templates, project_file))
    except InputError:  # The export names a folder that is missing, and a solve does not need it.
        return False


def with_cap(project: Project) -> Project:
    return project.changed(settings=project.settings.changed(max_in_work=1))


def capped_for_export(project: Project, project_file: Path | None, say: Callable[[str], None]) -> Project:
    """The project to solve. `say` is told if it has been capped."""
    if project.settings.objective is not Objective.CYCLE or not needs_cap(project, project_file):
        return project
    say(CAPPED)
    return with_cap(project)


def _suits_top_view_export(project: Project) -> bool:
    """It puts something down on the way, and has none of the delays and nests that this export refuses anyway."""
    assembly = project.assembly
    has_delays = any(action.then_wait_ms for action in assembly.actions.values())
    has_delays |= any(link.least_ms or link.most_ms is not None for link in assembly.links)
    puts_down = any(step.kind.puts_down for node in assembly.nodes.values() for step in node.steps)
    return puts_down and not has_delays and all(station.pocket_count == 1 for station in project.cell.stations)


def _product_may_wait(project: Project) -> bool:
    has_place = any(station.kind.may_have_nests for station in project.cell.stations)
    return has_place or any(action.then_wait_ms for action in project.assembly.actions.values())
