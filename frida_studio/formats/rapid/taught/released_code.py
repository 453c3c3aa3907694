"""What the released templates write into a site module. It has no checksums to tell that from her own code."""

from __future__ import annotations

import re
from functools import cache
from itertools import product

from frida_studio.formats.rapid.rendering import BUILT_IN_TEMPLATES
from frida_studio.formats.rapid.taught.pieces import SourcePiece, pieces_of, words_of
from frida_studio.formats.rapid.templating.filling import Filler
from frida_studio.model.export import ArmPose, HandCalls

_NAMED_BY_PROJECT = re.compile(r"\b(Do|Photo|cam)_\w+", re.IGNORECASE)
_PLANNED_WAIT = re.compile(r"(in place of this wait\.\s*WaitTime\s+)[0-9.]+", re.IGNORECASE)
_START_GUARD = re.compile(r"IF NOT \(nFridaToMake>0\) THEN.*?ENDIF", re.IGNORECASE | re.DOTALL)


def is_released_default(piece: SourcePiece) -> bool:
    return _code(piece) in _defaults()


def _code(piece: SourcePiece) -> tuple[str, ...]:
    """Its symbols, less what differs between projects and between the two releases."""
    text = _START_GUARD.sub("", _PLANNED_WAIT.sub(r"\g<1>0", _NAMED_BY_PROJECT.sub(r"\1", piece.text)))
    return tuple(word for word in words_of(text) if not word.startswith("!"))


@cache
def _defaults() -> frozenset[tuple[str, ...]]:
    filler, found = Filler([BUILT_IN_TEMPLATES]), set()
    routines = [
        {"name": name, "camera": camera, "purpose": "", "seconds": 0} for name, camera in (("Do", ""), ("Photo", "cam"))
    ]
    rules = {"has_most_times": True, "has_tools": True}
    program = {"arm": "left", "rules": rules, "routines": routines, "stations": [], "targets": []}
    for hand, gripper, cups in product(HandCalls, (False, True), range(3)):
        robot = {"left": {"gripper": gripper, "cups": cups, "speed": 0, "lift_speed": 0}, "lift": 0}
        # No routine depends on the number of cups and also on vision or the prefix, so they can vary together.
        settings = {"hand": hand.value, "integrated_vision": cups == 1, "left": ArmPose(arm_angle=0)}
        values: dict[str, object] = {
            "settings": settings,
            "side": "LR"[cups == 1],
            "holder_prefix": "FRIDA_" * (cups == 1),
        }
        values |= {"project": {"name": "", "robot": robot}, "program": program, "is_schematic": False, "unchecked": ""}
        texts = [filler.fill("arms_site.mod.j2", values), filler.fill("site.mod.j2", values)]
        texts.append(filler.fill("site.mod.j2", values | {"side": "RL"[cups == 1]}))
        found |= {_code(piece) for text in texts for piece in pieces_of(text)}
    return frozenset(found)
