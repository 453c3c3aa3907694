"""Into the cycle and out of it, where the direct routes from the homes will not do. Few cells are like that."""

from dataclasses import replace
from random import Random

import pytest

from frida_studio.errors import NoPlanError
from frida_studio.formats.rapid.frozen.real_arms import program
from frida_studio.formats.rapid.frozen.real_arms.order import NEVER
from frida_studio.formats.rapid.frozen.real_arms.routes import Space, home_routes
from tests.formats.rapid import trials
from tests.formats.rapid.real_cell import RealCell


def with_crowded_routes(cell, monkeypatch, seed, share):
    """That share of the routes home is taken to cross all that the other arm does, and others to be missing."""
    random = Random(seed)

    def crowd(courses, spaces):
        found = home_routes(courses, spaces)
        for arm, routes in found.items():
            all_steps = frozenset(range(len(courses[arm.other])))
            kept = {stop: route for stop, route in routes.items() if random.random() < 0.6}
            found[arm] = {
                stop: replace(route, crosses=all_steps) if random.random() < share else route
                for stop, route in kept.items()
            }
        return found

    with monkeypatch.context() as patch:
        patch.setattr(program, "home_routes", crowd)
        crowded = RealCell(cell.project, cell.given_plan)
    crowded.contacts = cell.contacts
    return crowded


def test_an_arm_joins_earlier_and_leaves_later_without_working(thesis, monkeypatch):
    programs = []
    for seed in range(3):
        cell = with_crowded_routes(thesis, monkeypatch, seed, 0.6)
        programs += cell.export.programs.values()
        assert trials.whole_run(cell, seed, products=2) == []
        assert trials.way_home(cell, seed) == []
    assert any(each.entry.stop < 0 for each in programs)
    assert any(line.spoke and line.free == NEVER for each in programs for line in each.lines)


def test_a_cycle_without_a_way_in_is_not_exported(thesis, monkeypatch):
    monkeypatch.setattr(Space, "route", lambda *_: None)
    with pytest.raises(NoPlanError, match="cannot be started and ended safely"):
        RealCell(thesis.project, thesis.given_plan)
