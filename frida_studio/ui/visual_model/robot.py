"""The robot's solids, where they are in a pose, and their outline from above."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from frida_studio.assets import RESOURCES
from frida_studio.model import Arm, Node
from frida_studio.motion.shapes import part_span
from frida_studio.robot.frames import Floats
from frida_studio.robot.irb14000 import SHOULDERS, STANDARD_TCPS, Tcp
from frida_studio.robot.kinematics import FLANGE_LINK, link_frames
from frida_studio.ui.visual_model.hulls import Hull, Lump, block, outermost

_TURN = np.linspace(0, 2 * np.pi, 28, endpoint=False) + 0.01
_COMPASS = np.column_stack([np.cos(_TURN), np.sin(_TURN), np.zeros_like(_TURN)])


class Paint(StrEnum):
    SHELL = "shell"
    PAD = "pad"
    DARK = "dark"
    ARM = "arm"
    """The colour by which the whole window knows this arm."""
    PART = "part"


PAINTS = {Paint.SHELL: "#F4F5F7", Paint.PAD: "#A3ABB6", Paint.DARK: "#4A515C", Paint.PART: "#E8467C"}


class Placed(NamedTuple):
    solid: Hull
    place: Floats
    """The 4 × 4 matrix from its own frame to the world."""
    paint: Paint
    link: int | None = None


@dataclass(frozen=True)
class ArmState:
    arm: Arm
    joints: tuple[float, ...]
    cups: int
    held: tuple[tuple[Tcp, Node], ...] = ()

    def _frames(self) -> Floats:
        frames = np.tile(np.eye(4), (FLANGE_LINK + 1, 1, 1))
        frames[:, :3] = link_frames(SHOULDERS[self.arm], np.array([self.joints]))[..., 0].transpose(0, 2, 1)
        return frames

    def links(self) -> list[Placed]:
        """The arm's solids, from the shoulder to the hand."""
        frames, on_flange = self._frames(), ["hand", Tcp.CUP_1, Tcp.CUP_2][: 1 + self.cups]
        names = [*((f"link_{link + 1}", link) for link in range(6)), *((name, FLANGE_LINK) for name in on_flange)]
        return [Placed(solid, frames[link], paint, link) for name, link in names for paint, solid in _solids()[name]]

    def parts(self) -> list[Placed]:
        """A box for each held part. How it is turned in the hand is not known, so it is drawn square to the tool."""
        found = []
        for holder, node in self.held:
            tool, (length, width, height) = np.eye(4), node.size
            tool[:3, :3], tool[:3, 3] = STANDARD_TCPS[holder].turn, STANDARD_TCPS[holder].shift
            solid = block(length, width, part_span(holder, height))
            found.append(Placed(solid, self._frames()[FLANGE_LINK] @ tool, Paint.PART))
        return found


def body() -> list[Placed]:
    return [Placed(solid, np.eye(4), paint) for paint, solid in _solids()["body"]]


def from_above(pieces: Iterable[Placed]) -> BaseGeometry:
    rims = [outermost(solid, _COMPASS @ place[:3, :3]) @ place[:2, :3].T + place[:2, 3] for solid, place, *_ in pieces]
    return shapely.union_all(shapely.convex_hull(shapely.linestrings(rims))) if rims else shapely.Polygon()


@cache
def _solids() -> dict[str, list[tuple[Paint, Hull]]]:
    figures = json.loads((RESOURCES / "robots" / "irb14000-visual-model.json").read_bytes())
    del figures["about"]
    return {
        name: [
            (
                Paint(paint),
                Hull(tuple(Lump(tuple(x), tuple(y), tuple(z), axis, edge) for x, y, z, axis, edge in lumps)),
            )
            for paint, *lumps in solids
        ]
        for name, solids in figures.items()
    }
