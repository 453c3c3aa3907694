"""All that the pinned tests use beyond the public API. When the package changes inside, only this file follows."""

import re
from pathlib import Path

import numpy as np

from frida_studio import load
from frida_studio.assets import RESOURCES
from frida_studio.cli import main
from frida_studio.cli.arguments import parse_arguments
from frida_studio.formats.exportable import exportable
from frida_studio.formats.plan_file import read_plan
from frida_studio.formats.project_file import read_work, write_work
from frida_studio.formats.rapid import lint, prepare_export
from frida_studio.formats.text import read_text
from frida_studio.geometry.travel import measured_ms
from frida_studio.model import Arm
from tests import judge
from tests.formats.rapid.cell import PRODUCTS, SimulatedCell, with_rapid
from tests.formats.rapid.real_arms.cell import FlyingCell
from tests.formats.rapid.real_cell import RealCell

__all__ = [
    "PRODUCTS",
    "RESOURCES",
    "Arm",
    "SimulatedCell",
    "exportable",
    "lint",
    "main",
    "measured_ms",
    "parse_arguments",
    "prepare_export",
    "read_plan",
    "read_text",
    "read_work",
    "run_on_real_arms",
    "tcp_positions",
    "with_rapid",
    "write_work",
]


def run_on_real_arms(project_file: Path, modules: dict[str, list[str]], products: int, with_meshes: bool = False):
    """Runs each arm's modules from the project's last export. Gives the faults, and the lines on the pendant."""
    plan = read_plan(project_file.with_suffix(".exported.json"))
    cell = (FlyingCell if "MODULE FridaLibrary" in str(modules) else RealCell)(load(project_file), plan)
    if not with_meshes:
        cell.touches = list
    hooked = {
        arm: [re.sub(r"(?=! Put the real change)", "SwapTool leave,take; ", text) for text in modules[arm]]
        for arm in Arm
    }
    faults = cell.load(0, products, hooked).run().faults()
    for texts in modules.values():
        faults += [fault for fault in lint.errors(texts, lint.FOR_REAL_ARMS) if "outside ASCII" not in fault]
    return faults, cell.pendant


def tcp_positions(arm: str, axes: np.ndarray) -> np.ndarray:
    """[row, tool, xyz] of the fingers and both cups, for ABB's axes 1 to 7 as [row, axis]."""
    points = np.array([[*point, 1] for point in judge.TOOL_POINTS.values()])
    return np.einsum("nij,tj->nti", judge.frames(arm, axes)[:, judge.FLANGE], points)[..., :3]
