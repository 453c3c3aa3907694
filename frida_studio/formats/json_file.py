"""Reading and writing versioned JSON with clear errors, for the project file and the plan file."""

from __future__ import annotations

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from frida_studio.errors import InputError
from frida_studio.formats.text import MAX_FILE_BYTES

LINE_LENGTH = 120
MAX_VALUES = 150_000
MAX_GROUPS = 50_000
MAX_FIELD_NAME = 100
MAX_COMPLAINTS_READ = 1_000

_HALF_CHARACTER = re.compile(r"\\ud(?:[89ab]..(?!\\ud[c-f])|(?<!\\ud[89ab]..\\ud)[c-f]..)", re.IGNORECASE)

Model = TypeVar("Model", bound=BaseModel)


def parse_json(path: Path, text: str, format_name: str, version: int) -> dict[str, Any]:
    def sound_group(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        if len(fields) < len(pairs):
            repeated = Counter(name for name, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{path}: the field '{repeated[:40]}' is given twice in one place.")
        if len(longest := max(fields, key=len, default="")) > MAX_FIELD_NAME:
            raise InputError(f"{path}: the field name '{longest[:40]}…' is over {MAX_FIELD_NAME} characters long.")
        return fields

    if excess := beyond_limits(text):
        raise InputError(f"{path}: the file holds more than the limit of {excess}.")
    try:
        data = json.loads(text, object_pairs_hook=sound_group)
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
    _require_whole_characters(path, text)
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


def beyond_limits(text: str) -> str | None:
    """The limit that a file would pass, if any. Counting marks keeps even the refusal of a huge file quick."""
    if len(text.encode()) > MAX_FILE_BYTES:
        return f"{MAX_FILE_BYTES // 2**20} MB"
    if text.count(",") + text.count("[") > MAX_VALUES:
        return f"{MAX_VALUES:,} values"
    return f"{MAX_GROUPS:,} groups in braces" if text.count("{") > MAX_GROUPS else None


def _require_whole_characters(path: Path, text: str) -> None:
    """Refuse half a surrogate pair, which JSON can spell but which could never be saved or shown."""
    if half := _HALF_CHARACTER.search(text.replace("\\\\", "  ")):
        line = text.count("\n", 0, half.start()) + 1
        raise InputError(f"{path}, line {line}: {half[0]} is only half of a character.")


def validated(path: Path, model: type[Model], data: dict[str, Any]) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        place, cause = first_complaint(error)
        raise InputError(f"{path}{f', at {place}' if place else ''}: {cause}.") from error


def first_complaint(error: ValidationError) -> tuple[str, str]:
    """The most telling validation error: its place, as a path of fields, and its cause."""
    details = _details(error)
    # A mistyped name shows as one unknown and one missing field, and the unknown one is the better clue.
    detail = next((detail for detail in details if detail["type"] == "extra_forbidden"), details[0])
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step[:40]}" for step in detail["loc"]).lstrip(".")
    known = {
        "extra_forbidden": "there is no such field",
        "missing": "this field is missing",
        "string_pattern_mismatch": "an id has up to 64 letters, digits, dots, hyphens and underscores",
        "model_type": "a group of fields in braces is needed",
        "dict_type": "a group of fields in braces is needed",
        "tuple_type": "a list in brackets is needed",
    }
    cause = known.get(detail["type"], detail["msg"].removeprefix("Value error, ").replace("Input ", "the value ", 1))
    cause = re.sub(r"^(?:String|Tuple) should", "it should", cause).replace(" after validation", "")
    if detail["type"] not in known and isinstance(detail.get("input"), str | int | float):
        cause += f", not {ascii(detail['input'])[:40]}"
    return place, cause


def _details(error: ValidationError) -> list[Any]:
    """The details of a validation error. Of very many only the first, as converting all would take seconds."""
    if error.error_count() <= MAX_COMPLAINTS_READ:
        return error.errors(include_url=False)
    listed = error.json(include_url=False, include_context=False, include_input=False)
    return [json.JSONDecoder().raw_decode(listed, 1)[0]]


def to_json(data: Any) -> bytes:
    """Data as indented JSON, with whatever fits on a line kept on one."""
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
