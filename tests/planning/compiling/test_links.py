"""Links between repeated parts are lowered to few precedences, which mean the same as all."""

from itertools import product
from random import Random

import numpy as np
import pytest

from frida_studio.model import Link
from frida_studio.model.edits.assembly import with_nodes
from frida_studio.planning.compiling import links
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.planning.explaining.diagnosis import project_faults
from tests.builders import part, press, two_sided, with_links


def repeated(quantity, base_is_free=False, lid_is_free=False):
    base = part("base", quantity=quantity, any_order=base_is_free, steps=[press("base.press")])
    return with_nodes(two_sided(), base, part("lid", quantity=quantity, any_order=lid_is_free))


def least_gaps(workload):
    """The longest paths between the starts of tasks that take 1 ms. None if the times contradict each other."""
    gaps = np.full((len(workload.tasks),) * 2, -np.inf)
    for precedence in workload.precedences:
        gaps[precedence.first, precedence.second] = max(
            gaps[precedence.first, precedence.second], 1 + precedence.min_delay_ms
        )
        if precedence.max_delay_ms is not None:
            gaps[precedence.second, precedence.first] = max(
                gaps[precedence.second, precedence.first], -1 - precedence.max_delay_ms
            )
    for middle in range(len(gaps)):
        gaps = np.maximum(gaps, gaps[:, [middle]] + gaps[[middle]])
    return None if (gaps.diagonal() > 0).any() else gaps.tolist()


@pytest.mark.parametrize("seed", range(40))
def test_the_precedences_that_are_left_out_are_implied(monkeypatch, seed):
    random = Random(seed)
    ends = random.sample(list(product(["base.pick", "base.place", "base.press"], ["lid.pick", "lid.place"])), 3)
    times = ({"least_ms": random.choice([0, 5, 9]), "most_ms": random.choice([None, None, 25, 60])} for _ in ends)
    some = [Link(first=first, second=second, **own) for (first, second), own in zip(ends, times, strict=True)]
    project = with_links(repeated(3, random.random() < 0.3, random.random() < 0.3), *some)
    whole = compile_workload(project)
    monkeypatch.setattr(links, "FEW_PAIRS", 0)
    assert whole.linked_pairs == 27 and least_gaps(compile_workload(project)) == least_gaps(whole)


def test_a_million_pairs_of_copies_come_down_to_one_for_each_pick():
    ends = product(["base.pick", "base.press"], ["lid.pick", "lid.place"])
    project = with_links(repeated(500), *(Link(first=first, second=second) for first, second in ends))
    assert compile_workload(project).linked_pairs == 500 and project_faults(project) == []


def test_pairs_beyond_the_limit_rule_out_a_plan():
    (fault,) = project_faults(with_links(repeated(500), Link(first="base.pick", second="lid.pick")))
    assert "250,000 pairs of tasks in order, and the limit is 50,000" in fault
