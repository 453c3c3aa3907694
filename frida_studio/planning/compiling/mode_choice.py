"""Which `Mode` a project is compiled with."""

from __future__ import annotations

from frida_studio.model import Project
from frida_studio.planning.compiling.mode import Mode


def mode_of(project: Project) -> Mode:
    """Only the mode in use is imported."""
    if project.has_real_arms:
        from frida_studio.planning.compiling.real_arms import REAL_ARMS

        return REAL_ARMS
    from frida_studio.planning.compiling.top_view import TOP_VIEW

    return TOP_VIEW
