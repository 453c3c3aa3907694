"""The form for an obstacle."""

from __future__ import annotations

from frida_studio.model import Obstacle, Project
from frida_studio.model.edits.obstacles import with_obstacles
from frida_studio.ui.inspector.form import Form
from frida_studio.ui.inspector.lens import Lens
from frida_studio.ui.inspector.station import position_row, rotation_row, size_row


def fill_obstacle(form: Form, obstacle: Obstacle) -> None:
    lens = Lens(lambda project: project.cell.things[obstacle.id], with_obstacles)
    form.heading("Obstacle")
    form.row("Name", "As it appears in Problems and in the report", form.name(obstacle.id, lens))
    position_row(form, "The centre", lens["x"], lens["y"])
    size_row(form, lens)
    rotation_row(form, lens)
    for title, hint, field, least in (
        ("Height", "Of its top, in mm above the table", "height", 1),
        ("Underside", "In mm above the table: more than 0 for a beam that an arm may pass under", "underside", 0),
    ):
        form.row(title, hint, form.length(lens[field], least))

    def effect(project: Project) -> str:
        if not project.has_real_arms:
            return "Only real arms keep clear of obstacles: in this collision mode it is ignored."
        hindered = form.document.reach.kept_from(obstacle.id) if form.document.reach else []
        return " ".join([f"The arms keep {project.robot.clearance:g} mm clear of it.", *hindered])

    form.note(effect)
