"""Which playback suits a project's collision mode."""

from __future__ import annotations

from frida_studio.model import Project
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.playback.top_view import Playback


def playback_of(project: Project, analysis: Analysis) -> Playback | None:
    """None for a plan that real arms cannot follow."""
    if not project.has_real_arms:
        return Playback(project, analysis)
    from frida_studio.planning.playback.real_arms import RealPlayback

    return None if analysis.faults else RealPlayback(project, analysis)
