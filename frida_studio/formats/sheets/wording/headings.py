"""What a column holds, by its heading."""

from __future__ import annotations

import re
from difflib import get_close_matches
from enum import StrEnum
from functools import lru_cache

from frida_studio.formats.sheets.wording.phrases import (
    ARM_WORDS,
    NOTE_WORDS,
    PLAIN_WORDS,
    TIME_WORDS,
    arms_named,
    plain,
    units_in,
    word_set,
    words_in,
)
from frida_studio.formats.sheets.wording.quantities import UNIT_WORDS
from frida_studio.model import Arm


class ColumnRole(StrEnum):
    ARM = "arm"
    FROM = "from"
    TO = "to"
    TASK = "task"
    STATION = "station"
    UNIT = "unit"
    STEP = "step"
    NUMBER = "no"
    """Numbers that may or may not be an order."""
    PRODUCT = "product"
    """A log's counter."""
    TIME = "time"
    AVERAGE = "mean"
    NOTE = "note"
    EXTRA = "extra"
    """A known kind of column that the import does not use."""
    UNKNOWN = "unknown"


_NAMES = {
    ColumnRole.ARM: "arm, arms, which arm, robot arm, side, hand, robot, rapid task, mech unit, mechanical unit",
    ColumnRole.FROM: "from, from station, station from, origin, source, start station, move from, from position",
    ColumnRole.TO: "to, to station, station to, destination, target, end station, target station, move to, to position",
    ColumnRole.TASK: "task, tasks, operation, action, activity, job",
    ColumnRole.STATION: "station, stations, at, at station, where, location, place",
    ColumnRole.UNIT: "unit, units, time unit",
    ColumnRole.STEP: "step, steps, step no, step nr, step number, order, order no, seq, seq no, sequence, sequence no",
    ColumnRole.NUMBER: "no, nr, number, index, pos, position",
    ColumnRole.PRODUCT: "product, product no, product number, cycle, cycle no, run, trial, repeat, repetition, sample",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split(", ")}
_AVERAGES = word_set("mean average avg median")
_RUNS = word_set("run trial try sample repeat test take t")
SUMMARY_WORDS = _AVERAGES | word_set(
    "total totals subtotal sum sums summa summe gesamt grand overall min max minimum maximum count std stdev stddev sd"
)
_CIRCUMSTANCES = word_set(
    "estimate estimated estimates planned budget difference diff delta deviation spread range variance tolerance n "
    "samples runs by operator author date day shift speed velocity acceleration payload temperature version revision "
    "status checked"
)
_OTHER_FIGURES = word_set(
    "est plan old previous before nominal error who when stamp timestamp clock distance dist length weight mass load "
    "quantity qty id part rev ok source arrive start end wait waiting cumulative ratio percent mm kg"
)
_EXTRAS = (SUMMARY_WORDS - _AVERAGES) | _CIRCUMSTANCES | _OTHER_FIGURES
_USUAL = ("left", "right", "time", "duration", "arm", "from", "task", "station", "step", "unit")


@lru_cache(maxsize=4096)
def role_of(title: str) -> ColumnRole:
    words = words_in(title)
    if title.strip() == "#":
        return ColumnRole.NUMBER
    if role := _named_role(title):
        return role
    if NOTE_WORDS & set(words) or words in (["description"], ["info"]):
        return ColumnRole.NOTE
    bare = set(words) - {"min"} if "min" in units_in(title) else set(words)
    if bare & (_EXTRAS - {"by"} if units_in(title) else _EXTRAS) or re.search(r"%|\bh+:mm\b|m/s", plain(title)):
        return ColumnRole.EXTRA
    if (
        misspelt(title)
        or re.search(r"\b(?<!left )(?<!right )(?:arm|robot) ?\d", plain(title))
        or not _is_time(title, bare)
    ):
        return ColumnRole.UNKNOWN
    return ColumnRole.AVERAGE if bare & _AVERAGES else ColumnRole.TIME


def _named_role(title: str) -> ColumnRole | None:
    """The role that a heading names, ignoring brackets, as in "arm (L/R)", and an arm, as in "left task"."""
    words = words_in(re.sub(r"[(\[].*", "", title))
    if re.search(r"\d", title) and set(words) <= _RUNS:
        return None
    if len(words) > 1 and words[-1] in ("name", "names", "id", "used"):
        words = words[:-1]
    role = _ROLES.get(" ".join(words))
    if role is None and set(words) & set(Arm):
        role = _ROLES.get(" ".join(word for word in words if word not in ("left", "right", "arm")))
        role = role if role in (ColumnRole.TASK, ColumnRole.STATION, ColumnRole.STEP) else None
    return None if role is not ColumnRole.UNIT and units_in(title) else role


def _is_time(title: str, words: set[str]) -> bool:
    known = PLAIN_WORDS | ARM_WORDS.keys() | _AVERAGES | _RUNS | {"both", "and", "actual", "value"}
    telling = TIME_WORDS | ARM_WORDS.keys() | _AVERAGES | {"both"}
    if words and words <= known:
        return bool(words & (telling | _RUNS) or units_in(title))
    if units_in(title):
        return bool(words & (telling - {"l", "r"}))
    in_brackets = set(words_in(" ".join(re.findall(r"[(\[](.*?)[)\]]", title))))
    is_on_times = words & TIME_WORDS or words - known <= {"gripper", "cup", "cups", "suction", "hand"}
    return bool(words and is_on_times) and words_in(title)[0] in TIME_WORDS | set(Arm) and in_brackets <= known


def is_certainly_time(title: str) -> bool:
    """Whether a heading surely heads times, unlike "measured with", which only begins as such a heading does."""
    return bool(units_in(title) or arms_named(title) or set(words_in(title)) <= {"time", "duration"})


def arms_in(title: str) -> tuple[Arm, ...]:
    """The arms that a column's heading names."""
    return arms_named(" ".join(word for word in words_in(title) if word in ARM_WORDS or word == "both"))


def misspelt(title: str) -> str | None:
    """The usual heading that one of its words narrowly misses."""
    for word in words_in(title):
        if word not in PLAIN_WORDS and word not in UNIT_WORDS and word not in _USUAL and word not in _EXTRAS:
            for usual in _USUAL:
                if sorted(word) == sorted(usual) or (len(word) > 2 and get_close_matches(word, [usual], cutoff=0.75)):
                    return usual
    return None


def spelling_hint(title: str) -> str:
    return f" The nearest heading is '{usual}'." if (usual := misspelt(title)) else ""


def is_known(title: str) -> bool:
    """Whether all of a heading is understood, and not only a word such as the "ID" of "Roboter ID"."""
    role = role_of(title)
    if role in (ColumnRole.EXTRA, ColumnRole.TIME, ColumnRole.AVERAGE):
        return set(words_in(title)) <= PLAIN_WORDS | ARM_WORDS.keys() | _EXTRAS | _AVERAGES | _RUNS | {"both"}
    return role is not ColumnRole.UNKNOWN


def labels_an_aside(text: str) -> bool:
    """Whether a row's first cell marks it as a remark or a summary, as "Total" or "Measured by" does."""
    words = words_in(text)
    is_figure = {"period", "takt", "hour", "throughput"} & set(words) or words[:2] == ["cycle", "time"]
    return bool(text.startswith(("#", "*", "//")) or is_figure) or bool(
        words and (words[0] in NOTE_WORDS or {words[0], words[-1]} & (SUMMARY_WORDS | _CIRCUMSTANCES))
    )
