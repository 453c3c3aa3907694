"""Further searches for layouts, each in a process of its own with another seed.

Placing and motion planning are Python, so threads would share one core.
"""

from __future__ import annotations

import contextlib
import os
import queue
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial

from frida_studio.formats.project_file import Work
from frida_studio.model import Objective, Project
from frida_studio.solver import wait_for_annealer
from frida_studio.solver.worker_process import SearchProcessError, WorkerProcess
from frida_studio.studies.arranging import Arranging, Found
from frida_studio.studies.effort import Effort

MOST_SEARCHES = 4
"""With the study's own. Each takes about 300 MB."""
SHORTEST_S = 15
"""A process needs a few seconds to load the libraries and to map the reach."""


def side_search_count(project: Project, effort: Effort) -> int:
    """There are none under a work limit, which has to repeat exactly."""
    if effort.counts_work or effort.left < SHORTEST_S:
        return 0
    return min(project.settings.workers or os.cpu_count() or 1, MOST_SEARCHES) - 1


@contextlib.contextmanager
def side_searches(
    project: Project, objective: Objective, count: int, limit_s: float
) -> Iterator[queue.SimpleQueue[Found]]:
    """Their layouts arrive in the queue, each with a checked plan. A process that fails only leaves fewer of them."""
    found = queue.SimpleQueue[Found]()

    def follow(process: WorkerProcess, number: int) -> None:
        with contextlib.suppress(SearchProcessError):
            search = partial(_search, project, objective, number, time.time() + limit_s)
            process.call(search, threading.Event(), found.put)

    with contextlib.ExitStack() as stack:
        for number in range(1, count + 1):
            with contextlib.suppress(OSError):
                process = WorkerProcess()
                thread = threading.Thread(target=follow, args=(process, number), name="frida-side-search")
                thread.start()
                stack.callback(process.close)
                stack.callback(thread.join)
                stack.callback(process.end)
        yield found


def _search(
    project: Project,
    objective: Objective,
    number: int,
    ends_at: float,
    stop: threading.Event,
    report: Callable[[Found], None],
) -> None:
    wait_for_annealer(stop.is_set)
    settings = project.settings.changed(objective=objective, workers=1)
    effort = Effort(Work(project.changed(settings=settings)), ends_at - time.time(), stop)
    search, best = Arranging(project, effort, project.settings.seed + number), None
    while not (effort.is_over or search.has_closed):
        if found := search.step(best, effort.left):
            best = found.plan
            report(found)
