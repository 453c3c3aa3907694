"""What pockets and parking ask of the trays, lowered to the stations of a choice, occupancy and precedences."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from frida_studio.planning.problem import Occupancy, Precedence, Supply, Workload


def room(workload: Workload, supply: Supply, tray: int) -> int:
    """How many of the type's picks the tray can serve.

    One that is parked on must be emptied by each product, so it serves all of them from as many pockets, or none.
    """
    pockets, picks = workload.stations[tray].pockets, len(supply.picks)
    if tray in workload.parking_trays:
        return picks if len(supply.trays) == 1 and pockets in (None, picks) else 0
    return picks if pockets is None else min(pockets, picks)


def unsuitable_trays(workload: Workload) -> Iterator[tuple[int, set[int]]]:
    """Choices, each with trays that are too small for it, or that are not empty when something is parked there."""
    for supply in workload.supplies:
        picks = len(supply.picks)
        rooms = {at: room(workload, supply, at) for tray in supply.trays for at in workload.choices[tray].stations}
        for_others = sum(sorted(rooms.values(), reverse=True)[: len(supply.trays) - 1])
        too_small = {at for at, own in rooms.items() if own + for_others < picks}
        roomless = {at for at, own in rooms.items() if not own}
        for tray in supply.trays:
            yield tray, too_small | roomless if workload.choices[tray].pinned else too_small
        for pick in supply.picks if len(supply.trays) > 1 else ():
            yield workload.tasks[pick].choice, too_small | roomless


def with_occupied_trays(workload: Workload) -> Workload:
    """Parts occupy a tray that may be parked on until the last is picked. On a pinned tray, that fixes an order.

    The picks from a stack take turns in the same way, as its pockets must be emptied in their order.
    """
    put_downs = defaultdict(list)
    for occupancy in workload.occupancies:
        if (choice := workload.choices[occupancy.choice]).is_borrowed:
            put_downs[choice.stations].append(occupancy.tasks[0])
    occupancies, precedences = [], []
    for supply in workload.supplies:
        choice = workload.choices[supply.trays[0]]
        may_be_stacked = any(workload.stations[tray].layers > 1 for tray in choice.stations)
        if (may_be_stacked and len(supply.picks) > len(supply.trays) == 1) or any(
            room(workload, supply, tray) for tray in workload.parking_trays.keys() & choice.stations
        ):
            occupancies.append(Occupancy(choice.name, choice.nodes[0], supply.trays[0], supply.picks, is_supply=True))
            precedences += [
                Precedence(pick, down) for down in put_downs.get(choice.stations, ())[:1] for pick in supply.picks
            ]
    return replace(
        workload, occupancies=(*occupancies, *workload.occupancies), precedences=(*workload.precedences, *precedences)
    )
