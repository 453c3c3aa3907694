"""Simulated annealing over solutions.

The acceptance threshold is drawn before a move is timed. Most moves then fail on the arms' busy time alone,
which leaves time for exact timing of the others.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from frida_studio.solver.kernels import kernel
from frida_studio.solver.kernels.chance import MULTIPLIER, uniform
from frida_studio.solver.kernels.cyclic import CycleTiming, new_timing, shortest_period
from frida_studio.solver.kernels.moves import propose
from frida_studio.solver.kernels.placement import Scratch, new_scratch
from frida_studio.solver.kernels.routing import link
from frida_studio.solver.kernels.simulation import (
    Bookings,
    Precedent,
    new_bookings,
    new_precedent,
    set_precedent,
    simulate,
)
from frida_studio.solver.kernels.stages import stage_of
from frida_studio.solver.kernels.state import (
    FAULTS,
    HIGHEST_STAGE,
    MIN_DELAY,
    NEVER,
    NONE,
    TRAVEL,
    VISITS,
    Array,
    Routes,
    Solution,
    Tables,
    copy_entries,
    copy_solution,
    new_routes,
    new_solution,
    packed,
    zeros,
)

FAULT_COST = 1e12
STEP_BACK_ROUNDS = 3
MEMO_BITS = 16
# The columns of the memo: a hash of the routes, their period or else NEVER, and the limit up to which that was sought.
KEY, PERIOD, SOUGHT_TO = range(3)
KEY_BITS = 63
STIR = np.uint64(29)
"""Shifts a product's well-mixed high bits down onto its low ones."""


class Search(NamedTuple):
    current: Solution
    trial: Solution
    best: Solution
    best_start: Array
    best_rank: Array  # the primary objective, the highest stage and the tie-breaker
    cost: Array  # one entry: of `current`, infinite until that has been timed
    routes: Routes
    bookings: Bookings
    precedent: Precedent
    timing: CycleTiming
    scratch: Scratch
    memo: Array


class Stint(NamedTuple):
    """The parameters of one call of the annealer."""

    moves: int
    temperature: float
    menu: Array
    noise: int  # how far from the nearest a fresh station may lie
    busy_weight: float  # of each arm's busy time in the cost
    timing_nodes: int  # for exact cyclic timing; 0 to simulate one product instead


def new_search(tables: Tables, seed: int) -> Search:
    dice = np.random.SeedSequence(seed).generate_state(1, np.uint64)
    return Search(
        current=new_solution(tables),
        trial=new_solution(tables),
        best=new_solution(tables),
        best_start=zeros(2 * len(tables.tasks.choice)),
        best_rank=zeros(3),
        cost=np.zeros(1),
        routes=new_routes(tables),
        bookings=new_bookings(tables),
        precedent=new_precedent(tables),
        timing=new_timing(tables),
        scratch=new_scratch(tables, dice),
        memo=zeros(1 << MEMO_BITS, SOUGHT_TO + 1),
    )


def restart(search: Search, solution: Solution) -> None:
    for source, target in zip(solution, search.current, strict=True):
        target[:] = source
    search.cost[0], search.best_rank[:], search.memo[:], search.precedent.totals[:] = math.inf, NEVER, 0, 0


def anneal(tables: Tables, search: Search, stint: Stint) -> int:
    """Returns how many moves were accepted."""
    accepted = 0
    for number in range(stint.moves):
        copy_solution(search.current, search.trial)
        if number or search.cost[0] < math.inf:
            propose(tables, search.trial, search.scratch, stint.menu, stint.noise)
        allowed = search.cost[0] - stint.temperature * math.log(uniform(search.scratch.dice))
        cost = _cost_of_trial(tables, search, stint, allowed)
        if cost < allowed:
            copy_solution(search.trial, search.current)
            search.cost[0] = cost
            accepted += 1
    return accepted


@kernel
def _cost_of_trial(tables: Tables, search: Search, stint: Stint, allowed: float) -> float:
    """Infinite if it is sure to be more than allowed."""
    routes, cost, period = search.routes, math.inf, NEVER
    for _ in range(STEP_BACK_ROUNDS):
        if not link(tables, search.trial, routes):
            return math.inf
        if tables.minimises_travel:
            period_weight, rest = 0.01, float(routes.totals[TRAVEL])
        else:
            period_weight, rest = 1 - 2 * stint.busy_weight, stint.busy_weight * (routes.busy[0] + routes.busy[1])
        limit = int(min((allowed - rest) / period_weight, NEVER / 2))
        if max(routes.busy[0], routes.busy[1]) > limit:
            return math.inf
        has_starts = True
        if stint.timing_nodes and not routes.totals[FAULTS]:
            key, limit = _hash_routes(tables, routes), min(limit, _longest_useful(tables, routes))
            period = _remembered_period(search, key, limit)
            has_starts = period == NONE
            if has_starts:
                period = _cyclic_period(tables, search, key, limit, stint.timing_nodes)
        else:
            period = simulate(tables, search.trial, routes, search.bookings, search.precedent, limit)
        if period == NEVER:
            return math.inf
        cost = period_weight * period + rest + FAULT_COST * routes.totals[FAULTS]
        if not routes.totals[FAULTS]:
            if has_starts:
                _keep_if_best(tables, search, period)
            break
        if tables.stations.homes[0] < 0:
            break
    if cost < allowed and not stint.timing_nodes and not tables.rules.holds_back and not tables.stages.max_stage:
        set_precedent(routes, search.precedent, period)
    return cost


@kernel
def _longest_useful(tables: Tables, routes: Routes) -> int:
    """An upper bound on the period: both arms' busy times and all minimum delays, one after the other."""
    period = routes.busy[0] + routes.busy[1]
    for lag in tables.rules.lags:
        period += lag[MIN_DELAY]
    return int(period)


@kernel
def _remembered_period(search: Search, key: int, limit: int) -> int:
    """NEVER if there is none within the limit, and NONE if that is not known."""
    entry = search.memo[key >> (KEY_BITS - MEMO_BITS)]
    if entry[KEY] != key or (entry[PERIOD] == NEVER and limit > entry[SOUGHT_TO]):
        return NONE
    return int(entry[PERIOD] if entry[PERIOD] <= limit else NEVER)


@kernel
def _cyclic_period(tables: Tables, search: Search, key: int, limit: int, most_nodes: int) -> int:
    nodes = most_nodes if search.cost[0] < math.inf else 100 * most_nodes
    period = shortest_period(tables, search.routes, search.timing, limit, nodes)
    entry = search.memo[key >> (KEY_BITS - MEMO_BITS)]
    entry[KEY], entry[PERIOD], entry[SOUGHT_TO] = key, period, limit
    return period


@kernel
def _hash_routes(tables: Tables, routes: Routes) -> int:
    """The same for all orders that give each arm the same round, each fixture the same queue, and the same stages."""
    total = np.uint64(0)
    for number in range(routes.totals[VISITS]):
        visit = routes.visits[number]
        arm, awaited = routes.arm[visit], routes.awaits[visit] - NONE
        step = packed(arm, visit, routes.following[visit], awaited, routes.spot[visit])
        mixed = np.uint64(2 * step + int(visit == routes.last[arm])) * MULTIPLIER
        if tables.stages.max_stage and visit < len(tables.stages.section):
            mixed = (mixed + np.uint64(stage_of(tables, routes, visit))) * MULTIPLIER
        total += (mixed ^ (mixed >> STIR)) * MULTIPLIER
    return int(np.int64(total >> np.uint64(64 - KEY_BITS)))


@kernel
def _keep_if_best(tables: Tables, search: Search, period: int) -> None:
    travel, rank = search.routes.totals[TRAVEL], search.best_rank
    first, second = (travel, period) if tables.minimises_travel else (period, travel)
    stage = search.routes.totals[HIGHEST_STAGE]
    if first < rank[0] or (first == rank[0] and (stage < rank[1] or (stage == rank[1] and second < rank[2]))):
        rank[0], rank[1], rank[2] = first, stage, second
        copy_solution(search.trial, search.best)
        copy_entries(search.routes.start, search.best_start, len(search.best_start))
