"""Steps for two hands on real arms."""

import pytest

from frida_studio.model import Arm, Obstacle
from frida_studio.planning import compile_project
from frida_studio.planning.explaining.diagnosis import project_faults
from frida_studio.planning.trajectory import Trajectory
from tests.small_cells import PLAIN, planned, supported, with_obstacles

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.mark.parametrize("name", ["supported", "built in the fingers", "built on a cup"])
def test_the_helping_hand_is_there_for_all_of_the_work(name):
    visits = {visit.task: (arm, visit) for arm, own in planned(name)[1].arms.items() for visit in own}
    (arm, work), (other, helps) = visits["press"], visits["support:press"]
    assert arm is not other and (work.start_ms, work.end_ms) == (helps.start_ms, helps.end_ms)


def test_problems_says_what_keeps_the_helping_hand_away():
    walls = [
        Obstacle(id=f"wall{n}", name="Wall", x=320, y=y, size_x=160, size_y=190, height=150)
        for n, y in enumerate((165, -165))
    ]
    assert project_faults(with_obstacles(PLAIN, *walls)) == []
    said = " ".join(project_faults(with_obstacles(supported(), *walls)))
    assert "at Fixture 1 as the helping hand, Wall is in the way" in said


def test_a_product_grows_in_the_hand():
    project, plan = planned("built in the fingers")
    trajectory = Trajectory(compile_project(project).scene, plan)
    visits = {visit.task: (arm, visit.end_ms - 50) for arm in Arm for visit in plan.arms[arm]}
    (picked,), (built,) = (trajectory.hand_at(*visits[task]).loads for task in ("base.pick", "support:lid.place"))
    assert picked.box.half == (10, 10, 5) and built.box.half == (20, 13.5, 11)
