"""The traces of a decimal comma in a file that is separated by commas: "2,9" has become two cells."""

from __future__ import annotations

import re

from frida_studio.formats.sheets.files.rows import Row, quoted
from frida_studio.formats.sheets.tables.table import Heading, Table
from frida_studio.formats.sheets.wording.headings import ColumnRole, role_of
from frida_studio.formats.sheets.wording.quantities import looks_like_time


def require_headed(table: Table, heading: Heading) -> None:
    if not heading.parts:
        for row in table.body:
            if looks_like_time(cell := row[heading.column]):
                hint = "Has a decimal comma split a time?" if cell.isdigit() else "Give it one, such as 'note'."
                row.fail(f"{quoted(cell)} stands in column {heading.column + 1}, which has no heading. {hint}")


def require_no_split_times(table: Table, row: Row, timed: list[int], separator: str) -> None:
    """Refuse a time that its decimal comma may have split, with the second half under the remarks or past the head."""
    if separator != "," or any("." in row[column] for column in timed):
        return
    is_too_long = len(row.cells) > max(len(each.cells) for each in (table.header, table.lower or table.header))
    for column in timed:
        if re.fullmatch(r"\d\d?,\d{1,3}", f"{row[column]},{row[column + 1]}") and (
            is_too_long or role_of(table.header[column + 1]) is ColumnRole.NOTE
        ):
            row.fail(
                f"'{row[column]},{row[column + 1]}' may be one time that its decimal comma has split. Write it with a "
                f"point; or write {row[column]}.0 if these are two cells.",
                column,
            )
