"""The arrays that the kernels work on. Times are in the instance's unit, and the arms are 0 (left) and 1 (right)."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from frida_studio.solver.kernels import kernel

Array = NDArray[Any]

NONE = -1
NEVER = 1 << 60
INDEX_BITS = 15
"""Enough for the number of any visit or spot."""

# What a task does to the hand, and the hand's tools.
PICKS, KEEPS, PLACES, NEEDS_EMPTY = range(4)
GRIPPER, SUCTION = range(2)
# The columns of a hand, after how much each tool holds: its named tool, and the task after which it could change that.
ON_HAND, CHANGE_AT = 2, 3
# The columns of a lag: two tasks, and the minimum and maximum delay from the first's end to the second's start.
SECOND, FIRST, MIN_DELAY, MAX_DELAY = range(4)
# The entries of `Routes.totals`.
VISITS, TRAVEL, FAULTS, HIGHEST_STAGE = range(4)
# The columns of a leg. Its stretches follow, each as a length and a set of zones: first those before the wait.
WAITING, TO_WAIT, FROM_WAIT, AFTER_WAIT, LEG_END, STRETCHES = range(6)


class TaskArrays(NamedTuple):
    duration: Array  # [arm, task]
    able: Array  # [arm, task]
    reaches: Array  # [arm, task, station]
    choice: Array
    first_spot: Array  # added to the task's station, this gives its spot
    job: Array
    job_tasks: Array  # [job, step], padded with NONE
    hand_role: Array
    tool: Array
    occupancy: Array  # NONE for a task that does not hold its station
    occupancy_size: Array  # how many tasks that occupancy has
    before: Array  # [task, task]: the first must end before the second starts
    capacity: Array  # [arm, tool]


class StationArrays(NamedTuple):
    options: Array  # [choice, number]
    option_count: Array
    exclusive: Array  # by choice: no other choice may take the same station
    usable: Array  # [arm, spot]: some task can be done there
    rank: Array  # from 0, or NONE where the split line does not apply
    travel: Array  # [arm, from spot, to spot], NONE where there is no such move
    resource: Array  # by station: the one that work there holds
    resources: Array  # all that some occupancy may hold
    homes: Array  # by arm, NONE in a cell without homes
    asides: Array  # by arm: where it steps aside to


class ZoneArrays(NamedTuple):
    """Each set of zones is a row of `masks`. Row 0 is the empty set.

    A leg holds the set of its wait, the times to the wait and from it to the work, and the columns where the stretches
    after the wait begin and end.
    """

    working: Array  # [arm, spot]
    legs: Array  # [arm, from spot, to spot, column]
    masks: Array  # [set, word]


class RuleArrays(NamedTuple):
    """The rules beyond those of a plain assembly tree."""

    lags: Array  # [lag, column], by their second tasks: the precedences that turns alone do not keep
    first_lag: Array  # by task, and one more
    partner: Array  # by task, or NONE
    helps: Array
    is_passenger: Array  # by task: its place in a solution's order does not count
    team: Array  # by job: the same for all that change arms together, or NONE
    needs: Array  # by task: a named tool, or NONE
    needs_bare_hand: Array
    follows: Array  # by task: for a change the task before it, or NONE
    change_after: Array  # by task, or NONE; with a last entry of NONE for NONE
    racks: Array  # by arm
    among: Array  # [choice, number]: the choices whose stations it may take, padded with NONE
    pockets: Array  # by station: how many picks it serves of a type that lies in several trays
    is_supply: Array  # by task: its occupancy must be the first on its resource
    unshared: Array  # [job, job]: they do not interleave on one arm; without rows if there is no such pair
    has_tools: bool
    holds_back: bool  # whether a task may have to wait for a later one
    is_plain: bool  # whether there are no lags, partners, tools or supplies


class StageArrays(NamedTuple):
    """What lets products overlap."""

    section: Array  # by task; all 0 where they may not
    opener: Array  # by task: the first of its occupancy, or NONE
    nests: Array  # by station: how many its occupancies share out, or 0 where they take turns in one place
    lingering: Array  # the tasks that may unload such a station, where products may overlap
    max_stage: int


class Tables(NamedTuple):
    tasks: TaskArrays
    stations: StationArrays
    zones: ZoneArrays
    rules: RuleArrays
    stages: StageArrays
    settle: int
    starts_at_home: bool
    minimises_travel: bool


class Solution(NamedTuple):
    """A plan without times."""

    order: Array  # all tasks, in an order that keeps the precedences within each section
    arm: Array  # by task
    station: Array  # by choice
    via_home: Array  # by task: the arm steps aside before it
    changes_early: Array  # by task: a tool change that is due comes after this one, and not at the last chance
    lingers: Array  # by unloading: how many more cycles its product stays in its nest than the order asks


class Routes(NamedTuple):
    """A solution spelled out as visits. Visit `t` does task `t`; visit `task count + t` is the rest before it."""

    tasks: Array  # those that are done, in order
    hands: Array  # [arm, column]
    held: Array  # scratch space for the carries in both hands
    is_changed_after: Array  # by task
    position: Array  # by task: its place in `tasks`, where products may overlap
    stage: Array  # by section
    visits: Array  # in the solution's order
    arm: Array
    spot: Array
    came_from: Array  # the spot of the visit before
    work: Array
    move: Array  # to the following visit
    following: Array
    awaits: Array  # the previous task on the same resource, or NONE
    start: Array
    first: Array  # by arm, NONE if it is idle
    last: Array
    busy: Array  # by arm: settling, working and travelling
    release: Array  # by task: it starts no sooner, for the sake of a later one
    first_on: Array  # by resource
    last_on: Array
    left_on: Array  # how many tasks the occupancy that is there has still to do
    picked_from: Array  # by station
    totals: Array


def zeros(*shape: int) -> Array:
    return np.zeros(shape, dtype=np.int64)


def empty_tables() -> Tables:
    """Of the same types as any others, which is all that compiling needs."""
    row, table, cube = zeros(0), zeros(0, 0), zeros(0, 0, 0)
    flags, flag_table = row.astype(bool), table.astype(bool)
    tasks = TaskArrays(
        table, flag_table, cube.astype(bool), row, row, row, table, row, row, row, row, flag_table, table
    )
    stations = StationArrays(table, row, flags, flag_table, row, cube, row, row, row, row)
    rules = RuleArrays(
        table,
        row,
        row,
        flags,
        flags,
        row,
        row,
        flags,
        row,
        row,
        row,
        table,
        row,
        flags,
        flag_table,
        False,
        False,
        False,
    )
    zones = ZoneArrays(table, zeros(0, 0, 0, STRETCHES), table)
    return Tables(tasks, stations, zones, rules, StageArrays(row, row, row, row, 0), 0, False, False)


def new_solution(tables: Tables) -> Solution:
    count = len(tables.tasks.choice)
    return Solution(
        np.arange(count, dtype=np.int64),
        zeros(count),
        zeros(len(tables.stations.exclusive)),
        zeros(count),
        zeros(count),
        zeros(count),
    )


def new_routes(tables: Tables) -> Routes:
    visits, stations = 2 * len(tables.tasks.choice), len(tables.stations.rank)
    shapes = {"first": [2], "last": [2], "busy": [2], "hands": [2, CHANGE_AT + 1], "totals": [HIGHEST_STAGE + 1]}
    shapes |= {name: [stations] for name in ("first_on", "last_on", "left_on", "picked_from")}
    return Routes(*(zeros(*shapes.get(name, [visits])) for name in Routes._fields))


@kernel
def copy_entries(source: Array, target: Array, count: int) -> None:
    for index in range(count):
        target[index] = source[index]


@kernel
def copy_solution(source: Solution, target: Solution) -> None:
    copy_entries(source.order, target.order, len(source.order))
    copy_entries(source.arm, target.arm, len(source.arm))
    copy_entries(source.station, target.station, len(source.station))
    copy_entries(source.via_home, target.via_home, len(source.via_home))
    copy_entries(source.changes_early, target.changes_early, len(source.changes_early))
    copy_entries(source.lingers, target.lingers, len(source.lingers))


@kernel
def packed(arm: int, first: int, second: int, third: int, fourth: int) -> int:
    """An arm and four numbers of visits or spots, none negative, as one."""
    return (((first << INDEX_BITS | second) << INDEX_BITS | third) << INDEX_BITS | fourth) << 1 | arm


@kernel
def spot_of(tasks: TaskArrays, solution: Solution, task: int) -> int:
    return int(tasks.first_spot[task] + solution.station[tasks.choice[task]])


def most_phases(tables: Tables) -> int:
    """Of one arm: each visit's work and wait, and the stretches of its leg."""
    return 2 * len(tables.tasks.choice) * (2 + (int(tables.zones.legs.shape[-1]) - STRETCHES) // 2)


@kernel
def clash(masks: Array, first: int, second: int) -> bool:
    """Whether two sets of zones share one."""
    shared = masks[first, 0] & masks[second, 0]
    for word in range(1, masks.shape[1]):
        shared |= masks[first, word] & masks[second, word]
    return bool(shared != 0)
