"""Plans, findings and complaints on a terminal. Users' text is never read as markup or as control codes."""

from __future__ import annotations

import errno
import os
import re
import sys
from collections.abc import Iterable, Sequence
from typing import TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from frida_studio.errors import InputError
from frida_studio.formats.project_file import Reference
from frida_studio.model import Arm, Project
from frida_studio.planning import Visit
from frida_studio.planning.analysis.findings import findings
from frida_studio.planning.analysis.in_work import in_work_words, product_name, product_number
from frida_studio.planning.analysis.quality import SearchRecord, verdict
from frida_studio.planning.analysis.summary import Analysis, compared, compared_as_kept, time_sources
from frida_studio.planning.playback.real_arms import gap_in_words, least_distance
from frida_studio.planning.timeline import Activity, station_name, task_name
from frida_studio.planning.words import seconds

MAX_ROWS_FITTED = 400
"""Longer tables are not fitted to the terminal's width, which takes half a millisecond a row."""


def _harmless(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def _write(stream: TextIO, lines: Iterable[str]) -> None:
    """Print lines. A closed pipe, as with `head`, changes neither what the command saves nor its exit status."""
    try:
        print(*map(_harmless, lines), sep="\n", file=stream, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        has_left = isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)
        if stream is sys.stdout and not has_left:
            raise InputError(f"The standard output cannot be written: {error.strerror}.") from error


def say(*lines: str) -> None:
    _write(sys.stdout, lines)


def complain(*lines: str) -> None:
    _write(sys.stderr, lines)


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a table. A column whose title ends in a unit holds numbers, and is aligned right."""
    rows = list(rows)
    if len(rows) > MAX_ROWS_FITTED:
        say(title, *_unfitted(columns, rows), "")
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column in columns:
        table.add_column(Text(column), justify="right" if column.endswith(")") else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(_harmless(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 160)
    lines = ("".join(segment.text for segment in line).rstrip() for line in console.render_lines(table, pad=False))
    say(title, *lines, "")


def _unfitted(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """The lines of a table in which each column is as wide as its longest cell."""
    widths = [max(cell_len(cell) for cell in cells) for cells in zip(columns, *rows, strict=True)]

    def padded(cell: str, width: int, column: str) -> str:
        padding = " " * (width - cell_len(cell))
        return padding + cell if column.endswith(")") else cell + padding

    head, *body = ("   ".join(map(padded, row, widths, columns)).rstrip() for row in (columns, *rows))
    return [head, "-" * (sum(widths) + 3 * (len(widths) - 1)), *body]


def _of_product(analysis: Analysis, visit: Visit) -> str:
    number = product_number(analysis.problem, analysis.plan, visit)
    return f" [{product_name(number).lower()}]" if number is not None and analysis.plan.max_stage else ""


def print_plan(
    project: Project, analysis: Analysis, reference: Reference | None, record: SearchRecord | None = None
) -> None:
    problem, plan = analysis.problem, analysis.plan
    for arm in Arm:
        spent = ", ".join(f"{activity} {seconds(analysis.spent_ms(arm, activity))}" for activity in Activity)
        waited = {
            wait.visit: wait.text.removeprefix(f"{arm} ") for wait in analysis.waits if wait.arm is arm and wait.causes
        }
        rows = (
            [
                f"{visit.start_ms / 1000:.2f}",
                f"{visit.end_ms / 1000:.2f}",
                task_name(problem, visit) + _of_product(analysis, visit),
                station_name(problem, visit),
                waited.get(visit, ""),
            ]
            for visit in plan.arms[arm]
        )
        print_table(f"{arm.capitalize()} arm: {spent}", ["Start (s)", "End (s)", "Task", "Station", "Before it"], rows)
    say(*(f"- {finding.text}" for finding in findings(analysis)), "")
    say(
        f"{plan.objective.time_name.capitalize()} {seconds(plan.period_ms)} "
        f"({analysis.products_per_hour:.1f} products per hour), "
        f"travel {seconds(plan.travel_ms)}, objective {plan.objective}.",
        *in_work_words(problem, plan),
        verdict(plan, record),
        time_sources(project, analysis),
    )
    if gap := least_distance(analysis):
        say(gap_in_words(gap))
    if reference:
        say(f"This is {compared(reference.plan, plan, f'the reference, {reference.label!r}')}.")
        if as_kept := compared_as_kept(reference.as_kept or reference.plan, plan):
            say(as_kept)
