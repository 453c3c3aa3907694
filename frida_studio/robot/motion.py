"""The motion that a plan stores for real arms: segments, grasps, pockets and interlocks.

A *position* on an arm's path counts its segments: 2.0 is the end of the second, and 2.5 halfway along the third.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import StrEnum

from frida_studio.model import Arm
from frida_studio.robot.irb14000 import Tcp

Axes = tuple[float, ...]
"""ABB's axes 1 to 7, in degrees."""


class SegmentKind(StrEnum):
    TRAVEL = "travel"
    """A joint move."""
    SHIFT = "shift"
    """A linear move between a station's centre and one of its pockets, at the height of the approach."""
    APPROACH = "approach"
    WORK = "work"
    """The arm stands at its target. Only a task's own routine may move it, within the room that is reserved."""
    RETRACT = "retract"

    @property
    def is_linear(self) -> bool:
        return self in (SegmentKind.SHIFT, SegmentKind.APPROACH, SegmentKind.RETRACT)


@dataclass(frozen=True)
class Segment:
    """One move instruction, from the end of the segment before it to its own waypoint."""

    kind: SegmentKind
    task: str
    """The id of the task that it belongs to. Travel belongs to the task that it leads to."""
    axes: Axes
    """At its waypoint."""
    speed: float = 0
    """Of the gripper's TCP, in mm/s."""
    blend: float = 0
    """The radius in mm within which the arm flies by the waypoint. 0 for a stop point."""
    pocket_of: str = ""
    """The id of the task whose pocket the waypoint moves with. `axes` are then for the first of its pockets."""
    tool: str = ""
    """The named tool that is on the hand at its end. Empty for the arm's own fingers."""
    begin_ms: int = 0
    end_ms: int = 0


@dataclass(frozen=True)
class Grasp:
    """How a part is held, from its pick to its put-down."""

    tcp: Tcp
    turn: float
    """In degrees: from the part's grip to the tool, about the tool's axis."""


@dataclass(frozen=True)
class Interlock:
    """An arm does not begin a segment until the other arm has passed a position on its own path."""

    arm: Arm
    segment: int
    """From 0."""
    passed: float
    cycles: int
    """The other arm's path of so many cycles earlier is meant."""
    opens_ms: int
    """When the other arm gets there by the plan."""
    task: str = ""
    """The id of the other arm's task that must be over, or have been reached by a helping hand. Empty for space."""


@dataclass(frozen=True)
class Motion:
    homes: dict[Arm, Axes]
    paths: dict[Arm, tuple[Segment, ...]]
    """One cycle, from the work of the arm's first visit. Empty for an arm that stays at home."""
    interlocks: tuple[Interlock, ...]
    grasps: dict[str, Grasp]
    """By the id of each pick."""
    pockets: dict[str, tuple[int, ...]]
    """By task id: its pocket for each product from one refill to the next. Both count from 0."""
    shared_ms: dict[Arm, tuple[tuple[int, int], ...]]
    """From when to when each arm is in space that the other needs at some time. Only views read it."""
    verdicts: dict[Hashable, object] = field(default_factory=dict, init=False, compare=False, repr=False)
    """The checker's results for this very object, so that a plan is replayed only once. They are never stored."""
