"""Labels beside the bars, for a chart whose tasks are too narrow to hold their own."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from frida_studio.planning.analysis.gantt.bars import Bar, BarKind

Measure = Callable[[str], float]
"""A function that gives the width of a text."""

SAID_BY_COLOUR = (BarKind.PICK, BarKind.PHOTO, BarKind.PLACE, BarKind.CHANGE)
TASKS = (*SAID_BY_COLOUR, BarKind.PROCESS, BarKind.FIXTURE_STEP, BarKind.HOLD)
ENOUGH_LABELLED = 0.7
GAP = 5


@dataclass(frozen=True)
class Caption:
    bar: Bar
    text: str
    x: float
    is_above: bool


def short_label(bar: Bar) -> str:
    """A task's label in short: the part's name if the bar's colour shows the action, and otherwise the verb."""
    verb, _, rest = " ".join(bar.label.split()).partition(" ")
    return rest if bar.kind in SAID_BY_COLOUR else verb


def captions(all_bars: Iterable[Bar], x_of: Callable[[int], float], width: float, measure: Measure) -> list[Caption]:
    """Labels for the tasks between x 0 and `width`, by turns above and below. Empty if most bars can hold their own."""
    tasks = [bar for bar in all_bars if bar.kind in TASKS and x_of(bar.end_ms) > 0 and x_of(bar.begin_ms) < width]
    roomy = sum(measure(short_label(bar)) + 2 <= x_of(bar.end_ms) - x_of(bar.begin_ms) for bar in tasks)
    if roomy >= ENOUGH_LABELLED * len(tasks):
        return []
    found = []
    for lane in dict.fromkeys(bar.lane for bar in tasks):
        run = sorted((bar for bar in tasks if bar.lane == lane), key=lambda bar: bar.begin_ms)
        xs = [*(max(0, x_of(bar.begin_ms)) for bar in run), width + GAP, width + GAP]
        for number, bar in enumerate(run):
            room = xs[number + 2] - xs[number] - GAP
            if text := next((text for text in _ever_shorter(bar) if measure(text) <= room), ""):
                found.append(Caption(bar, text, xs[number], number % 2 == 0))
    return found


def _ever_shorter(bar: Bar) -> Iterator[str]:
    """Ever shorter forms of a label, which all keep the copy's number: "Lid screw #2", "Lid scr… 2", "LS2"."""
    yield " ".join(bar.label.split())
    yield (label := short_label(bar))
    numbered = re.fullmatch(r"(.+) #?(\d+)", label)
    name, number = numbered.groups() if numbered else (label, "")
    for letters in range(min(len(name) - 2, 24), 2, -1):
        yield f"{name[:letters].rstrip()}…{number}"
    yield "".join(word[0] for word in name.split()[:3]).upper() + number
