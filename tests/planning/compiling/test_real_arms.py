"""Pockets times positions are worked through in steps, between which the work can be stopped."""

from frida_studio.model import Built
from frida_studio.motion import approaches, network
from frida_studio.motion.memory import forget_all
from frida_studio.planning import compile_project
from tests.builders import on_real_arms, part, project_of, station, sub


def test_no_more_than_one_batch_of_places_is_handled_unwatched(monkeypatch):
    stations = [station("tray1", 330, 250), station("output", 330, 60, rows=8, columns=8, size_x=40, size_y=40)]
    screw = part("screw", quantity=12, positions=[(0.37 * n, 0, 0) for n in range(12)])
    project = on_real_arms(project_of(stations, screw, sub("box", "screw", built=Built.AT_OUTPUT)))
    unwatched = {"places": [0], "poses": [0]}

    def count(module, name, what, size):
        def counting(*arguments):
            unwatched[what][-1] += size(*arguments)
            return work(*arguments)

        work = getattr(module, name)
        monkeypatch.setattr(module, name, counting)

    count(approaches, "_approaches", "places", lambda *arguments: len(arguments[-1]))
    count(network, "silhouettes", "poses", lambda _, joints, *rest: len(joints))
    forget_all()
    compile_project(project, lambda *_: [counts.append(0) for counts in unwatched.values()])
    assert max(unwatched["places"]) <= approaches.OFFSETS_AT_ONCE < sum(unwatched["places"]) / 2
    assert max(unwatched["poses"]) <= network.POSES_AT_ONCE < sum(unwatched["poses"]) / 2
