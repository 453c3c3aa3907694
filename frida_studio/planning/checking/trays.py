"""The checker's rules for trays: one part in each pocket, and no part under what is parked there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from frida_studio.model import StationKind
from frida_studio.planning.checking.faults import Checked, Fault, Rule
from frida_studio.planning.problem import TaskKind


def _at_trays(checked: Checked, is_parking: bool) -> dict[int, list[int]]:
    """The picks from each tray in the order of time or, with `is_parking`, the parking tasks on it."""
    problem, found = checked.problem, defaultdict(list)
    for number in sorted(checked.visit, key=lambda task: checked.visit[task].start_ms):
        task = problem.tasks[number]
        choice = problem.choices[task.choice]
        is_at_tray = choice.kind is StationKind.TRAY and task.kind in (TaskKind.PICK, TaskKind.PLACE)
        if is_at_tray and choice.is_borrowed is is_parking:
            found[checked.station[number]].append(number)
    return found


def trays_have_enough_pockets(checked: Checked) -> Iterator[Fault]:
    """Check that each tray has a pocket for each pick.

    A tray that is parked on may hold no parts for later products.
    """
    problem, parking = checked.problem, _at_trays(checked, is_parking=True)
    for tray, picks in _at_trays(checked, is_parking=False).items():
        place, choice = problem.stations[tray], problem.choices[problem.tasks[picks[0]].choice]
        if place.pockets and len(picks) > place.pockets:
            message = f"{place.name} has {place.pockets} pockets, and one product takes {len(picks)} parts from it"
            yield Fault(Rule.POCKETS, message, checked.visit[picks[place.pockets]].start_ms)
        elif tray in parking and (choice.among or len(picks) < (place.pockets or 0)):
            down = checked.visit[parking[tray][0]]
            message = f"{checked.what(down)} is done at {place.name}, which holds {choice.name} for later products"
            yield Fault(Rule.TRAY, message, down.start_ms)
    for choice in (problem.choices[first] for first in {each.among[0] for each in problem.choices if each.among}):
        for tray in (tray for tray in choice.stations if choice.pinned and tray in parking):
            down = checked.visit[parking[tray][0]]
            message = f"{checked.what(down)} is done at {checked.where(down)}, to which {choice.name} is pinned"
            yield Fault(Rule.TRAY, message, down.start_ms)


def parking_finds_its_tray_empty(checked: Checked) -> Iterator[Fault]:
    """Check that a tray is emptied before it is parked on.

    `stations_are_empty_in_time` checks that it is cleared again for the next product.
    """
    picks = _at_trays(checked, is_parking=False)
    for tray, parking in _at_trays(checked, is_parking=True).items():
        down = checked.visit[parking[0]]
        if late := [checked.visit[pick] for pick in picks.get(tray, ()) if checked.visit[pick].end_ms > down.start_ms]:
            message = (
                f"{checked.what(down)} is done at {checked.where(down)} before {checked.what(late[0])} has emptied it"
            )
            yield Fault(Rule.TRAY_FREE, message, down.start_ms)
