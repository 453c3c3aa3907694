"""Cells that are built around one bottleneck, which the first finding must name."""

import pytest

from frida_studio import solve
from frida_studio.model import Arm, Tool
from frida_studio.model.edits.cell import with_arm
from frida_studio.model.edits.times import with_durations, with_travel_times
from frida_studio.planning import compile_project
from frida_studio.planning.analysis.findings import findings
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.timeline import Activity
from tests.builders import part, press, project_of, station, sub


def balanced(press_ms=600):
    trays = [
        station(f"tray{number}", *at) for number, at in enumerate([(330, 330), (450, 220), (450, -220), (330, -330)], 1)
    ]
    others = [station("fixture1", 300, 60), station("fixture2", 300, -60), station("output", 480, 0)]
    pressed = [part(id, steps=[press(f"{id}.press", press_ms)]) for id in "cd"]
    return project_of(
        trays + others,
        part("a"),
        part("b"),
        *pressed,
        sub("half", "a", "b"),
        sub("whole", "c", "d", "half"),
        collisions="stations",
        fixtures_as_one=False,
    )


def slow_arm():
    project = with_arm(balanced(), Arm.RIGHT, speed=70, lift_speed=50)
    return with_durations(
        project, {(Arm.RIGHT, id): 3 * action.estimate_ms.right for id, action in project.assembly.actions.items()}
    )


def far_tray():
    project = balanced()
    ways = [
        (arm, *ends)
        for arm in Arm
        for other in project.positions
        if other != "tray4"
        for ends in (("tray4", other), (other, "tray4"))
    ]
    return with_travel_times(project, dict.fromkeys((way for way in ways if way[0] is Arm.RIGHT), 20_000))


def analysed(project, objective):
    settings = project.settings.changed(objective=objective, workers=1, work_limit=0.3, strategy="local")
    return Analysis(compile_project(project), solve(project.changed(settings=settings)))


@pytest.mark.parametrize("objective", ["makespan", "cycle"])
def test_the_first_finding_names_the_bottleneck(compiled, objective):
    assert findings(analysed(slow_arm(), objective))[0].text.startswith("The right arm is slow")
    assert findings(analysed(far_tray(), objective))[0].text.startswith("Tray 4 is far away")
    contested = analysed(balanced(press_ms=20_000), objective)
    first = findings(contested)[0]
    assert "is contested" in first.text and [("whole", each) in contested.kept_at for each in first.subjects] == [True]


@pytest.mark.parametrize("objective", ["makespan", "cycle"])
def test_each_arms_time_adds_up_and_the_critical_chain_fills_the_period(compiled, objective):
    analysis = analysed(balanced(), objective)
    period_ms = analysis.plan.period_ms
    assert [sum(analysis.spent_ms(arm, each) for each in Activity) for arm in Arm] == [period_ms, period_ms]
    settling_ms = len(analysis.critical) * analysis.problem.settle_ms
    assert period_ms - settling_ms <= sum(phase.end_ms - phase.begin_ms for phase in analysis.critical) <= period_ms
    assert not any("to spare" in wait.text for wait in analysis.waits)


def test_the_way_from_home_makes_no_station_far(compiled):
    project = with_arm(with_arm(balanced(), Arm.LEFT, home=(-200, 380)), Arm.RIGHT, home=(-200, -380))
    assert not any("far away" in finding.text for finding in findings(analysed(project, "makespan")))


@pytest.mark.parametrize("over", [None, "tray3"])
def test_a_camera_that_is_both_far_and_contested_gets_one_advice(compiled, over):
    """A camera that hangs over a tray goes wherever the tray goes."""
    stations = [station(f"tray{number}", 330, y) for number, y in enumerate((200, -200), 1)]
    stations += [station("tray3", 480, 0), station("camera", 480, 0, z=150, over=over)]
    stations += [station("fixture1", 250, 0), station("output", 150, 0)]
    parts = [part(id, Tool.SUCTION, arm=arm, quantity=3) for id, arm in zip("ab", Arm, strict=True)]
    nodes = [*parts, part("c", station="tray3"), sub("whole", "a", "b", "c")]
    project = project_of(stations, *nodes, collisions="stations")
    photos = {(arm, each.steps[0].id): 20_000 for each in parts for arm in Arm}
    far = "tray3" if over else "camera"
    ways = [(arm, *ends) for arm in Arm for ends in ((far, "fixture1"), ("fixture1", far))]
    project = with_travel_times(with_durations(project, photos), dict.fromkeys(ways, 9_000))
    (finding,) = (each for each in findings(analysed(project, "makespan")) if {"camera", far} & set(each.subjects))
    assert "is far away" in finding.text and "Camera is contested" in finding.text
    assert ("Bring it closer" in finding.text) != ("Move it further" in finding.text)
