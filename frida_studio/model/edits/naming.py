"""Names and ids for new things."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from itertools import count

from frida_studio.model import Project, fresh_id
from frida_studio.model.limits import MAX_NAME_LENGTH


def taken_ids(project: Project) -> set[str]:
    """All ids in use. Stations, obstacles and nodes share one selection, so their ids must differ."""
    return {*project.positions, *project.cell.things, *project.assembly.nodes, *project.assembly.actions}


def new_id(project: Project, prefix: str) -> str:
    taken = taken_ids(project)
    return fresh_id(prefix, taken | {id.partition(".")[0] for id in taken})


def numbered_name(name: str, taken: Iterable[str]) -> str:
    """The name with the lowest number that is free."""
    stem, used = re.sub(r" \d+$", "", name)[: MAX_NAME_LENGTH - 6], set(map(name_key, taken))
    return next(candidate for number in count(1) if name_key(candidate := f"{stem} {number}") not in used)


def name_key(name: str) -> str:
    """A key for comparing names that ignores letter case, spacing and the composition of accents, as sheets do."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def namesakes(project: Project) -> list[list[str]]:
    """The ids of each group of stations and homes that share a name. No edit makes one, but a file may hold some."""
    groups = defaultdict(list)
    for id in project.positions:
        groups[name_key(project.station_name(id))].append(id)
    return [ids for ids in groups.values() if len(ids) > 1]
