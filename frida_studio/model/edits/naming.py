"""Names and ids for new things."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import count

from frida_studio.model import Project, fresh_id
from frida_studio.model.limits import MAX_NAME_LENGTH


def taken_ids(project: Project) -> set[str]:
    """Stations and nodes share one selection, so their ids are kept apart."""
    return {*project.positions, *project.assembly.nodes, *project.assembly.actions}


def new_id(project: Project, prefix: str) -> str:
    taken = taken_ids(project)
    return fresh_id(prefix, taken | {id.partition(".")[0] for id in taken})


def numbered_name(name: str, taken: Iterable[str]) -> str:
    """The name with the lowest number that is free."""
    stem, used = re.sub(r" \d+$", "", name)[: MAX_NAME_LENGTH - 6], set(taken)
    return next(candidate for number in count(1) if (candidate := f"{stem} {number}") not in used)
