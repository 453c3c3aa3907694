"""One line of the problems list."""

from __future__ import annotations

from dataclasses import dataclass, field

from frida_studio.model import Arm
from frida_studio.model.edits.transfers import Transfer


@dataclass(frozen=True)
class Issue:
    message: str
    subjects: tuple[str, ...] = ()
    """The ids of the nodes or stations to blame."""
    blocks: bool = True
    """Whether it rules out every plan, or is only a warning."""
    offer: Transfer | None = field(default=None, kw_only=True)
    """An edit that has been tried, and that settles it: `add_transfer` applies it."""
    unreached: tuple[tuple[Arm, str, int], ...] = ()
    """The arms, station ids and reach groups whose lack of reach is to blame."""
