"""Whether the stored times keep the interlocks, and whether these keep the order of the tasks at any timing.

Times that keep them also show that the arms cannot wait for each other.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from frida_studio.model import Arm, Objective
from frida_studio.planning.checking.faults import Checked, Fault, Rule
from frida_studio.planning.checking.replay.naming import doing
from frida_studio.planning.trajectory import ROUNDING_MS, Trajectory
from frida_studio.robot.frames import Floats
from frida_studio.robot.motion import Motion, SegmentKind

OPENING_TOLERANCE_MS = 100


def assured(motion: Motion, arm: Arm, positions: Floats) -> Floats:
    """For each position of an arm: how far the other has surely got by then, counted from the same cycle's start."""
    length, own = len(motion.paths[arm.other]), [each for each in motion.interlocks if each.arm is arm]
    if not own:
        return np.full(len(positions), -np.inf)
    own.sort(key=lambda each: each.segment)
    passed = [each.passed - each.cycles * length for each in own]
    reached = np.maximum.accumulate([max(passed) - length, *passed])
    return np.asarray(reached[np.searchsorted([each.segment for each in own], positions)])


def faults(checked: Checked, trajectory: Trajectory) -> Iterator[Fault]:
    motion = trajectory.motion
    for each in motion.interlocks:
        corner = trajectory.paths[each.arm].corners[each.segment - 1][0]
        goes_ms = trajectory.passes_ms(each.arm, each.segment - corner, is_leaving=not corner)
        opens_ms = trajectory.passes_ms(each.arm.other, each.passed) - each.cycles * checked.plan.period_ms
        if abs(opens_ms - each.opens_ms) > OPENING_TOLERANCE_MS:
            yield Fault(Rule.INTERLOCK, f"an interlock of the {each.arm} arm does not open when it says", each.opens_ms)
        if goes_ms < opens_ms - ROUNDING_MS:
            message = f"the {each.arm} arm passes an interlock too early {doing(checked, each.arm, each.segment)}"
            yield Fault(Rule.INTERLOCK, message, round(goes_ms))
    if all(motion.paths.values()):
        yield from _order_is_kept(checked, motion)


def _order_is_kept(checked: Checked, motion: Motion) -> Iterator[Fault]:
    problem, index = checked.problem, checked.problem.task_index
    works = {
        index[each.task]: number
        for path in motion.paths.values()
        for number, each in enumerate(path)
        if each.kind is SegmentKind.WORK and each.task in index
    }

    def is_kept(first: int, passed: float, second: int, position: float) -> bool:
        arm = checked.arm[second]
        if position < 0:  # The approach of an arm's first task ends the cycle before.
            position, passed = position + len(motion.paths[arm]), passed + len(motion.paths[arm.other])
        return arm is checked.arm[first] or bool(assured(motion, arm, np.array([position]))[0] >= passed - 1e-6)

    for first, second, cycles in _pairs(checked):
        if not is_kept(
            first, works[first] + 1 - cycles * len(motion.paths[checked.arm[first]]), second, works[second] + 0.5
        ):
            one, other = checked.visit[first], checked.visit[second]
            yield Fault(
                Rule.INTERLOCK, f"nothing makes {checked.what(other)} wait for {checked.what(one)}", other.start_ms
            )
    for work, helps in problem.partners:
        if not is_kept(helps, works[helps], work, works[work] + 0.5) or not is_kept(
            work, works[work] + 1, helps, works[helps] + 1.5
        ):
            visit = checked.visit[work]
            yield Fault(
                Rule.INTERLOCK, f"nothing keeps the helping hand there for all of {checked.what(visit)}", visit.start_ms
            )
        if problem.tasks[helps].ends_carry and not (
            is_kept(helps, works[helps], work, works[work] - 0.5)
            and is_kept(helps, works[helps] + 2, work, works[work] + 1.5)
        ):
            visit = checked.visit[work]
            message = f"nothing keeps the part still while a hand comes or goes in {checked.what(visit)}"
            yield Fault(Rule.INTERLOCK, message, visit.start_ms)
    for arm in Arm if checked.plan.objective is not Objective.CYCLE else ():
        if assured(motion, arm, np.array([1.5]))[0] < 0:
            yield Fault(Rule.INTERLOCK, f"nothing makes the {arm} arm wait for the end of the last product", 0)


def _pairs(checked: Checked) -> Iterator[tuple[int, int, int]]:
    """Each task that must be over, so many cycles earlier, before another starts."""
    problem = checked.problem
    queues: dict[int, list[int]] = defaultdict(list)
    yield from ((each.first, each.second, checked.cycles(each.first, each.second)) for each in problem.precedences)
    for occupancy in problem.occupancies:
        queues[problem.resource(checked.station[occupancy.tasks[0]])] += occupancy.tasks
    for task, station in checked.station.items():
        if problem.stations[station].layers > 1 and task not in queues[station] and not problem.tasks[task].helps:
            queues[station].append(task)
    for queue in filter(None, queues.values()):
        queue.sort(key=lambda task: checked.visit[task].start_ms)
        yield from ((first, second, 0) for first, second in pairwise(queue))
        yield queue[-1], queue[0], 1
