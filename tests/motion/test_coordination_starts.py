from frida_studio import api
from tests.builders import on_real_arms, two_sided


def test_a_cycle_is_not_refused_for_where_its_coordination_starts():
    """Both arms take turns at one fixture, and the left has a long wait between its two visits."""
    project = on_real_arms(two_sided())
    left = project.robot.left.changed(fingers=project.robot.left.fingers.changed(tcp=(0, 0, 136)))
    project = project.changed(
        robot=project.robot.changed(left=left), settings=project.settings.changed(work_limit=1e-6)
    )
    plan = api.solve(project, objective="cycle", workers=1)
    assert all(plan.arms.values())
    assert api.check(project, plan) == []
