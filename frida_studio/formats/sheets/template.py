"""The tables of times to fill in. Measured times are already there; an estimate would read back as measured."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from frida_studio.formats.sheets.grid import Cell, write_sheets
from frida_studio.formats.sheets.times import directories
from frida_studio.geometry.reach import reached_stations
from frida_studio.geometry.travel import measured_ms
from frida_studio.model import OUT_OF_REACH, Arm, Project


def write_template(path: Path, project: Project, separator: str = ",") -> None:
    stations, tasks = directories(project)
    sheets: dict[str, Sequence[Sequence[Cell]]] = {}
    for arm, reached in reached_stations(project).items():
        measured = measured_ms(project, arm)
        shown = (
            reached | {station for move in measured for station in move} | ({arm.home} if project.has_homes else set())
        )
        ids = [station for station in project.positions if station in shown]
        sheets[f"Travel, {arm} arm"] = [
            [f"{arm} arm: from \\ to (s)", *map(stations.label, ids)],
            *(
                [stations.label(origin), *(_seconds(measured.get((origin, target))) for target in ids)]
                for origin in ids
            ),
        ]
    sheets["Tasks"] = [
        ["task", *(f"{arm} (s)" for arm in Arm), *(f"estimate, {arm} (s)" for arm in Arm)],
        *(
            [
                tasks.label(id),
                *(_seconds(times[arm]) for times in (action.measured_ms, action.estimate_ms) for arm in Arm),
            ]
            for id, action in project.assembly.actions.items()
        ),
    ]
    write_sheets(path, sheets, separator)


def _seconds(time_ms: int | None) -> float | None:
    return time_ms if time_ms in (None, OUT_OF_REACH) else time_ms / 1000
