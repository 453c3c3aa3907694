"""A segment of a stored motion in words."""

from __future__ import annotations

from frida_studio.model import Arm
from frida_studio.planning.checking.faults import Checked
from frida_studio.robot.motion import SegmentKind


def doing(checked: Checked, arm: Arm, number: int) -> str:
    """Such as "on its way to 'Pick Base'"."""
    assert checked.plan.motion is not None
    segments = checked.plan.motion.paths[arm]
    if not 0 <= number < len(segments):
        return "at its home"
    segment = segments[number]
    task = next(
        (checked.what(visit) for visit in checked.plan.arms[arm] if visit.task == segment.task), "its next task"
    )
    words = {SegmentKind.APPROACH: "in its approach for", SegmentKind.WORK: "during", SegmentKind.RETRACT: "after"}
    return f"{words.get(segment.kind, 'on its way to')} {task}"
