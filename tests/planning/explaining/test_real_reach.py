"""What Problems says on real arms."""

import pytest

from frida_studio import load
from frida_studio.model import Arm, Obstacle, Project
from frida_studio.model.edits.assembly import with_nodes
from frida_studio.model.edits.cell import with_arm, with_stations
from frida_studio.model.edits.times import with_travel_times
from frida_studio.planning.explaining.diagnosis import diagnose
from tests.builders import on_real_arms, part, station, tutorial_project, two_sided

PLAIN = on_real_arms(two_sided())


def said(project, blocks):
    return " ".join(issue.message for issue in diagnose(project) if issue.blocks is blocks)


def with_station(project, id, **fields):
    return with_stations(project, project.cell.by_id[id].changed(**fields))


def with_post(project, x, y, **fields):
    return project.changed(cell=project.cell.changed(obstacles=[Obstacle(id="post", name="Post", x=x, y=y, **fields)]))


def test_a_plain_cell_has_no_problem():
    assert diagnose(PLAIN) == []


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (
            with_station(PLAIN, "tray1", z=2_000),
            "Tray 1 is out of reach of both arms. For both arms, it is too far away.",
        ),
        (with_station(PLAIN, "tray1", z=-95), "For the left arm, the table is in the way."),
        (with_station(PLAIN, "tray1", x=120, y=150), "the robot's body is in the way"),
        (with_post(PLAIN, 370, 360), "For the left arm, Post is in the way."),
        (with_stations(PLAIN, station("tool", 330, 290, z=80)), "For the left arm, Tool is in the way."),
        (with_travel_times(PLAIN, {(Arm.LEFT, "tray1", "tray1"): -1}), "it is measured as out of reach"),
    ],
)
def test_a_station_that_is_not_reached_gets_its_reason(project, words):
    assert words in said(project, blocks=False)


def test_a_problem_that_blocks_says_what_is_in_the_way():
    assert "For the left arm at Output, Post is in the way." in said(with_post(PLAIN, 520, 0), blocks=True)


def test_an_obstacle_that_bars_one_arm_only_is_named():
    project = with_post(PLAIN, 330, 150, size_x=300, size_y=10, height=330)
    assert "The left arm does not reach Fixture 1 with the gripper: Post" in said(project, blocks=False)


def with_sunken_tray():
    project = with_nodes(with_stations(PLAIN, station("camera", 330, 200, z=150)), part("lid", "suction"))
    project = with_station(project, "tray1", z=-60, size_x=110, size_y=110)
    rim = [(90, 0), (-90, 0), (0, 90), (0, -90)]
    return with_stations(
        project, *(station(f"output{n}", 330 + x, 360 + y, z=-5, size_x=40, size_y=40) for n, (x, y) in enumerate(rim))
    )


@pytest.mark.parametrize(
    ("pins", "is_said"),
    [
        ({}, True),
        ({"base": {"station": "tray1"}}, False),
        ({"lid": {"station": "tray2"}}, False),
        ({"base": {"station": "tray2"}}, True),
        ({"lid": {"station": "tray2", "trays": 2, "quantity": 2}}, True),
    ],
)
def test_a_tray_that_no_cup_reaches_is_named_only_if_a_cup_may_be_needed_there(pins, is_said):
    project = with_sunken_tray()
    project = with_nodes(project, *(project.assembly.nodes[id].changed(**own) for id, own in pins.items()))
    assert ("Tray 1 is reached only with the gripper, not with a cup." in said(project, blocks=False)) == is_said


def test_an_obstacle_that_bars_one_arm_is_named_while_the_assembly_is_empty():
    project = with_stations(Project(), station("output", 400, -140))
    assert "The right arm does not reach Output with the gripper: Post" in said(with_post(project, 400, -240), False)


@pytest.mark.parametrize(
    ("base", "box", "is_said"),
    [
        ((90, 60, 30), (20, 20, 10), True),
        ((20, 20, 30), (90, 60, 29), True),
        ((50, 50, 10), (90, 40, 10), True),
        ((60, 40, 10), (40, 60, 10), False),
    ],
)
def test_a_product_that_is_smaller_than_one_of_its_parts_is_named(base, box, is_said):
    nodes = PLAIN.assembly.nodes
    project = with_nodes(PLAIN, nodes["base"].changed(size=base), nodes["box"].changed(size=box))
    assert ("smaller than its part Base" in said(project, blocks=False)) == is_said


def test_a_large_part_needs_room():
    project = with_post(PLAIN, 330, 500, height=140)
    assert diagnose(project) == []
    along, across = (
        with_nodes(project, part("lid", size=size, station="tray1")) for size in ((260, 40, 10), (40, 260, 10))
    )
    assert "Post is in the way" in said(across, blocks=True) and "Post" not in said(along, blocks=True)


def test_a_home_that_cannot_be_taken_blocks_and_nothing_else_is_blamed():
    (issue,) = diagnose(with_arm(PLAIN, Arm.LEFT, home=(900, 400)))
    assert issue.blocks and issue.message.startswith("The left arm cannot rest at its home: it is too far away.")


def test_too_many_stations_are_refused_at_once():
    project = with_stations(PLAIN, *(station(f"tray{number}", 300, number) for number in range(3, 90)))
    assert "real arms are planned for up to 80" in said(project, blocks=True)


def test_obstacles_are_not_passed_over_in_silence_from_above():
    assert "Only real arms keep clear of obstacles" in said(with_post(two_sided(), 600, 0), blocks=False)


def test_large_parts_on_cups_are_not_refused():
    project = tutorial_project()
    project = with_nodes(project, project.assembly.nodes["board"].changed(size=(120, 80, 20), quantity=2))
    assert said(project, blocks=True) == ""


@pytest.mark.parametrize("example", ["thesis", "board"])
def test_no_station_of_an_example_is_in_the_way_of_another(example):
    assert [issue.message for issue in diagnose(load(f"example:{example}")) if "in the way" in issue.message] == []
