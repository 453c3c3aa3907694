"""Problems and plans: the compiler, the checker and analysis.

The model's plain vocabulary is passed on here, so that the solver needs nothing but this package.
"""

from frida_studio.geometry.legs import Leg, Stretch
from frida_studio.geometry.zones import telling_zones
from frida_studio.model import HOME_TASK, OUT_OF_REACH, Arm, Move, Objective, Settings, StationKind, Strategy, Tool
from frida_studio.planning.compiling.compiler import compile_project
from frida_studio.planning.plan import Plan, Sequence, Status, Stop, Visit
from frida_studio.planning.problem import (
    Carry,
    Choice,
    Occupancy,
    Place,
    PrecedenceKind,
    Problem,
    Task,
    TaskKind,
    Workload,
)

__all__ = [
    "HOME_TASK",
    "OUT_OF_REACH",
    "Arm",
    "Carry",
    "Choice",
    "Leg",
    "Move",
    "Objective",
    "Occupancy",
    "Place",
    "Plan",
    "PrecedenceKind",
    "Problem",
    "Sequence",
    "Settings",
    "StationKind",
    "Status",
    "Stop",
    "Strategy",
    "Stretch",
    "Task",
    "TaskKind",
    "Tool",
    "Visit",
    "Workload",
    "compile_project",
    "telling_zones",
]  # fmt: skip
