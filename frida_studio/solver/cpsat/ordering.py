"""Arms, stations and an order without times: the fallback for a first solution, or a proof that none exists."""

from __future__ import annotations

from ortools.sat.python import cp_model

from frida_studio.errors import NoPlanError
from frida_studio.planning import StationKind
from frida_studio.planning.words import counted
from frida_studio.solver.cpsat.choices import Choices
from frida_studio.solver.cpsat.logic import Logic
from frida_studio.solver.cpsat.model import read_solution
from frida_studio.solver.cpsat.running import QUICK, Values, run
from frida_studio.solver.cpsat.stages import Stages
from frida_studio.solver.encoding.instance import Instance
from frida_studio.solver.kernels.state import Solution
from frida_studio.solver.state.budget import Budget


def any_solution(instance: Instance, budget: Budget) -> Solution | None:
    """None if the budget ends first. Raises `NoPlanError` if none exists.

    Its products overlap only where a given sequence asks for that.
    """
    status, solution = _search(instance, budget, with_order=True)
    if status != cp_model.INFEASIBLE:
        return solution
    problem = instance.problem
    if _search(instance, budget, with_order=False)[0] == cp_model.INFEASIBLE:
        has_pockets = any(place.pockets and place.kind is StationKind.TRAY for place in problem.stations)
        raise NoPlanError(
            "No choice of trays and fixtures lets one arm reach all the stations from a part's pick to its placing. "
            "Move more of them within reach of both arms, or remove pins."
            + " Or the trays that an arm reaches have too few pockets for its parts."
            * has_pockets
        )
    if problem.unshared:
        raise NoPlanError(
            "No order keeps all the rules: in each, a station is in use when it is needed, a hand is not free, or it "
            "holds a part that leaves no room for its next task. Add a fixture or a parking place, or remove pins or "
            "links."
        )
    if not instance.tables.rules.is_plain or any(
        problem.choices[occupancy.choice].kind is not StationKind.FIXTURE for occupancy in problem.occupancies
    ):
        raise NoPlanError(
            "No order keeps all the rules: in each, a station is in use when it is needed, or a hand is not free. "
            "Add a fixture or a parking place, or remove pins or links."
        )
    reached = frozenset().union(*instance.usable.values())
    fixtures = sum(problem.stations[station].kind is StationKind.FIXTURE for station in reached)
    raise NoPlanError(
        f"{counted(len(problem.occupancies), 'sub-assembly', 'sub-assemblies')} cannot take turns on "
        f"{counted(fixtures, 'fixture')}: in every order, one of them needs a fixture that is still in use, "
        "or more must be held than the hands can. Add a fixture, or remove pins."
    )


def _search(instance: Instance, budget: Budget, with_order: bool) -> tuple[cp_model.CpSolverStatus, Solution | None]:
    logic, size = Logic(budget), instance.size
    choices = Choices(logic, instance, instance.options)
    choices.add_rules()
    start = [logic.integer(0, size) for _ in range(size)]
    if with_order:
        end = [position + 1 for position in start]
        for first, second in instance.ordered_pairs:
            logic.require(end[first] <= start[second])
        choices.hands_hold_what_they_can(start, end, size + 1)
        stages = Stages(choices, size + 1, size + 1, start, end)
        stages.keep_order()
        stages.take_turns(size + 1)
        if stages.most and instance.has_sequence:
            logic.model.minimize(sum(stages.of_section.values()))
        else:
            # Any plan gives an order without overlap: that in which it does the tasks of one product.
            logic.require(stages.highest == 0, bool(stages.most))
        for work, helps in instance.problem.partners:
            logic.require(start[work] == start[helps])
    found = []

    def keep(value: Values) -> None:
        found.append(read_solution(choices, value, [value(position) for position in start]))

    status = run(logic.model, budget, keep, use_precedences_in_disjunctive_constraint=False, **QUICK)
    return status, found[-1] if found else None
