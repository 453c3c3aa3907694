"""Trying candidates on the whole project, and keeping those that remove the problem without making another."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from frida_studio.errors import NoPlanError
from frida_studio.model import Project
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.planning.explaining.causes import RootCause, causes_of
from frida_studio.planning.explaining.diagnosis import diagnose
from frida_studio.planning.explaining.issue import Issue
from frida_studio.planning.explaining.real_reach import cell_reach
from frida_studio.planning.explaining.remedies.candidates import Remedy, candidates
from frida_studio.planning.explaining.remedies.screening import Screen
from frida_studio.watch import Watch, unwatched

SUBJECT = "remedies"
MOST_REMEDIES = 3
MOST_IN_WORDS = 8
MOST_SCREENED, MOST_TRIED = 150, 4
"""Of one series. The work is limited by counts, so that the same project always gets the same remedies."""


def remedies(project: Project, issues: list[Issue], cause: RootCause, watch: Watch = unwatched) -> Iterator[Remedy]:
    """For one cause among the project's issues: the smallest of each series that works, as they are found."""
    return islice(_working(project, causes_of(issues), cause, watch), MOST_REMEDIES)


def remedies_in_words(project: Project, issues: list[Issue], watch: Watch = unwatched) -> Iterator[str]:
    """The first remedy of each error. If the watch ends the search, that is said in place of the rest."""
    try:
        for cause in [cause for cause in causes_of(issues) if cause.blocks][:MOST_IN_WORDS]:
            for remedy in islice(remedies(project, issues, cause, lambda _, __: watch(SUBJECT, 0)), 1):
                yield f"Remedy: {remedy.text}. That has been tried, and removes this: {cause.headline}"
    except NoPlanError:
        yield "The search for remedies was ended early."


def _working(project: Project, before: list[RootCause], cause: RootCause, watch: Watch) -> Iterator[Remedy]:
    workload = compile_workload(project, watch)
    reach = cell_reach(project, watch, workload)
    for series in candidates(project, workload, cause):
        screen, tried = Screen(reach, cause, series.moved) if series.moved else None, 0
        for remedy in islice(series.remedies, MOST_SCREENED):
            watch(SUBJECT, 0)
            if screen and not screen.passes(remedy.project):
                continue
            if is_cured(cause, before, causes_of(diagnose(remedy.project, watch))):
                yield remedy
                break
            if (tried := tried + 1) == MOST_TRIED:
                break


def is_cured(cause: RootCause, before: list[RootCause], after: list[RootCause]) -> bool:
    """Whether the cause is gone, and no error or station out of reach is new.

    An error names only the first station of a carry that is out of reach. So the warning about its second may become
    an error once the first is cured, and that is not new.
    """
    blocked = {id for each in before for issue in each.issues if issue.blocks for id in issue.subjects}
    known = {(each.key, each.blocks) for each in before}
    missed = frozenset[str]().union(*(each.stations for each in before)) - cause.stations
    for each in after:
        if each.key == cause.key or any(
            issue.blocks and not blocked.issuperset(issue.subjects[:1]) for issue in each.issues
        ):
            return False
        is_known = (each.key, each.blocks) in known or (each.stations and each.stations <= missed)
        if (each.blocks or each.stations) and not is_known:
            return False
    return True
