"""A sub-assembly's size follows from its parts until one is given."""

import pytest

from frida_studio.model import Assembly, Project
from frida_studio.model.edits.assembly import add_part, add_sub_assembly, delete_nodes, link, with_nodes
from tests.builders import part, sub, two_sided


def changed(project, id, **fields):
    return with_nodes(project, project.assembly.nodes[id].changed(**fields))


def size(project, id="sub1"):
    return project.assembly.nodes[id].size


HOUSED = changed(add_part(add_part(Project())[0])[0], "part1", size=(90, 60, 30))


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, (90, 60, 30)),
        ({"size": (10, 70, 5)}, (90, 70, 30)),
        ({"positions": [(0, 0, 30)]}, (90, 60, 40)),
        ({"positions": [(0, 0, -5)]}, (90, 60, 35)),
        ({"positions": [(-50, 0, 0)]}, (120, 60, 30)),
        ({"positions": [(0, 0, 0), (0, 40, 0)], "quantity": 2}, (90, 100, 30)),
        ({"positions": [(0, 0, 0), (0, 40, 0)], "quantity": 1}, (90, 60, 30)),
    ],
)
def test_a_new_product_is_the_box_around_its_parts_centred_on_its_grip(fields, expected):
    assert size(changed(HOUSED, "part2", **fields)) == expected


def test_it_follows_through_sub_assemblies_and_shrinks_again():
    project, inner = add_sub_assembly(HOUSED)
    project = changed(link(project, "part1", inner), inner, positions=[(0, 0, 10)])
    assert (size(project, inner), size(project)) == ((90, 60, 30), (90, 60, 40))
    assert size(delete_nodes(project, ["part1", inner])) == (20, 20, 10)


def test_a_given_size_stays_until_it_is_told_to_follow_again():
    project = changed(changed(HOUSED, "sub1", size=(100, 70, 50)), "part1", size=(200, 60, 30))
    assert size(project) == (100, 70, 50)
    assert size(changed(project, "sub1", size_follows_parts=True)) == (200, 60, 30)


def test_a_product_that_was_never_told_to_follow_keeps_its_default():
    assert size(changed(two_sided(), "base", size=(90, 60, 30)), "box") == (20, 20, 10)


@pytest.mark.parametrize(
    ("children", "words"),
    [
        ({"a": ["b"], "b": ["a"]}, "part of itself"),
        ({"a": ["nothing"]}, "no part or sub-assembly"),
        ({f"s{n}": [f"s{n + 1}"] if n < 900 else ["lid"] for n in range(901)}, "nested more than 50"),
    ],
)
def test_a_graph_that_is_no_forest_is_refused_all_the_same(children, words):
    subs = [sub(id, *own, size_follows_parts=True) for id, own in children.items()]
    with pytest.raises(ValueError, match=words):
        Assembly(parts=[part("lid")], sub_assemblies=subs)
