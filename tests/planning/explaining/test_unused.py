"""No setting is dropped in silence: it changes the workload, or the problems list."""

from random import Random

import pytest

from frida_studio.geometry.uses import carrying_tool
from frida_studio.model import Arm, Built, CollisionMode, Link, Measurements, Part, StationKind, StepKind, Tool
from frida_studio.model.edits.assembly import with_action, with_nodes
from frida_studio.model.edits.cell import with_stations
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.planning.explaining.diagnosis import diagnose
from tests.builders import part, random_project, sub, two_sided, with_links, with_random_rules


def action_changes(project, node, action):
    changes = [{"then_wait_ms": action.then_wait_ms + 700}, {"supported": not action.supported}]
    changes += [{"measured_ms": Measurements(left=1_234, right=None)}]
    if getattr(action, "kind", None) is StepKind.FIXTURE:
        changes += [{"arm": action.arm.other if action.arm else Arm.LEFT}, {"needs_tool": "Other"}]
    for change in changes:
        yield change, with_action(project, node.id, action.changed(**change))
    other = next(id for id in project.assembly.actions if id != action.id)
    yield "link", with_links(project, Link(first=action.id, second=other, least_ms=1_234))


def node_changes(project, node):
    def first(kind):
        return project.cell.of_kind(kind)[0].id

    copies = getattr(node, "quantity", 1)
    changes = [{"arm": Arm.LEFT}, {"needs_tool": "Other"}, {"any_order": True}]
    changes += [{"tool": Tool.SUCTION}] * (carrying_tool(project.assembly, node) is not Tool.SUCTION)
    changes += [{"positions": ((0, 0, 0),) * n + ((5, 0, 0),) + ((0, 0, 0),) * (copies - n - 1)} for n in range(copies)]
    if isinstance(node, Part):
        changes += [{"trays": 3}, {"quantity": copies + 1}]
    else:
        changes += [{"output": first(StationKind.OUTPUT)}]
        changes += [{"built": built, "station": None} for built in Built if built is not Built.ON_FIXTURE]
    kind = StationKind.MEETING if getattr(node, "built", None) is Built.IN_HAND else StationKind.FIXTURE
    changes += [{"station": first(StationKind.TRAY if isinstance(node, Part) else kind)}]
    for change in changes:
        if (changed := node.changed(**change)) != node:
            yield change, with_nodes(project, changed)
    for action in node.actions:
        yield from action_changes(project, node, action)


@pytest.mark.parametrize("seed", range(25))
def test_every_setting_changes_the_workload_or_the_problems(seed):
    project = with_random_rules(random_project(seed, CollisionMode.STATIONS, most_parts=4, richness=0.5), seed)
    random = Random(seed)
    for node in (node for node in project.assembly.sub_assemblies if node.built is Built.ON_FIXTURE):
        project = with_nodes(project, node.changed(built=random.choice([Built.IN_PLACE, Built.IN_HAND]), station=None))
    # Two tools, as there is nothing to plan with one.
    first = project.assembly.parts[0]
    spare = [part(f"spare{n}", needs_tool=f"Spare {n}") for n in range(2)]
    parent = project.assembly.parents[first.id]
    project = with_nodes(project, *spare, parent.changed(children=(*parent.children, "spare0", "spare1")))
    workload, issues = compile_workload(project), diagnose(project)
    for node in project.assembly.nodes.values():
        for change, changed in node_changes(project, node):
            if compile_workload(changed) == workload:
                said = diagnose(changed)
                is_said_already = any(
                    node.id in issue.subjects and words in issue.message for issue in said for words in _SAID
                )
                assert said != issues or is_said_already, (node.id, change)


_SAID = ("holds nothing up", "Delete the link")
"""These name no figure, so a second change leaves them as they are."""

NESTED = with_nodes(two_sided(), sub("inner", "base"), sub("box", "inner", "lid", built=Built.IN_PLACE))


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (with_nodes(NESTED, sub("inner", "base", arm=Arm.LEFT)), "This has no effect: pinning it to the left arm."),
        (with_nodes(NESTED, sub("inner", "base", output="output")), "only the product goes to one"),
        (with_nodes(NESTED, sub("inner", "base", positions=[(5, 0, 0)])), "Its position is not used."),
        (with_nodes(NESTED, part("lid", Tool.SUCTION, needs_tool="Tongs")), "This has no effect: its tool 'Tongs'."),
        (with_nodes(NESTED, part("lid", trays=2)), "may lie in 2 trays, but gets 1 tray"),
        (with_stations(NESTED, NESTED.cell.by_id["tray1"].changed(yaw=90)), "use the tool angle of Tray 1"),
    ],
)
def test_what_is_left_out_is_a_warning(project, words):
    assert diagnose(NESTED) == []
    assert any(words in issue.message and not issue.blocks for issue in diagnose(project))


def test_a_link_that_misses_the_copy_in_the_hand_is_said():
    project = with_nodes(two_sided(), part("base", quantity=2), sub("box", "base", "lid", built=Built.IN_HAND))
    linked = with_links(project, Link(first="lid.pick", second="base.place"))
    assert any("leave out Base #1" in issue.message for issue in diagnose(linked))
