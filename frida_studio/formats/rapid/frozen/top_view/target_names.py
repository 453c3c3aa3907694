"""Which station a target of a program for the view from above belongs to, whatever plan it was exported for."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator

from frida_studio.formats.rapid.text import unique_names
from frida_studio.model import StationKind
from frida_studio.planning.problem import Workload

StationNaming = tuple[str, Hashable, tuple[str, ...]]
"""A station's id, what the name stands for, and the words that it is made from."""


def stations_of(names: Collection[str], workload: Workload) -> dict[str, str]:
    """The station of each target name, in lower case, that fits just one. A name ends in its station's, or in a tag."""
    found: dict[str, set[str]] = {name: set() for name in names}
    for station in (station for station in workload.stations if station.kind):
        ending = unique_names({0: ("p", station.name)})[0].lower().removeprefix("p")
        for name in (name for name in names if ending and name.endswith(ending)):
            found[name].add(station.id)
    if not all(len(stations) == 1 for stations in found.values()):
        exact: dict[str, set[str]] = {}
        for station_id, key, words in _with_second_cup(_namings(workload)):
            for wanted in ({key: words}, {key: words, None: words}):
                if (name := unique_names(wanted)[key].lower()) in found:
                    exact.setdefault(name, set()).add(station_id)
        found |= exact
    return {name: min(stations) for name, stations in found.items() if len(stations) == 1}


def _with_second_cup(namings: Iterator[StationNaming]) -> Iterator[StationNaming]:
    for station_id, key, words in namings:
        yield station_id, key, words
        if words[0] == "pCup":
            yield station_id, (key, "pCup2"), ("pCup2", *words[1:])


def _namings(workload: Workload) -> Iterator[StationNaming]:
    """What the released names are made of. Taught modules hold them, so these never change."""
    by_choice = {task.choice: task for task in workload.tasks}
    for station in (station for station in workload.stations if station.kind):
        where = station.name
        yield station.id, ("wait", station.id), ("pWait", where)
        for by_cup, prefix in ((False, "pAt"), (True, "pCup")):
            if station.kind is StationKind.CAMERA:
                yield station.id, ("photo", by_cup, station.id), (prefix, where)
            elif station.kind is StationKind.TRAY:
                for choice in (workload.choices[number] for number in by_choice):
                    if choice.kind is StationKind.TRAY:
                        key = "pick", choice.name, by_cup, station.id
                        yield station.id, key, (prefix, f"Pick {choice.name}", where)
            else:
                for task in (task for task in workload.tasks if workload.choices[task.choice].kind is station.kind):
                    yield station.id, ("work", task.id, by_cup, station.id), (prefix, task.name, where)
