"""The mesh judge can fail."""

import ast
from pathlib import Path

import pytest

from frida_studio.model import Arm, Obstacle, Room, ToolData, ToolShape
from frida_studio.model.edits.cell import with_arm
from tests import judge, tampering
from tests.builders import press
from tests.judge.arms import moved_by
from tests.judged import rows_of, stored
from tests.small_cells import edited, planned, with_obstacles

pytestmark = pytest.mark.usefixtures("compiled", "irb14000")


def said(project, plan, rows=None, most_products=1):
    return " ".join(judge.verdict_on(project, stored(plan), rows, most_products).faults)


def test_it_imports_nothing_of_the_product():
    nodes = [
        node for path in Path(judge.__file__).parent.glob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))
    ]
    imports = [ast.unparse(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    assert imports and not any("frida_studio" in each for each in imports)


def test_it_sees_arms_that_the_interlocks_let_touch():
    project, plan = planned("shared")
    assert "touches the right" in said(project, tampering.weakened(plan, 2.5))


def test_it_sees_a_waypoint_in_a_station_and_a_corner_that_is_cut():
    project, plan = planned("walled")
    assert "touches Output in the travel" in said(project, tampering.through_the_output(plan))
    assert said(*tampering.around_a_post(project, plan, blend=1)) == ""
    assert "touches Post in the corner" in said(*tampering.around_a_post(project, plan, blend=500))


def test_it_sees_a_part_askew_or_out_of_place():
    project, plan = planned("walled")
    assert "put down 20.0° askew" in said(project, tampering.turned_at(plan, "brick.place", 20))
    assert "part is not in its place" in said(edited(project, output={"tilt_x": 1}), plan)
    assert "not at the part's grip" in said(edited(project, tray1={"x": 331}), plan)


def test_it_sees_a_held_part_and_a_tool_touch():
    project, plan = planned("walled")
    assert "Brick touches Wall" in said(edited(project, brick={"size": (40, 20, 120)}), plan)
    wide = ToolData(shapes=[ToolShape(size_x=300, size_y=300)])
    assert "fingers touches Wall" in said(with_arm(project, Arm.LEFT, fingers=wide), plan)


def test_it_sees_what_is_built_on_a_station():
    project, plan = planned("shared")
    tall = edited(project, base={"positions": [(0, 0, 40)]})
    arm, work = tampering.find(plan, "work", "base.place")
    assert "hand touches Base on Fixture 1" in said(tall, tampering.shifted(plan, arm, [work - 1, work], (0, 0, 40)))


def test_it_sees_the_last_products_pocket():
    project, plan = planned("shared")
    x, y, _ = judge.places(project.cell.by_id["tray1"])[-1]
    project = with_obstacles(project, Obstacle(id="pin", name="Pin", x=x, y=y, size_x=30, size_y=30, height=105))
    assert "Pin" not in said(project, plan) and "touches Pin" in said(project, plan, most_products=2)


def test_it_sees_reserved_room_and_an_approach_side():
    project, plan = planned("glued")
    deep = press("bead", room=Room(least=(0, 0, -50)))
    assert "hand touches Fixture 1 in the work of bead" in said(edited(project, base={"steps": [deep]}), plan)
    project, plan = planned("drawer")
    assert "not along the station's direction" in said(edited(project, output={"approach": "+y"}), plan)


def test_it_sees_a_motion_file_that_is_not_the_plans():
    project, plan = planned("walled")
    times_ms, axes = rows_of(project, plan)
    axes["left"] = moved_by("left", axes["left"], [(0, 0, -40)] * len(times_ms))
    found = said(project, plan, (times_ms, axes))
    assert "is not at its target" in found and "touches" in found
