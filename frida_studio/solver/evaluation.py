"""The best timing of a sequence that is given, with the stations that it leaves open."""

from __future__ import annotations

import contextlib
import threading
from dataclasses import dataclass, replace
from itertools import pairwise
from random import Random

from ortools.sat.python import cp_model

from frida_studio.errors import NoPlanError
from frida_studio.planning import HOME_TASK, Arm, Objective, Plan, Problem, Sequence, Settings
from frida_studio.planning.checker import check_plan
from frida_studio.planning.obstacles import obstacles
from frida_studio.planning.sequences import merged_order, options_of, routes_of, sequence_faults
from frida_studio.solver.board import Board
from frida_studio.solver.bounds import lower_bound
from frida_studio.solver.budget import Budget, OutOfBudgetError
from frida_studio.solver.construction import Leaning, construct
from frida_studio.solver.cpsat.model import PlanModel
from frida_studio.solver.cpsat.neighbourhoods import QUICK
from frida_studio.solver.cpsat.running import Values, run
from frida_studio.solver.cpsat.scope import Scope, arcs_of, rounds, step_back_options
from frida_studio.solver.drafts import simulated
from frida_studio.solver.instance import ARMS, Instance


@dataclass(frozen=True)
class Evaluation:
    plan: Plan
    is_exact: bool
    """Whether no timing of the sequence is better. False if time ran out before that was shown."""


def evaluate(
    problem: Problem, sequence: Sequence, objective: Objective, time_limit_s: float = 10, stop: threading.Event | None = None
) -> Evaluation:
    """Steps back to home are kept where the sequence has them, and added where they help. Raises `NoPlanError`."""
    budget = Budget(time_limit_s, False, lambda: bool(stop and stop.is_set()))
    if reasons := [issue.message for issue in obstacles(problem)] or sequence_faults(problem, sequence):
        raise NoPlanError(*reasons)
    board = Board(Instance(problem, objective), lambda *_: None)
    _offer_quick_timing(board, sequence)
    status = _time_exactly(board, sequence, budget)
    if board.best is None:
        if status == cp_model.INFEASIBLE:
            raise NoPlanError(_why_untimeable(problem, sequence, objective, budget))
        raise NoPlanError("Time ran out before a timing of this sequence was found.", impossible=False)
    board.raise_bound(lower_bound(board.instance) * board.instance.unit_ms)
    return Evaluation(board.best, status == cp_model.OPTIMAL)


def _steps_back(problem: Problem, sequence: Sequence) -> set[int]:
    pairs = (pair for stops in sequence.values() for pair in pairwise(stops + stops[:1]))
    return {problem.task_index[second.task] for first, second in pairs if first.task == HOME_TASK != second.task}


def _offer_quick_timing(board: Board, sequence: Sequence) -> None:
    """A valid plan to fall back on, which also bounds the exact model's times."""
    instance, problem = board.instance, board.instance.problem
    routes, options = routes_of(problem, sequence), options_of(problem, sequence)
    leaning = Leaning(
        arm={task: arm for arm in Arm for task in routes[arm]},
        station={choice: min(stations) for choice, stations in enumerate(options.stations) if len(stations) == 1},
        time={task: position for position, task in enumerate(merged_order(problem, sequence))},
    )
    draft = construct(instance, Random(0), leaning=leaning)
    if draft is None or rounds(instance, draft) != [routes[arm] for arm in ARMS]:
        return
    draft.via_home[list(_steps_back(problem, sequence))] = 1
    keeps_stations = all(station in allowed for station, allowed in zip(draft.station, options.stations, strict=True))
    if keeps_stations and (plan := simulated(instance, draft)):
        board.offer(plan)


def _time_exactly(board: Board, sequence: Sequence, budget: Budget) -> cp_model.CpSolverStatus:
    instance, problem = board.instance, board.instance.problem
    routes, options, forced = routes_of(problem, sequence), options_of(problem, sequence), _steps_back(problem, sequence)
    if not options.is_open:
        return cp_model.INFEASIBLE
    via_home = [(True,) if task in forced else step_back_options(instance) for task in range(instance.size)]
    scope = Scope(options, arcs_of(instance, [routes[arm] for arm in ARMS]), via_home)
    with contextlib.suppress(OutOfBudgetError):
        model = PlanModel(instance, scope, Settings(), budget, board.best)
        model.minimise_in_turn()

        def offer(value: Values) -> None:
            board.offer(model.plan(value))

        return run(model.cp, budget, offer, **QUICK)
    return cp_model.UNKNOWN


def _why_untimeable(problem: Problem, sequence: Sequence, objective: Objective, budget: Budget) -> str:
    """If the sequence can be timed once the zones are gone, its collisions are to blame."""
    nowhere = (0,) * len(problem.stations)
    unzoned = replace(
        problem,
        wait_zones=dict.fromkeys(Arm, nowhere),
        work_zones=dict.fromkeys(Arm, nowhere),
        travel_zones=dict.fromkeys(Arm, (nowhere,) * len(nowhere)),
    )
    board = Board(Instance(unzoned, objective), lambda *_: None)
    _time_exactly(board, sequence, budget)
    if board.best and (faults := check_plan(problem, board.best)):
        return f"In this order the arms block each other, whichever of them waits. Without waiting for each other: {faults[0]}"
    return (
        "No choice of stations suits this order: the arms run out of trays that they reach, cross the split line, "
        "need a fixture that is still in use, or need a move that is marked as impossible."
    )
