"""Pockets times positions are worked through in steps, between which the work can be stopped."""

from frida_studio.model import Built
from frida_studio.motion.memory import forget_all
from frida_studio.planning import compile_project
from frida_studio.robot.solids import Solids
from tests.builders import on_real_arms, part, project_of, station, sub


def test_only_a_small_share_of_the_poses_is_handled_unwatched(monkeypatch):
    stations = [station("tray1", 330, 250), station("output", 330, 60, rows=8, columns=8, size_x=40, size_y=40)]
    screw = part("screw", quantity=12, positions=[(0.37 * n, 0, 0) for n in range(12)])
    project = on_real_arms(project_of(stations, screw, sub("box", "screw", built=Built.AT_OUTPUT)))
    unwatched, frames = [0], Solids.frames

    def counting(solids, joints):
        unwatched[-1] += len(joints)
        return frames(solids, joints)

    monkeypatch.setattr(Solids, "frames", counting)
    forget_all()
    compile_project(project, lambda *_: unwatched.append(0))
    assert 0 < max(unwatched) < sum(unwatched) / 8
