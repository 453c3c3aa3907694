"""Rows that the robot did not finish: its log was copied while it ran, or it was stopped as it wrote."""

from __future__ import annotations

import re

from frida_studio.formats.sheets.files.rows import quoted

HEAD = "product,arm,from,to,task,time (s)"
_WHOLE_ROW = re.compile(r"\d+(?:,[^,]*){4},\d+\.\d{3}")


def without_torn_rows(text: str) -> tuple[str, list[str]]:
    """A robot's log without its unfinished rows, and a remark for each. Rows keep their numbers.

    A torn row ends the file, or runs into the head that the next start writes. Its time may have lost digits.
    Any other text than such a log stays as it is.
    """
    lines = text.split("\n")
    if lines[0] != HEAD:
        return text, []
    torn = {at: line.removesuffix(HEAD) for at, line in enumerate(lines) if line.endswith(HEAD) and line[0].isdigit()}
    rows = [line for line in lines[:-1] if line and not line.endswith(HEAD)]
    last = lines[-1].strip()
    ends_well = not last or last.endswith(HEAD) or _WHOLE_ROW.fullmatch(last)
    if not ends_well and rows and all(map(_WHOLE_ROW.fullmatch, rows)):
        torn[len(lines) - 1] = lines[-1]
    for at, start in torn.items():
        lines[at] = lines[at].removeprefix(start)
    return "\n".join(lines), [f"row {at + 1} {quoted(start)}, which is cut off" for at, start in torn.items()]
