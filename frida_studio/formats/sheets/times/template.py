"""The tables of times to fill in. Measured times are already there; an estimate would read back as measured."""

from __future__ import annotations

from itertools import product
from pathlib import Path

from frida_studio.formats.sheets.files.grid import CellValue, Sheets, write_sheets
from frida_studio.formats.sheets.times.reader import directories
from frida_studio.geometry.travel import measured_ms
from frida_studio.model import OUT_OF_REACH, Arm, Project
from frida_studio.model.edits.building import never_done
from frida_studio.planning.analysis.cell.estimates import MoveEstimates, move_estimates
from frida_studio.planning.analysis.cell.reach import letters_of, listed_stations
from frida_studio.planning.explaining.diagnosis import project_faults
from frida_studio.watch import Watch, unwatched


def write_template(path: Path, project: Project, separator: str = ",", watch: Watch = unwatched) -> None:
    write_sheets(path, template_sheets(project, watch), separator)


def template_sheets(project: Project, watch: Watch = unwatched) -> Sheets:
    tasks, sheets = directories(project)[1], Sheets()
    is_estimated = project.has_real_arms and not project_faults(project, watch)
    estimates = move_estimates(project, watch) if is_estimated else None
    for arm, reached in letters_of(project, watch).items():
        ids = listed_stations(project, arm, reached)
        sheets[f"Travel, {arm} arm"] = (
            _moves(project, arm, ids, estimates[arm]) if estimates else _matrix(project, arm, ids)
        )
    spared = never_done(project.assembly)
    sheets["Tasks"] = [
        ["task", *(f"{arm} (s)" for arm in Arm), *(f"estimate, {arm} (s)" for arm in Arm)],
        *(
            [
                tasks.label(id),
                *(_seconds(times[arm]) for times in (action.measured_ms, action.estimate_ms) for arm in Arm),
            ]
            for id, action in project.assembly.actions.items()
            if id not in spared
        ),
    ]
    return sheets


def _matrix(project: Project, arm: Arm, ids: list[str]) -> list[list[CellValue]]:
    stations, measured = directories(project)[0], measured_ms(project, arm)
    return [
        [f"{arm} arm: from \\ to (s)", *map(stations.label, ids)],
        *([stations.label(origin), *(_seconds(measured.get((origin, target))) for target in ids)] for origin in ids),
    ]


def _moves(project: Project, arm: Arm, ids: list[str], estimates: MoveEstimates) -> list[list[CellValue]]:
    """A table with a row for each move, and the real arm's estimate: that for the gripper, where it is used."""
    stations, measured = directories(project)[0], measured_ms(project, arm)
    rows: list[list[CellValue]] = [["arm", "from", "to", "time (s)", "estimate (s)"]]
    for move in product(ids, ids):
        estimate_ms = next((each.time_ms for each in estimates.get(move, ())), None)
        rows.append([arm.value, *map(stations.label, move), _seconds(measured.get(move)), _seconds(estimate_ms)])
    return rows


def _seconds(time_ms: int | None) -> float | None:
    return time_ms if time_ms in (None, OUT_OF_REACH) else time_ms / 1000
