"""One line of the problems list."""

from __future__ import annotations

from dataclasses import dataclass

from frida_studio.model import Arm


@dataclass(frozen=True)
class Issue:
    message: str
    subjects: tuple[str, ...] = ()
    """The ids of the nodes or stations to blame."""
    blocks: bool = True
    """Whether it rules out every plan, or is only a warning."""
    unreached: tuple[tuple[Arm, str, int], ...] = ()
    """The arms, station ids and reach groups whose lack of reach is to blame."""
