"""The rows for what is on the hands: cup stems, fingers and named tools. Only real arms have their dimensions."""

from __future__ import annotations

from functools import partial

from frida_studio.model import Arm, Project, ToolData
from frida_studio.model.edits.tools import add_tool, remove_tool, with_another_shape, with_tool
from frida_studio.model.limits import MAX_TOOL_MM, MAX_TOOL_SHAPES, MAX_TOOLS
from frida_studio.ui.inspector.form import Form
from frida_studio.ui.inspector.lens import PROJECT, Lens

FLANGE_AXES = "in the flange's frame, tool0, whose z points out of the hand"


def tool_layout(project: Project) -> list[int]:
    """The number of shapes of each tool, by which the rows differ."""
    robot = project.robot
    return [len(tool.shapes) for tool in (robot.left.fingers, robot.right.fingers, *robot.tools)]


def tool_rows(form: Form) -> None:
    robot = PROJECT["robot"]
    stems = [robot[arm]["cup_stem"] for arm in Arm]
    with form.rare(
        lambda now: any(stem.get(now) for stem in stems),
        lambda now: now.has_real_arms and any(now.robot[arm].cups for arm in Arm),
    ):
        hint = "How much longer the cups' stems are than ABB's, in mm"
        form.row("Cup stems", hint, *(form.number(stem, "mm", 0, 500, step=5) for stem in stems))
    for arm in Arm:
        _fingers(form, arm)
    for number in range(len(form.document.project.robot.tools)):
        lens = Lens(robot["tools"].item(number).get, partial(_with_tool, number))
        form.heading("Tool from a rack")
        remove = form.button("Remove", partial(remove_tool, number=number), "delete", "Remove this tool")
        form.row("Tool name", "What a part or a step calls it under Needs tool", form.text(lens["name"]), remove)
        _tool(form, lens)
    with form.rare(applies=lambda project: len(project.robot.tools) < MAX_TOOLS):
        hint = "Describe a tool from a rack. One without a description is taken to be like the arm's fingers"
        form.row("", hint, form.button("Add tool", add_tool))


def _with_tool(number: int, project: Project, tool: ToolData) -> Project:
    return with_tool(project, number, tool)


def _fingers(form: Form, arm: Arm) -> None:
    own, others = (PROJECT["robot"][each]["fingers"] for each in (arm, arm.other))
    with form.rare(lambda project: own.get(project) != ToolData(), lambda project: project.robot[arm].gripper):
        form.heading(f"{arm.capitalize()} fingers")
        _tool(form, own)
        copy = form.button(f"Copy to {arm.other}", lambda project: others.set(project, own.get(project)))
        form.row("", "", copy, form.button("Use standard", lambda project: own.set(project, ToolData())))


def _tool(form: Form, tool: Lens) -> None:
    form.row("Opening", "The widest part that it can grip, in mm", form.number(tool["opening"], "mm", 0, MAX_TOOL_MM))
    hint = "What it weighs more than the standard fingers, in grams"
    form.row("Extra mass", hint, form.number(tool["grams"], "g", 0, 100_000, step=5))
    if form.document.project.has_real_arms:
        _dimensions(form, tool)


def _dimensions(form: Form, tool: Lens) -> None:
    form.row("TCP, mm", f"x, y and z {FLANGE_AXES}", *form.triple(tool["tcp"], -MAX_TOOL_MM, MAX_TOOL_MM))
    hint = "Degrees about x, y and z, applied as by RAPID's OrientZYX. Fingers close along the TCP's x"
    form.row("  turned, °", hint, *form.triple(tool["tcp_angles"], -360, 360, step=15))
    count = len(tool.get(form.document.project).shapes)
    for number in range(count):
        _shape(form, tool["shapes"], number)
    if count < MAX_TOOL_SHAPES:
        hint = "Boxes around all that stands out of the hand, open or shut. Without any, it is the standard fingers, "
        adder = form.button("Add shape", lambda project: tool.set(project, with_another_shape(tool.get(project))))
        form.row("", f"{hint}lengthened to the TCP", adder)


def _shape(form: Form, shapes: Lens, number: int) -> None:
    def without(project: Project) -> Project:
        return shapes.set(project, [each for at, each in enumerate(shapes.get(project)) if at != number])

    shape = shapes.item(number)
    centre = (form.number(shape[axis], "", -MAX_TOOL_MM, MAX_TOOL_MM, step=5) for axis in "xyz")
    form.row(f"Shape {number + 1}, mm", f"The box's centre: x, y and z {FLANGE_AXES}", *centre)
    sides = (form.number(shape[f"size_{axis}"], "", 1, MAX_TOOL_MM, step=5) for axis in "xyz")
    form.row("  size", "Along the flange's x, y and z, in mm", *sides)
    form.row("", "", form.button(f"Remove shape {number + 1}", without))
