"""Solving a random project, and confirming without the solver that it has no plan."""

from __future__ import annotations

from itertools import combinations

from ortools.sat.python import cp_model

from frida_studio import NoPlanError, Plan, Project, solve
from frida_studio.model import Arm, Objective, StationKind, Tool
from frida_studio.planning import Problem, compile_project
from frida_studio.planning.explaining.diagnosis import project_faults
from tests.brute_force import best_rank

MAX_TASKS_ENUMERATED = 7


def patiently_solved(project: Project, patience: float = 10) -> Plan:
    """Where the project's own work limit decides nothing, it is tried again with this one."""
    try:
        return solve(project)
    except NoPlanError as error:
        if error.impossible:
            raise
        return solve(project.changed(settings=project.settings.changed(work_limit=patience)))


def confirmed(project: Project, objective: Objective, claim: str) -> str:
    """On real arms, all of this is about the reach and the estimates that the search is given."""
    problem = compile_project(project)
    if not can_be_assigned(problem):
        return "no plan, confirmed by a separate model of arms and stations"
    if project_faults(project):
        assert problem.rack_tools or any(precedence.max_delay_ms is not None for precedence in problem.precedences), (
            claim
        )
        return "no plan, with a reason in its tools or maximum delays, which that model leaves out"
    if len(problem.tasks) > MAX_TASKS_ENUMERATED:
        return "no plan, by the solver's own proof alone"
    assert best_rank(problem, objective) is None, claim
    return "no plan, confirmed by enumeration"


def can_be_assigned(problem: Problem) -> bool:
    """Whether arms and stations can be chosen at all, worked out with none of the solver's code."""
    model, count = cp_model.CpModel(), len(problem.stations)
    where = [model.new_int_var(0, count, "") for _ in problem.choices]
    line = model.new_int_var(0, count, "")
    arm_of: dict[int, cp_model.IntVar] = {}
    for job in (job for job in problem.jobs if problem.tasks[job[0]].follows is None):
        arm_number = model.new_bool_var("")
        arm_of |= dict.fromkeys(job, arm_number)
        for task in (problem.tasks[index] for index in job):
            tool = Tool.GRIPPER if task.carry is None else problem.carries[task.carry].tool
            rows = [
                (number, station, place)
                for number, arm in enumerate(Arm)
                if task.pinned_arm in (None, arm) and task.duration_ms[arm] and problem.capacity[arm][tool]
                for station in problem.reach_with[arm, task.reach_group].intersection(
                    problem.choices[task.choice].stations
                )
                for place in range(count + 1)
                if (rank := problem.stations[station].rank) is None or (rank < place) == (arm is Arm.LEFT)
            ]
            if not rows:
                return False
            model.add_allowed_assignments([arm_number, where[task.choice], line], rows)
    for one, other in problem.partners:
        model.add(arm_of[one] != arm_of[other])
    own = [StationKind.TRAY] + [StationKind.FIXTURE] * (not problem.take_turns)
    apart = [
        index
        for index, choice in enumerate(problem.choices)
        if choice.kind in own and not choice.among and not choice.is_borrowed
    ]
    for first, second in combinations(apart, 2):
        model.add(where[first] != where[second])
    _add_trays(model, problem, where)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    return bool(solver.solve(model) != cp_model.INFEASIBLE)


def _add_trays(model: cp_model.CpModel, problem: Problem, where: list[cp_model.IntVar]) -> None:
    """Each pick is from a tray of its type, and takes a pocket."""

    def is_at(choice: int, other: cp_model.IntVar | int) -> cp_model.IntVar:
        flag = model.new_bool_var("")
        model.add(where[choice] == other).only_enforce_if(flag)
        model.add(where[choice] != other).only_enforce_if(~flag)
        return flag

    for supply in problem.supplies:
        picks = [problem.tasks[pick].choice for pick in supply.picks]
        for tray in supply.trays:
            model.add_allowed_assignments([where[tray]], [(at,) for at in problem.choices[tray].stations])
        for pick in picks:
            model.add_bool_or([is_at(pick, where[tray]) for tray in supply.trays])
        for at, place in enumerate(problem.stations):
            if place.pockets:
                model.add(sum(is_at(pick, at) for pick in picks) <= place.pockets)
