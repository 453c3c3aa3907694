"""Whether a stored motion keeps to the arms' speeds and to measured times, and gives the visits their arrivals."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from frida_studio.model import OUT_OF_REACH, Arm
from frida_studio.planning.checking.faults import Checked, Fault, Rule
from frida_studio.planning.checking.replay.naming import doing
from frida_studio.planning.trajectory import ROUNDING_MS, Trajectory
from frida_studio.planning.words import seconds
from frida_studio.robot.motion import SegmentKind
from frida_studio.robot.path import Run
from frida_studio.robot.speed_profile import FASTEST_PACE

TOLERANCE = 0.02
"""A run may be so much quicker than today's model of the controller has it, so that a better model outdates no plan."""


def faults(checked: Checked, trajectory: Trajectory) -> Iterator[Fault]:
    for arm in Arm:
        own = trajectory.scene[arm]
        for number, segment in enumerate(trajectory.motion.paths[arm]):
            if segment.speed > (own.approach_speed if segment.kind.is_linear else own.speed):
                message = f"the {arm} arm is faster than the project allows {doing(checked, arm, number)}"
                yield Fault(Rule.TRAVEL, message, segment.begin_ms)
        yield from _moves(checked, trajectory, arm)
    yield from _machines(checked, trajectory)


def _moves(checked: Checked, trajectory: Trajectory, arm: Arm) -> Iterator[Fault]:
    scene, path = trajectory.scene, trajectory.paths[arm]
    between = [list(runs) for is_work, runs in groupby(path.runs, key=lambda run: run.moves is None) if not is_work]
    for (visit, following, arrival_ms), runs in zip(checked.plan.legs(arm), between, strict=True):
        move = f"the {arm} arm's move from {checked.where(visit)} to {checked.where(following)}"
        spans_ms = [trajectory.span_ms(arm, run) for run in runs]
        moving_ms = sum(end_ms - begin_ms for begin_ms, end_ms in spans_ms)
        measured_ms = scene[arm].measured.get((visit.station, following.station))
        if measured_ms == OUT_OF_REACH:
            measured_ms = None
            if all(each.axes != trajectory.motion.homes[arm] for each in path.segments[runs[0].first : runs[-1].end]):
                yield Fault(Rule.REACH, f"{move} is measured as impossible, and does not pass the home", visit.end_ms)
        needed_ms = [_least_ms(run, measured_ms is not None) for run in runs]
        least_ms = max(measured_ms or 0, scene.shortest_move_ms)
        is_hurried = any(
            end - begin < (1 - TOLERANCE) * own - ROUNDING_MS
            for (begin, end), own in zip(spans_ms, needed_ms, strict=True)
        )
        if is_hurried or moving_ms < least_ms - ROUNDING_MS:
            takes = seconds(max(least_ms, round(sum(needed_ms))))
            yield Fault(Rule.TRAVEL, f"{move} is given {seconds(moving_ms)} but takes {takes}", visit.end_ms)
        elif arrival_ms - visit.end_ms != moving_ms:
            given = seconds(arrival_ms - visit.end_ms)
            yield Fault(
                Rule.TRAVEL, f"{move} is given {given} but its segments take {seconds(moving_ms)}", visit.end_ms
            )
        if spans_ms[-1][1] + scene.settle_ms > arrival_ms - following.arrive_ms + following.start_ms:
            yield Fault(
                Rule.SETTLE, f"the {arm} arm has no time to settle before {checked.what(following)}", following.start_ms
            )


def _least_ms(run: Run, is_measured: bool) -> float:
    """A measured move may be as quick as the joints allow."""
    return 1000 * run.moves.profile(FASTEST_PACE if is_measured else 1).seconds if run.moves else 0


def _machines(checked: Checked, trajectory: Trajectory) -> Iterator[Fault]:
    """A machine runs only while no hand is in it."""
    problem, period_ms = checked.problem, checked.plan.period_ms
    segments = {(each.task, each.kind): each for path in trajectory.motion.paths.values() for each in path}
    for precedence in filter(problem.is_machine_run, problem.precedences):
        load, unload = checked.visit[precedence.first], checked.visit[precedence.second]
        out, back_in = segments[load.task, SegmentKind.RETRACT], segments[unload.task, SegmentKind.APPROACH]
        enters_ms = back_in.begin_ms - period_ms * (back_in.begin_ms > unload.start_ms)
        enters_ms += period_ms * checked.cycles(precedence.first, precedence.second)
        if enters_ms - out.end_ms < precedence.min_delay_ms:
            message = f"a hand is in {checked.where(load)} during its run of {seconds(precedence.min_delay_ms)}"
            yield Fault(Rule.MIN_DELAY, message, load.end_ms)
