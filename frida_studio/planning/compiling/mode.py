"""What a collision mode gives the compiler, so that nothing above it has to ask which mode that is."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from frida_studio.geometry.legs import Leg
from frida_studio.geometry.uses import Role
from frida_studio.model import Arm, Project, Tool
from frida_studio.planning.problem import Workload
from frida_studio.watch import Watch

SpotGroups = dict[tuple[Tool, Role], int]
"""Numbered from 0 without a gap. What makes no difference to reach, times or zones shares a number."""


@dataclass(frozen=True)
class ArmWays:
    """By spot. A move that is absent cannot be made, and a spot that is absent takes no zones."""

    travel_ms: dict[tuple[int, int], int]
    legs: dict[tuple[int, int], Leg]
    work_zones: dict[int, int]


@dataclass(frozen=True)
class Ways:
    zone_names: tuple[str, ...]
    arms: dict[Arm, ArmWays]


@dataclass(frozen=True)
class Mode:
    spot_groups: Callable[[Project], SpotGroups]
    most_cups: int
    steps_aside: bool
    """Whether an arm has a place for that apart from its home."""
    reach: Callable[[Project, Watch], dict[tuple[Arm, int], frozenset[str]]]
    """The ids of the stations, by arm and spot group. It is quick, unlike the ways."""
    ways: Callable[[Project, Workload, Watch], Ways]
