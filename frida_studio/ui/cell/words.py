"""What the cell says in words: its hint, its key and its tooltips."""

from __future__ import annotations

from collections.abc import Collection

from frida_studio.geometry.reach import reached_stations
from frida_studio.model import Arm, Obstacle, Project, Station
from frida_studio.model.edits.cell import places
from frida_studio.planning.analysis.cell.reach import Letters, shaded_height
from frida_studio.planning.analysis.cell.reach_map import ReachMap
from frida_studio.planning.words import reach_in_words
from frida_studio.ui.document.document import Document

SECOND_STEP = (
    "2. Lay out the cell\nOnce there are parts, press Arrange. Or choose Tray above and click where it works: "
    "you need a tray for each type of part, a fixture and an output."
)


def key_to(project: Project, letters: Letters, guessed: Collection[str]) -> str:
    """The one-line key to the reach letters, for the foot of the view."""
    if any(station.schematic for station in project.cell.stations):
        return "Schematic positions"
    if not project.has_real_arms:
        return "L, R: arms that reach it"
    if guessed:
        return "Hollow letters: estimated, until the reach is computed"
    if any(len(mark) > 1 for own in letters.values() for mark in own.values()):
        return "L, R: arms that reach it. g: gripper only, c: cups only"
    return f"L, R: arms that reach it. Shade: gripper's reach at z {shaded_height(project):g}, roughly"


def key_to_map(found: ReachMap | None) -> str:
    """What stands before the colours of a reach map. None is a map that is still being computed."""
    if found is None:
        return "Computing where it would work…"
    if not found.works.any():
        return "Estimated: it works nowhere at this height and rotation"
    return "Estimated: it works with its centre in" if found.nodes else "Estimated, for an empty gripper:"


def reach_of(document: Document, station: Station) -> list[str]:
    project = document.project
    if not project.has_real_arms:
        return [reach_in_words([arm for arm in Arm if station.id in reached_stations(project)[arm]]) + "."]
    if document.reach:
        return document.reach.in_full(station.id)
    return [
        "Computing which arms reach it…"
        if document.precomputation.diagnosing.is_busy
        else "It is not known which arms reach it."
    ]


def description(document: Document, id: str) -> str:
    """The tooltip of a station, a home or an obstacle."""
    project, thing = document.project, document.project.cell.things.get(id)
    lines = [thing.name if thing else project.station_name(id), "x {:g}, y {:g} mm".format(*places(project)[id])]
    if isinstance(thing, Obstacle):
        lines.append(f"From {thing.underside:g} to {thing.height:g} mm above the table")
    elif thing:
        lines += [f"{thing.rows} × {thing.columns} pockets"] * (thing.rows * thing.columns > 1)
        lines += [f"{thing.layers} layers, {thing.layer_pitch:g} mm apart"] * (thing.layers > 1)
        lines += reach_of(document, thing)
    held = document.current.contents.get(id, []) if document.current else []
    return "\n".join([*lines, *(f"Holds {name}" for name in held)])
