"""The project: what the engineer draws and edits. Frozen and self-validating."""

from frida_studio.model.assembly import (
    HOME_TASK,
    Action,
    ArmDurations,
    Assembly,
    Built,
    Link,
    Measurements,
    Node,
    Part,
    Step,
    StepKind,
    SubAssembly,
    Tool,
)
from frida_studio.model.base import OUT_OF_REACH, Area, Arm, Frozen, PerArm, Point, Side, fresh_id
from frida_studio.model.cell import ArmZones, Cell, CollisionMode, Obstacle, Station, StationKind, ZoneTables
from frida_studio.model.grip import Grip, Room, Symmetry
from frida_studio.model.measured_travel import MeasuredTravel
from frida_studio.model.project import Project
from frida_studio.model.robot import ArmSetup, Robot
from frida_studio.model.settings import Move, Objective, Settings, Strategy
from frida_studio.model.tool_data import ToolData, ToolShape

__all__ = [
    "HOME_TASK", "OUT_OF_REACH", "Action", "Area", "Arm", "ArmDurations", "ArmSetup", "ArmZones", "Assembly", "Built",
    "Cell", "CollisionMode", "Frozen", "Grip", "Link", "MeasuredTravel", "Measurements", "Move", "Node", "Objective",
    "Obstacle", "Part", "PerArm", "Point", "Project", "Robot", "Room", "Settings", "Side", "Station", "StationKind",
    "Step", "StepKind", "Strategy", "SubAssembly", "Symmetry", "Tool", "ToolData", "ToolShape", "ZoneTables",
    "fresh_id",
]  # fmt: skip
