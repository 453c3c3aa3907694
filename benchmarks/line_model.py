"""Lines of machines, drawn at random, and their optimum by a model that shares nothing with the solver.

The model knows no cycle, stage or section. It times one product, and gives each pair of carries, and of tasks at one
station, a whole number of periods between them.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations, product
from random import Random
from typing import Any

from ortools.sat.python import cp_model

from frida_studio.model import Project

WORK_S = 2
"""Of each pick and placing, with the millisecond that the arm settles before it."""


@dataclass(frozen=True)
class Line:
    """A tray, the machines in their order, and an output. Times are in seconds."""

    arms: int
    places: tuple[int, ...]
    """Of each station along a rail. A move takes a second more than its length."""
    nests: tuple[int, ...]
    least_s: tuple[int, ...]
    most_s: tuple[int | None, ...]

    def travel_s(self, origin: int, target: int) -> int:
        return 1 + abs(self.places[origin] - self.places[target])


def random_line(seed: int) -> Line:
    random = Random(f"line {seed}")
    arms = 1 + seed % 2
    machines = random.randint(2, 6 - arms)
    least_s = [random.randint(5, 70) for _ in range(machines)]
    return Line(
        arms,
        tuple(random.randint(0, 4) for _ in range(machines + 2)),
        tuple(random.choice([1, 1, 2, 3, 4]) for _ in range(machines)),
        tuple(least_s),
        tuple(random.choice([None, least + random.randint(0, 12)]) for least in least_s),
    )


def project_of(line: Line) -> Project:
    def action(id: str, **fields: Any) -> dict[str, Any]:
        return {"id": id, "estimate_ms": dict.fromkeys(("left", "right"), 1000 * WORK_S - 1), **fields}

    machines = range(len(line.nests))
    ids = ["in", *(f"m{number}" for number in machines), "out"]
    kinds, rows = ["tray", *["machine"] * len(machines), "output"], [1, *line.nests, 1]
    stations: list[dict[str, Any]] = [
        {"id": id, "name": id, "kind": kind, "x": 300, "y": 200 - 60 * number, "schematic": True, "rows": count}
        for number, (id, kind, count) in enumerate(zip(ids, kinds, rows, strict=True))
    ]
    steps = [
        action(f"load{at}", name=f"Load {at}", kind="machine", station=f"m{at}", then_wait_ms=1000 * least + 1)
        | {"pick_again": action(f"unload{at}")}
        for at, least in enumerate(line.least_s)
    ]
    links = [
        {"first": f"load{at}", "second": f"unload{at}", "most_ms": 1000 * most + 1}
        for at, most in enumerate(line.most_s)
        if most is not None
    ]
    times = {id: {to: 1000 * line.travel_s(ids.index(id), ids.index(to)) for to in ids} for id in ids}
    part = {"id": "part", "name": "Part", "pick": action("pick"), "place": action("place"), "steps": steps}
    done = {"id": "done", "name": "Product", "children": ["part"], "built": "output"}
    survey = {
        "positions": {each["id"]: (each["x"], each["y"]) for each in stations},
        "left": times,
        "right": times if line.arms == 2 else {id: {id: -1} for id in ids},
    }
    return Project.model_validate(
        {
            "robot": {"homes": False, "settle_ms": 1},
            "cell": {"collisions": "stations", "stations": stations},
            "assembly": {
                "parts": [part | {"ordered_steps": True}],
                "sub_assemblies": [done | {"pick": action("done.pick"), "place": action("done.place")}],
                "links": links,
            },
            "surveys": [survey],
            "settings": {"objective": "cycle"},
        }
    )


def optimum_ms(line: Line) -> int:
    """The least cycle time. Carry `c` goes from station `c` to the next."""
    model, carries, work = cp_model.CpModel(), range(len(line.nests) + 1), 1000 * WORK_S - 1
    longest = 1000 * (sum(line.least_s) + 20 * len(carries))
    period, horizon = model.new_int_var(1, longest, ""), 4 * longest
    picks, placings = ([model.new_int_var(0, horizon, "") for _ in carries] for _ in range(2))
    is_right = [model.new_int_var(0, (line.arms - 1) * bool(carry), "") for carry in carries]

    decisions: list[Any] = list(is_right)

    def move(origin: int, target: int) -> int:
        return work + 1000 * line.travel_s(origin, target) + 1

    def take_turns(one: Any, other: Any, until_other: Any, until_one: Any, *conditions: Any) -> None:
        """The other comes later in the product, by so many whole periods and a part of one."""
        offsets = [model.new_bool_var("") for _ in range(sum(line.nests) + len(carries) + 1)]
        model.add_exactly_one(offsets)
        decisions.extend(offsets)
        for periods, holds in enumerate(offsets):
            model.add(until_other <= other - periods * period).only_enforce_if(holds, *conditions)
            model.add(until_one - periods * period <= one + period).only_enforce_if(holds, *conditions)

    model.add(picks[0] == 0)
    for carry in carries:
        model.add(placings[carry] >= picks[carry] + move(carry, carry + 1))
        model.add(placings[carry] + move(carry + 1, carry) <= picks[carry] + period)
    for load, unload, nests, least, most in zip(
        placings[:-1], picks[1:], line.nests, line.least_s, line.most_s, strict=True
    ):
        model.add(unload >= load + work + 1000 * least + 1)
        model.add(unload <= load + work + (horizon if most is None else 1000 * most + 1))
        model.add(unload + work <= load + nests * period)
        take_turns(load, unload, load + work, unload + work)
    for (one, other), arm in product(combinations(carries, 2), range(line.arms)):
        both = [is_right[carry] if arm else ~is_right[carry] for carry in (one, other)]
        onward = placings[one] + move(one + 1, other), placings[other] + move(other + 1, one)
        take_turns(picks[one], picks[other], *onward, *both)
    model.minimize(period)
    model.add_decision_strategy(decisions, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)
    model.add_decision_strategy([period], cp_model.CHOOSE_FIRST, cp_model.SELECT_LOWER_HALF)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.search_branching = cp_model.FIXED_SEARCH
    status = solver.solve(model)
    assert status == cp_model.OPTIMAL, solver.status_name(status)
    return int(solver.value(period))
