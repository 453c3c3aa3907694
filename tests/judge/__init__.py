"""Judges motions by the real meshes, with python-fcl. It imports nothing from the product.

It reads a project's fields, a plan file's data and a motion file, and finds each grasp and each part's pose by itself.
"""

from tests.judge.arms import (
    ARMS,
    FLANGE,
    LIMITS,
    PIECES,
    SHOULDERS,
    TOOL_DIRECTIONS,
    TOOL_POINTS,
    TOP_SPEEDS,
    Moving,
    body,
    frames,
    shifted,
    turned,
)
from tests.judge.empty_hands import hands_meet, least_gap_mm, places, touches
from tests.judge.motion_file import joint_faults, read_motion
from tests.judge.verdict import Verdict, verdict_on

__all__ = [
    "ARMS",
    "FLANGE",
    "LIMITS",
    "PIECES",
    "SHOULDERS",
    "TOOL_DIRECTIONS",
    "TOOL_POINTS",
    "TOP_SPEEDS",
    "Moving",
    "Verdict",
    "body",
    "frames",
    "hands_meet",
    "joint_faults",
    "least_gap_mm",
    "places",
    "read_motion",
    "shifted",
    "touches",
    "turned",
    "verdict_on",
]
