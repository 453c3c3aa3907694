"""What the project file and the plan file share: versioned, readable JSON with clear complaints."""

from __future__ import annotations

import json
from collections import Counter
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from frida_studio.errors import InputError
from frida_studio.formats.text import read_text

LINE_LENGTH = 120

Model = TypeVar("Model", bound=BaseModel)


def read_json(path: Path, format_name: str, version: int) -> dict[str, Any]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        if len(fields) < len(pairs):
            repeated = Counter(name for name, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{path}: the field '{repeated}' is given twice in one place.")
        return fields

    text = read_text(path)
    try:
        data = json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        cut_off = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file ends too early; it may have been cut off" if cut_off else f"not valid JSON ({error.msg})"
        raise InputError(f"{path}, line {error.lineno}, column {error.colno}: {cause}.") from error
    except RecursionError as error:
        raise InputError(f"{path}: brackets are nested far deeper than in any {format_name} file.") from error
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{path}: a number has thousands of digits.") from error
    found = data.get("format") if isinstance(data, dict) else None
    if found != format_name:
        instead = f"it is '{found[:40]}'" if isinstance(found, str) else "it is missing"
        raise InputError(f"{path}, at format: this is not a {format_name} file ({instead}).")
    written_by = data.get("version")
    if type(written_by) is not int or written_by < 1:
        raise InputError(f"{path}, at version: a whole number from 1 is needed.")
    if written_by > version:
        raise InputError(
            f"{path}: saved by a newer FRIDA Studio (format version {written_by}; this one reads up to {version}). "
            "Update FRIDA Studio to open it."
        )
    return dict(data)


def validated(path: Path, model: type[Model], data: dict[str, Any]) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        place, cause = first_complaint(error)
        raise InputError(f"{path}{f', at {place}' if place else ''}: {cause}.") from error


def first_complaint(error: ValidationError) -> tuple[str, str]:
    """The place, as a path of fields, and the cause."""
    details = error.errors(include_url=False)
    # A mistyped name shows as one unknown and one missing field, and the unknown one is the better clue.
    detail = next((detail for detail in details if detail["type"] == "extra_forbidden"), details[0])
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step[:40]}" for step in detail["loc"]).lstrip(".")
    known = {
        "extra_forbidden": "there is no such field",
        "missing": "this field is missing",
        "string_pattern_mismatch": "an id has up to 64 letters, digits, dots, hyphens and underscores",
        "model_type": "a group of fields in braces is needed",
        "tuple_type": "a list in brackets is needed",
    }
    cause = known.get(detail["type"], detail["msg"].removeprefix("Value error, ").replace("Input ", "the value ", 1))
    if detail["type"] not in known and isinstance(detail["input"], str | int | float):
        cause += f", not {ascii(detail['input'])[:40]}"
    return place, cause


def to_json(data: Any) -> bytes:
    """Indented, with whatever fits on a line kept on one."""
    return (_layout(data, "", 0) + "\n").encode()


def _layout(value: Any, indent: str, taken: int) -> str:
    flat = json.dumps(value, ensure_ascii=False)
    if not isinstance(value, dict | list) or len(indent) + taken + len(flat) <= LINE_LENGTH:
        return flat
    inner = indent + "  "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + _layout(item, inner, 0) for item in value) + f"\n{indent}]"
    if len(value) > 12 and not any(isinstance(item, dict) for item in value.values()):
        return flat  # A row of a table.
    fields = (f"{inner}{json.dumps(key)}: {_layout(item, inner, len(key) + 5)}" for key, item in value.items())
    return "{\n" + ",\n".join(fields) + f"\n{indent}}}"
