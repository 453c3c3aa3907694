"""The pauses of the flow bound, whose work grows with the cube of an occupancy's tasks."""

from frida_studio.model import Objective
from frida_studio.planning import compile_project
from frida_studio.solver.bounds import network
from frida_studio.solver.encoding.instance import Instance
from tests.builders import large_project


def test_they_are_worked_out_in_watched_steps_whose_size_does_not_matter(monkeypatch):
    instance = Instance(compile_project(large_project(20, 5)), Objective.CYCLE)
    classes, at_once, in_steps = network.task_classes(instance), [], []
    whole = network.pauses_of(instance, classes, lambda: at_once.append(1))
    monkeypatch.setattr(network, "ROWS_AT_ONCE", 1)
    assert network.pauses_of(instance, classes, lambda: in_steps.append(1)) == whole and any(whole.values())
    occupancies = instance.problem.occupancies
    assert len(in_steps) - len(at_once) == sum(len(occupancy.tasks) - 1 for occupancy in occupancies)
