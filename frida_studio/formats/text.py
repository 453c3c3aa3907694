"""The one place where a user's file becomes text."""

from __future__ import annotations

import codecs
from collections.abc import Iterable
from pathlib import Path

from charset_normalizer import from_bytes

from frida_studio.errors import InputError
from frida_studio.formats.locks import cause_of

MAX_FILE_BYTES = 16 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = (
    *(f"windows-{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257)),
    *("gb18030", "cp932", "cp949", "cp950", "cp874", "cp850", "cp852", "cp866", "mac-roman"),
)
"""The code pages in which spreadsheets save CSV around the world: for Windows, MS-DOS and the Macintosh."""
_SAMPLE_BYTES = 200_000


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder, not a file.")
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {cause_of(error, path)}.") from error
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path}: the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")
    return data


def read_text(path: Path) -> str:
    """A file's text, from UTF-8, UTF-16 or UTF-32, or else Windows-1252. Lines come back ending in LF."""
    return read_text_and_note(path)[0]


def read_text_and_note(path: Path) -> tuple[str, str]:
    """A file's text, and a note that says which encoding was taken. The note is empty for UTF-8."""
    data = read_bytes(path)
    encoding = _encoding(data)
    note = f"{path}: this file is not UTF-8, and was read as {encoding.upper().replace('WINDOWS', 'Windows')}."
    if encoding == "windows-1252":
        note += " That is a guess: if names show wrong letters, save it as UTF-8 in the editor that wrote it."
    return decoded(path, data, encoding), "" if encoding.startswith("utf-8") else note


def glance_at(path: Path) -> str:
    """Any file's content as text, with errors replaced. Empty if it is no ordinary file, or cannot be read."""
    try:
        if not path.is_file():
            return ""
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES)
    except OSError:
        return ""
    return data.decode(_encoding(data), errors="replace").lstrip("\ufeff")


def encoding_of(path: Path, data: bytes, names: Iterable[str]) -> str:
    """The encoding that `read_text` would take, unless another code page shows more of the expected names."""
    usual = _encoding(data)
    wanted = {name.casefold() for name in names if not name.isascii()}
    if usual not in ("utf-8", "windows-1252") or data.isascii() or not wanted:
        return usual
    sample = b"\n".join(dict.fromkeys(line for line in data.splitlines() if not line.isascii()))[:_SAMPLE_BYTES]
    shown = {}
    for encoding in (usual, *_CODE_PAGES):
        text = sample.decode(encoding, errors="replace").casefold()
        shown[encoding] = frozenset(name for name in wanted if name in text)
    best = max(shown, key=lambda encoding: len(shown[encoding]))
    if shown[usual] and usual == "utf-8":
        return usual
    if any(len(found) == len(shown[best]) and found != shown[best] for found in shown.values()):
        raise InputError(f"{path}: its names read differently in different code pages. Save it as UTF-8.")
    return best


def decoded(path: Path, data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, errors="ignore").count("\n") + 1
        raise InputError(
            f"{path}, byte {error.start + 1}: this is not {encoding.upper()} text, in line {line}. "
            "The file is cut off, or in another encoding: save it as UTF-8."
        ) from error
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{path}: this is not a text file, or a damaged one: line {line} holds a zero byte.")
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise InputError(f"{path}: the file is empty.")
    return text


def name_from(path: Path) -> str:
    """A file's name as one for the model. On Linux it may hold bytes that are no text."""
    return path.stem[:100].encode(errors="replace").decode()


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data:
        guess = from_bytes(data[:4096], cp_isolation=["utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"]).best()
        return guess.encoding.replace("_", "-") if guess else "utf-8"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return "windows-1252"
    return "utf-8" if data[-1:].isascii() or not data[:-1].isascii() else "windows-1252"
