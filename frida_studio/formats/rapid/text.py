"""Users' text as RAPID names, strings and comments, in pure ASCII, and numbers as RAPID literals."""

from __future__ import annotations

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

MAX_NAME = 32
MAX_STRING = 80
TAG_LENGTH = 4

Key = TypeVar("Key", bound=Hashable)

_SPELLINGS = str.maketrans(
    {"ß": "ss", "ø": "o", "Ø": "O", "æ": "ae", "Æ": "Ae", "ł": "l", "Ł": "L", "–": "-", "’": "'"}
)


def plain(text: str) -> str:
    """One line of printable ASCII: accents are dropped, and any other character shows as its code point."""
    letters = unicodedata.normalize("NFKD", " ".join(text.split()).translate(_SPELLINGS))
    return "".join(
        char if " " <= char <= "~" else f"U{ord(char):04X}" for char in letters if not unicodedata.combining(char)
    )


def comment(text: str) -> str:
    return plain(text)[:110]


def string(text: str) -> str:
    """A RAPID string literal. Inner quotes become apostrophes and backslashes slashes, which any parser takes."""
    return '"' + plain(text).replace('"', "'").replace("\\", "/")[:MAX_STRING] + '"'


def number(value: float) -> str:
    return figures([value], 3)


def figures(values: Iterable[float], decimals: int) -> str:
    """Numbers separated by commas, without trailing zeros and without the sign of a zero."""
    return ",".join(f"{round(value, decimals) + 0:.{decimals}f}".rstrip("0").rstrip(".") for value in values)


def pose_literal(shift: Iterable[float], turn: Iterable[float]) -> str:
    """A position and a quaternion as a RAPID `pose`, without the outer brackets."""
    return f"[{figures(shift, 3)}],[{figures(turn, 7)}]"


def unique_names(wanted: Mapping[Key, tuple[str, ...]]) -> dict[Key, str]:
    """RAPID names, each from a prefix and some words. One that is cut short or not unique ends in a hash of its key.

    A name so depends on what it stands for and not on its order, and a point taught under it stays that point.
    """
    full = {key: "_".join(filter(None, map(_word, words))) for key, words in wanted.items()}
    uses = Counter(name.lower() for name in full.values())
    names = {key: name for key, name in full.items() if len(name) <= MAX_NAME and uses[name.lower()] == 1}
    taken = {name.lower() for name in names.values()}
    for key in (key for key in full if key not in names):
        digest = hashlib.sha256(repr(key).encode()).hexdigest()
        tagged = (
            f"{full[key][: MAX_NAME - length - 1].rstrip('_')}_{digest[:length]}" for length in range(TAG_LENGTH, 20)
        )
        names[key] = next(name for name in tagged if name.lower() not in taken)
        taken.add(names[key].lower())
    return names


def _word(text: str) -> str:
    return "".join(
        piece[:1].upper() + piece[1:] if index else piece
        for index, piece in enumerate(re.findall("[A-Za-z0-9]+", plain(text)))
    )
