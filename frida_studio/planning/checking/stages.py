"""The checker's rules for stages: which product in work each task of the cycle belongs to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from frida_studio.model import Objective
from frida_studio.planning.checking.faults import Checked, Fault, Rule
from frida_studio.planning.plan import Visit


def stages_change_only_at_cuts(checked: Checked) -> Iterator[Fault]:
    """Check that a section has one stage, that the output's is 0, and that only a cyclic plan has any other."""
    problem, firsts = checked.problem, dict[int, Visit]()
    by_product: dict[int, list[Visit]] = defaultdict(list)
    for task, visit in checked.visit.items():
        by_product[problem.tasks[task].product].append(visit)
        first = firsts.setdefault(problem.tasks[task].section, visit)
        if visit.stage != first.stage:
            found = f"{checked.what(first)} and {checked.what(visit)} are in different stages"
            yield Fault(Rule.STAGE, f"{found}, but the product cannot wait between them", visit.start_ms)
        elif visit.stage and checked.plan.objective is not Objective.CYCLE and visit is first:
            found = f"{checked.what(visit)} is in stage {visit.stage}"
            yield Fault(Rule.STAGE, f"{found}, but products overlap only with the objective cycle", visit.start_ms)
    for visits in by_product.values():
        if (last := min(visits, key=lambda visit: visit.stage)).stage:
            yield Fault(Rule.STAGE, f"the stages of a product end at {last.stage}, and not at 0", last.start_ms)
    for _, visit in checked.all_visits:
        if visit.is_home and visit.stage:
            yield Fault(Rule.STAGE, "a rest belongs to no product, and has no stage", visit.start_ms)
