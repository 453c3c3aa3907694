"""Times as people write them in a cell, and the unit that a heading states."""

from __future__ import annotations

import re
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache

from frida_studio.formats.sheets.grid import folded
from frida_studio.model import OUT_OF_REACH
from frida_studio.model.limits import MAX_DURATION_MS


class Unit(StrEnum):
    SECONDS = "s"
    MILLISECONDS = "ms"


_MILLISECONDS = r"ms|msecs?|milliseconds?"
_SECONDS = r"s|secs?|seconds?"
_TIME = re.compile(rf"\+?(-?[0-9.,' ]{{1,24}}?(?:e[+-]?[0-9]{{1,2}})?) ?({_MILLISECONDS}|{_SECONDS})?")
_STATEMENTS = {
    Unit.MILLISECONDS: re.compile(rf"\b(?:{_MILLISECONDS})\b"),
    Unit.SECONDS: re.compile(
        r"\b(?:secs?|seconds)\b|^(?:s|second)$|(?<!\w)[(\[] ?s ?[)\]]"
        r"|\b(?:in|units?|times?|durations?|travel|measured|left|right)[ (\[/:,=]+s\b"
    ),
}


@lru_cache(maxsize=256)
def units_in(text: str) -> frozenset[Unit]:
    """As in "time (s)", "time_ms" or "All times in seconds"; but not the s of "Anna's", "Cell S" or "station(s)"."""
    words = folded(text.replace("_", " "))
    return frozenset(unit for unit, pattern in _STATEMENTS.items() if pattern.search(words))


def time_ms(text: str, unit: Unit | None) -> int | None:
    """None if it takes a unit to tell. Raises `ValueError` with the cause."""
    match = _TIME.fullmatch(folded(text).replace("−", "-").replace("–", "-"))
    if not match or re.search(r"[ '](?![0-9]{3}(?![0-9]))", match[1].strip()):
        raise ValueError(f"'{text[:40]}' is not a time")
    if match[2]:
        unit = Unit.MILLISECONDS if match[2].startswith("m") else Unit.SECONDS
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
        raise ValueError(f"'{text[:40]}' is not a time") from None
    if number == OUT_OF_REACH:
        return OUT_OF_REACH
    if number < 0:
        raise ValueError(f"the time {text} is negative; only -1, for out of reach, may be")
    if unit is None:
        return None
    milliseconds = round(number * (1000 if unit is Unit.SECONDS else 1))
    if milliseconds > MAX_DURATION_MS:
        raise ValueError(
            f"{digits} {unit} is over the limit of {MAX_DURATION_MS // 60_000} minutes; is the unit right?"
        )
    return milliseconds
