"""Figures and lists as they read in a sentence."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from frida_studio.model import Tool

WITH_TOOL = {Tool.GRIPPER: "with the gripper", Tool.SUCTION: "with a cup"}


def seconds(time_ms: float) -> str:
    """A time as text in seconds, exact to the millisecond and with no more decimals than that takes."""
    digits = f"{time_ms / 1000:.3f}".rstrip("0")
    return f"{digits}0 s" if digits.endswith(".") else f"{digits} s"


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int = 5) -> str:
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def nearest(word: str, known: Iterable[str]) -> str:
    """A hint to follow the report of an unknown name."""
    folded = {name.casefold(): name for name in known}
    matches = get_close_matches(word.casefold()[:200], folded, n=1, cutoff=0)
    return f" The nearest match is '{folded[matches[0]]}'." if matches else ""


def reach_in_words(arms: Sequence[str]) -> str:
    return ("Out of reach of both arms", f"Reached by the {''.join(arms)} arm only", "Reached by both arms")[len(arms)]
