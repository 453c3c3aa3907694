"""The report: one self-contained HTML page with the chart, findings, cell, assembly, sequences and positions."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from frida_studio.assets import RESOURCES
from frida_studio.formats import colours
from frida_studio.formats.atomic import write_file
from frida_studio.formats.exportable import exportable
from frida_studio.formats.project_file import Reference
from frida_studio.formats.symbols import strokes
from frida_studio.formats.table_drawing import figure, table_drawing
from frida_studio.model import Arm, Project
from frida_studio.planning import Plan
from frida_studio.planning.analysis.cell.reach import letters_of, shaded_height, shades_of
from frida_studio.planning.analysis.findings import findings
from frida_studio.planning.analysis.gantt.bars import (
    BarKind,
    arm_lane,
    bars,
    lanes_of,
    neighbours,
    products_of,
    time_span,
)
from frida_studio.planning.analysis.gantt.captions import captions
from frida_studio.planning.analysis.in_work import in_work_words, product_name
from frida_studio.planning.analysis.quality import verdict
from frida_studio.planning.analysis.summary import Analysis, compared, compared_as_kept, time_sources
from frida_studio.planning.compiling.workload import action_names
from frida_studio.planning.explaining.real_reach import cell_reach
from frida_studio.planning.playback.real_arms import gap_in_words, least_distance
from frida_studio.planning.timeline import Activity, station_name, task_name
from frida_studio.planning.words import seconds

CHART_WIDTH, LANE_HEIGHT = 1100, 38
LETTER_WIDTH = 5.8
"""The estimated width of a caption's letter. The reader's browser chooses the font."""


def write_report(path: Path, project: Project, plan: Plan, reference: Reference | None = None) -> None:
    """Write a plan's HTML report. `reference` must be timed for the project as it is."""
    from jinja2 import Environment, FileSystemLoader, StrictUndefined  # The window starts without it.

    analysis = exportable(project, plan)
    environment = Environment(
        loader=FileSystemLoader(RESOURCES / "templates" / "report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "seconds": seconds,
        "ink": colours.ink_on,
        "fitted": _fitted,
        "figure": figure,
        "node": project.assembly.nodes.get,
    }
    page = environment.get_template("page.html.j2").render(
        project=project,
        plan=plan,
        analysis=analysis,
        verdict=" ".join([*in_work_words(analysis.problem, plan), verdict(plan)]),
        time_sources=time_sources(project, analysis),
        distance=(gap := least_distance(analysis)) and gap_in_words(gap),
        comparison=reference and compared(reference.plan, plan, f"the reference, “{reference.label}”"),
        as_kept=reference and compared_as_kept(reference.as_kept or reference.plan, plan),
        findings=findings(analysis),
        arms=list(Arm),
        activities=[Activity.WORKING, Activity.TRAVELLING, Activity.WAITING],
        routes={
            arm: [
                (visit, task_name(analysis.problem, visit), station_name(analysis.problem, visit))
                for visit in plan.arms[arm]
            ]
            for arm in Arm
        },
        shades=shades_of(project),
        shaded_height=shaded_height(project),
        letters=letters_of(project),
        reach=_reach(project),
        drawing=table_drawing(project),
        colours=colours,
        strokes=strokes,
        task_names=action_names(project),
        chart=_chart(analysis),
    )
    write_file(path, page.encode())


def _reach(project: Project) -> list[tuple[str, str]]:
    """Each station's name, with which real arm reaches it or why not. Empty for the top view."""
    reach = cell_reach(project)
    return [(each.name, " ".join(reach.in_full(each.id))) for each in project.cell.stations] if reach else []


def _fitted(text: str, letters: float) -> str:
    """As much of the text as there is room for."""
    room = int(letters)
    return text if len(text) <= room else f"{text[: room - 1]}…" if room >= 4 else ""


def _chart(analysis: Analysis) -> dict[str, Any]:
    all_bars = bars(analysis)
    begin_ms, end_ms = time_span(analysis, all_bars)
    rough_s = (end_ms - begin_ms) / 12_000
    power = 10 ** math.floor(math.log10(rough_s))
    step_ms = max(1, round(1000 * next(step * power for step in (1, 2, 5, 10) if step * power >= rough_s)))
    scale = CHART_WIDTH / (end_ms - begin_ms)
    beside = captions(all_bars, lambda ms: (ms - begin_ms) * scale, CHART_WIDTH, lambda text: LETTER_WIDTH * len(text))
    return {
        "captions": beside,
        "slim_lanes": [arm_lane(arm) for arm in Arm if beside],
        "bars": all_bars,
        "neighbours": list(neighbours(analysis, all_bars, begin_ms, end_ms)),
        "lanes": lanes_of(all_bars),
        "kinds": [kind for kind in BarKind if any(bar.kind is kind for bar in all_bars)],
        "products": {number: product_name(number) for number in products_of(all_bars)},
        "begin_ms": begin_ms,
        "scale": scale,
        "ticks": range(math.ceil(begin_ms / step_ms) * step_ms, end_ms + 1, step_ms),
        "width": CHART_WIDTH,
        "lane_height": LANE_HEIGHT,
    }
