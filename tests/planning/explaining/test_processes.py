"""Rules that contradict each other are explained before any search."""

import pytest

from frida_studio import NoPlanError, solve
from frida_studio.model import Built, Link
from frida_studio.model.edits.assembly import delete_nodes, with_action, with_nodes
from frida_studio.planning.explaining.diagnosis import diagnose, link_refusal
from tests.builders import part, sub, two_sided, with_links

PLAIN = two_sided()


def said(project, blocks=True):
    return " ".join(issue.message for issue in diagnose(project) if issue.blocks is blocks)


def with_wait(project, node, action, time_ms):
    return with_action(project, node, project.assembly.actions[action].changed(then_wait_ms=time_ms))


def test_a_cure_that_is_longer_than_the_open_time_is_explained():
    project = with_links(
        with_wait(PLAIN, "base", "press", 10_000), Link(first="base.place", second="lid.place", most_ms=5_000)
    )
    assert said(project) == (
        "'Place Lid' must start within 5.0 s of 'Place Base', but between them come 0.6 s for 'Press Base' and a "
        "minimum delay of 10.0 s after 'Press Base'. That is 5.6 s too much."
    )


def test_a_most_time_that_no_move_can_keep_is_explained_without_a_search():
    project = with_links(PLAIN, Link(first="lid.pick", second="lid.place", most_ms=500))
    with pytest.raises(NoPlanError, match="on the way to 'Place Lid'") as refusal:
        solve(project)
    assert refusal.value.impossible


def test_a_link_that_makes_a_cycle_is_refused_with_the_tasks_on_it():
    link = Link(first="lid.place", second="base.place")
    assert link_refusal(PLAIN, link) == (
        "That would make a cycle: 'Place Lid' comes before 'Place Base', "
        "that before 'Press Base', that before 'Place Lid'."
    )
    assert "The links make a cycle" in said(with_links(PLAIN, link))
    assert link_refusal(PLAIN, Link(first="lid.pick", second="base.pick")) is None


def test_a_link_goes_with_its_task():
    assert delete_nodes(with_links(PLAIN, Link(first="lid.pick", second="base.pick")), ["lid"]).assembly.links == ()


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (
            with_nodes(PLAIN, part("base", needs_tool="Tongs"), part("lid", needs_tool="Driver")),
            "with no tool rack in reach",
        ),
        (with_nodes(PLAIN, sub("box", "base", "lid", built=Built.IN_HAND)), "The cell has no meeting place"),
        (with_nodes(PLAIN, part("lid", quantity=2, trays=2)), "are to lie in 3 trays, but the cell has 2"),
        (
            with_links(
                with_nodes(PLAIN, sub("box", "base", "lid", built=Built.AT_OUTPUT)),
                Link(first="press", second="box.pick"),
            ),
            "A link names 'Pick Box', which is never done",
        ),
        (
            with_nodes(PLAIN, sub("inner", "base", built=Built.AT_OUTPUT), sub("box", "inner", "lid")),
            "which only the product can be",
        ),
    ],
)
def test_what_cannot_be_done_is_said(project, words):
    assert words in said(project)


def test_what_has_no_effect_is_said():
    assert "holds nothing up" in said(with_wait(PLAIN, "box", "box.place", 1_000), blocks=False)
    nested = with_nodes(PLAIN, sub("inner", "base"), sub("box", "inner", "lid"))
    assert "Inner is lifted just to be put back where it was" in said(nested, blocks=False)
