"""Fingers and named tools, in the frame of the flange (`tool0`)."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from frida_studio.model.base import Degrees, Frozen, Grams
from frida_studio.model.limits import MAX_NAME_LENGTH, MAX_TOOL_MM, MAX_TOOL_SHAPES

_OnTool = Annotated[float, Field(ge=-MAX_TOOL_MM, le=MAX_TOOL_MM, strict=True)]
_Side = Annotated[float, Field(ge=1, le=MAX_TOOL_MM, strict=True)]


class ToolShape(Frozen):
    """A box along the flange's axes, around its centre."""

    x: _OnTool = 0
    y: _OnTool = 0
    z: _OnTool = 120
    size_x: _Side = 20
    size_y: _Side = 20
    size_z: _Side = 60


class ToolData(Frozen):
    """By default, the SmartGripper's standard fingers. They close along x, and the tool points along its z."""

    name: Annotated[str, Field(max_length=MAX_NAME_LENGTH)] = ""
    """What `needs_tool` calls it. An arm's own fingers need none."""
    tcp: tuple[_OnTool, _OnTool, _OnTool] = (0, 0, 114.2)
    tcp_angles: tuple[Degrees, Degrees, Degrees] = (0, 0, 0)
    """About x, y and z, applied in the order of RAPID's `OrientZYX`."""
    shapes: Annotated[tuple[ToolShape, ...], Field(max_length=MAX_TOOL_SHAPES)] = ()
    """All that stands out of the hand, open or shut. Without any, it is the standard fingers, lengthened to the TCP."""
    opening: Annotated[float, Field(ge=0, le=MAX_TOOL_MM, strict=True)] = 50
    """The widest part that it can grip."""
    grams: Grams = 0
    """What it weighs more than the standard fingers."""


def tool_key(name: str) -> str:
    """Letter case and spacing do not count in a tool's name."""
    return " ".join(name.split()).casefold()
