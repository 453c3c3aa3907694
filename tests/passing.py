"""Small cells with a hand-over or a stack."""

from frida_studio.model import CollisionMode, StepKind
from frida_studio.model.edits.transfers import Transfer, add_transfer
from tests.builders import on_real_arms, part, project_of, station, sub


def across(*stations, **fields):
    """Only the right arm reaches the tray, and only the left the output."""
    ends = [station("tray", 400, -330, z=20), station("output", 250, 380)]
    bar = part("bar", **{"size": (80, 25, 20)} | fields)
    return on_real_arms(project_of([*ends, *stations], bar, sub("box", "bar", built="output", size_follows_parts=True)))


def meeting(**fields):
    return station("meeting", 380, 0, **{"z": 120} | fields)


def in_top_view(project):
    return project.changed(cell=project.cell.changed(collisions=CollisionMode.SWEPT))


def handed_over(project, node="bar", position=0):
    return add_transfer(project, Transfer(node, StepKind.HAND_OVER, position))


def stacked(tray=(), output=(), **fields):
    """Plates go from a stack of 2 × 3 to one of 1 × 3."""
    layers = {"layers": 3, "layer_pitch": 25}
    stations = [
        station("tray", 380, -130, **{"size_x": 160, "size_y": 60, "rows": 2, "z": -30} | layers | dict(tray)),
        station("output", 380, 120, **{"z": -30} | layers | dict(output)),
    ]
    plate = part("plate", **{"size": (30, 30, 20)} | fields)
    return on_real_arms(project_of(stations, plate, sub("box", "plate", built="output", size_follows_parts=True)))
