"""Into the cycle and out of it, where the direct routes from the homes will not do. Few cells are like that."""

from random import Random

import pytest

from frida_studio.errors import NoPlanError
from frida_studio.formats.rapid.frozen.real_arms import doors
from frida_studio.formats.rapid.frozen.real_arms.order import NEVER
from tests.formats.rapid import trials
from tests.formats.rapid.real_cell import RealCell


def with_crowded_routes(cell, monkeypatch, seed, share):
    """That share of the routes home is taken to cross all that the other arm does, and others to be missing."""
    made, random = doors._Side.__init__, Random(seed)

    def crowd(side, *arguments):
        made(side, *arguments)
        kept = {stop: zones for stop, zones in side.routes.items() if random.random() < 0.6}
        side.routes = {stop: -1 if random.random() < share else zones for stop, zones in kept.items()}

    with monkeypatch.context() as patch:
        patch.setattr(doors._Side, "__init__", crowd)
        crowded = RealCell(cell.project, cell.plan)
    crowded.contacts = cell.contacts
    return crowded


def test_an_arm_joins_earlier_and_leaves_later_without_working(thesis, monkeypatch):
    programs = []
    for seed in range(3):
        cell = with_crowded_routes(thesis, monkeypatch, seed, 0.6)
        programs += cell.export.programs.values()
        assert trials.whole_run(cell, seed, products=2) == []
        assert trials.way_home(cell, seed) == []
    assert any(program.entry.stop < 0 for program in programs)
    assert any(line.spoke and line.free == NEVER for program in programs for line in program.lines)


def test_a_cycle_without_a_way_in_is_not_exported(thesis, monkeypatch):
    monkeypatch.setattr(doors, "has_way_home", lambda moves, spot: False)
    with pytest.raises(NoPlanError, match="cannot be started and ended safely"):
        RealCell(thesis.project, thesis.plan)
