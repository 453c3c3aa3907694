"""The parts of the xlsx format that openpyxl does not cover: the Strict dialect, extensions and escaped characters."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, tostring

_STRICT_NAMESPACE = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def escaped(text: str) -> str:
    """The text with the characters that XML cannot hold written as in "_x000D_"."""
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def unescaped(text: str) -> str:
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def plain_workbook(archive: zipfile.ZipFile) -> io.BytesIO:
    """The same workbook in the Transitional dialect, and without any program's extensions."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as plain:
        for name in dict.fromkeys(archive.namelist()):
            part = archive.read(name)
            plain.writestr(name, _plain_part(part) if name.endswith((".xml", ".rels")) else part)
    return data


def _plain_part(part: bytes) -> bytes:
    part = _STRICT_NAMESPACE.sub(rb"http://schemas.openxmlformats.org/\1/2006/", part)
    # openpyxl drops this escape from shared strings if it is in capitals, and what follows it would be unescaped.
    part = part.replace(b"_x005F_", b"_x005f_")
    if b"extLst" not in part and b"AlternateContent" not in part:
        return part
    root = fromstring(part)
    for element in root.iter():
        element[:] = list(_standard_children(element))
    return bytes(tostring(root, "utf-8"))


def _standard_children(element: Element) -> Iterator[Element]:
    for child in element:
        if child.tag.endswith("}AlternateContent"):
            yield from child.iterfind("{*}Fallback/*")
        elif not child.tag.endswith("}extLst"):
            yield child
