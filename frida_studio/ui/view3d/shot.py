"""The request for a picture that the window sends to the rendering process, and the format of its answer."""

from __future__ import annotations

import struct
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

from frida_studio.ui.visual_model.hulls import Hull

if TYPE_CHECKING:
    from frida_studio.robot.frames import Floats

Colour = tuple[float, float, float, float]
PICTURE_HEAD = struct.Struct("<II")
"""A pickled `Shot` is answered by width and height, and then four bytes a pixel."""
NO_OPENGL = 69
"""The rendering process's exit status where there is no OpenGL. No crash gives it: on Windows, `abort` gives 3."""


class ShadowRole(Enum):
    MOVING = auto()
    """A moving solid casts a shadow straight down, which shows what a hand is above."""
    STANDING = auto()
    """A standing solid receives shadows."""
    TABLE = auto()
    """The table receives shadows and shows the grid."""
    PLAIN = auto()
    LIT = auto()


class Drawable(NamedTuple):
    solid: Hull
    place: Floats
    colour: Colour
    role: ShadowRole
    id: str | None = None
    """The id that a click on this solid selects."""


class Shot(NamedTuple):
    width: int
    height: int
    projection: Floats
    eye: Floats
    background: Colour
    drawables: list[Drawable]
    is_coarse: bool = False
    """Whether to render with rough edges and half the pixels, for computers without a graphics card."""
