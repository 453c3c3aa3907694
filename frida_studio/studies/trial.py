"""One row of a study."""

from __future__ import annotations

from dataclasses import dataclass

from frida_studio.model import Project
from frida_studio.planning import Plan, Status

STANDING = "As it stands"


@dataclass(frozen=True)
class Trial:
    label: str
    project: Project
    plan: Plan | None
    note: str = ""
    series: str = ""
    x: float = 0
    """Where it goes in the study's plot."""
    is_impossible: bool = False
    """Whether it is known to have no plan."""

    @property
    def is_settled(self) -> bool:
        """Whether more time could not change its result."""
        return self.plan.status is Status.OPTIMAL if self.plan else self.is_impossible
