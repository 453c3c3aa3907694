"""Times as people write them in a cell."""

from __future__ import annotations

import re
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache

from frida_studio.formats.sheets.files.pages import HOURS_AND_MINUTES
from frida_studio.formats.sheets.files.rows import folded, quoted
from frida_studio.model import OUT_OF_REACH
from frida_studio.model.limits import MAX_DURATION_MS


class Unit(StrEnum):
    SECONDS = "s"
    MILLISECONDS = "ms"
    MINUTES = "min"


UNIT_WORDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek"), Unit.SECONDS),
    **dict.fromkeys(("ms", "msec", "msecs", "millis", "millisecond", "milliseconds"), Unit.MILLISECONDS),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), Unit.MINUTES),
}
_MILLISECONDS_IN = {Unit.SECONDS: 1000, Unit.MILLISECONDS: 1, Unit.MINUTES: 60_000}
_TIME = re.compile(rf"\+?(-?[0-9.,' ]{{1,24}}?(?:e[+-]?[0-9]{{1,2}})?) ?(?:({'|'.join(UNIT_WORDS)})\.?)?")
_CLOCK = re.compile(r"(?:([0-9]{1,4}):)?([0-5]?[0-9]):([0-5][0-9](?:[.,][0-9]{1,9})?)")
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{2,4}|\d\d?[-. ]+[A-Z][a-z]{2}$")
_NOTHING = re.compile(r"[-–—−_/.?x×]{0,3}|n/?a|n\.a\.?|#n/a|tbd|none|not measured")


@lru_cache(maxsize=4096)
def is_blank(text: str) -> bool:
    """Whether a cell is empty, or holds a dash or the like that stands for nothing."""
    return not text or bool(_NOTHING.fullmatch(folded(text)))


@lru_cache(maxsize=4096)
def looks_like_time(text: str) -> bool:
    plain = _with_plain_minus(text)
    return bool(re.search(r"\d", plain) and (_TIME.fullmatch(plain) or _CLOCK.fullmatch(plain)) and not is_moment(text))


def _with_plain_minus(text: str) -> str:
    return folded(text).replace("−", "-").replace("–", "-")


def is_moment(text: str) -> bool:
    """Whether a cell holds a date or a time of day."""
    return bool(_DATE.match(text) or re.match(r"(?:0?[1-9]|[12]\d):\d\d(?::\d\d| \()", text))


def has_own_unit(text: str) -> bool:
    return ":" in text or text.rstrip(".")[-1:].isalpha()


@lru_cache(maxsize=4096)
def time_ms(text: str, unit: Unit | None) -> int | None:
    """A cell's time in milliseconds, or None if its unit is not known. Raises `ValueError` with the cause."""
    plain = _with_plain_minus(text)
    if clock := _CLOCK.fullmatch(plain):
        hours, minutes, seconds = (Decimal((part or "0").replace(",", ".")) for part in clock.groups())
        return _within_limit(((hours * 60 + minutes) * 60 + seconds) * 1000, text, "is it a time of day?")
    match = _TIME.fullmatch(plain)
    if not match or re.search(r"[ '](?![0-9]{3}(?![0-9]))", match[1].strip()):
        raise ValueError(_why_no_time(text))
    if match[2]:
        unit = UNIT_WORDS[match[2]]
    digits = match[1].replace(" ", "").replace("'", "")
    if unit is Unit.MILLISECONDS and re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", digits):
        whole = re.sub("[.,]", "", digits)
        raise ValueError(
            f"'{text}' could be {whole} ms or about {digits[:-4]} ms: write it without a thousands separator"
        )
    if "," in digits and "." in digits:
        digits = digits.replace(min(",.", key=digits.index), "")
    try:
        number = Decimal(digits.replace(",", "."))
    except ArithmeticError:
        raise ValueError(_why_no_time(text)) from None
    if number == OUT_OF_REACH:
        return OUT_OF_REACH
    if number < 0:
        raise ValueError(f"the time {text} is negative; only -1, for out of reach, may be")
    if unit is None:
        return None
    return _within_limit(number * _MILLISECONDS_IN[unit], f"{digits} {unit}", "is the unit right?")


def _within_limit(milliseconds: Decimal, shown: str, question: str) -> int:
    if milliseconds > MAX_DURATION_MS:
        raise ValueError(f"{shown} is over the limit of {MAX_DURATION_MS // 60_000} minutes; {question}")
    return round(milliseconds)


def _why_no_time(text: str) -> str:
    if text.endswith(HOURS_AND_MINUTES):
        return f"{quoted(text)} is stored as hours and minutes: write the time as a number, or as 0:00:03"
    if _DATE.match(text):
        return f"{quoted(text)} is a date, which a spreadsheet may make of a time such as 3.2: format it as a number"
    if text.startswith("="):
        return f"the formula {quoted(text)} has no result yet: open the file in a spreadsheet and save it"
    return f"{quoted(text)} is not a time"
