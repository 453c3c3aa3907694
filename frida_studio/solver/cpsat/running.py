"""One CP-SAT solve within a budget, with workarounds for the known faults of OR-Tools 9.15."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model

from frida_studio.solver.state.budget import Budget

WORK_PER_DETERMINISTIC_SECOND = 3.0
MIN_WORK = 0.005
QUICK: dict[str, Any] = {
    "linearization_level": 0,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "max_presolve_iterations": 1,
}
"""Parameters for small models, where preparing would take longer than searching."""

Values = Callable[[Any], int]


class _Relay(cp_model.CpSolverSolutionCallback):
    """Keeps exceptions out of the C++ that calls it."""

    def __init__(self, on_solution: Callable[[Values], None]) -> None:
        super().__init__()
        self.on_solution = on_solution
        self.error: Exception | None = None

    def on_solution_callback(self) -> None:
        try:
            self.on_solution(self.value)
        except Exception as error:
            self.error = error
            self.stop_search()


def run(
    model: cp_model.CpModel,
    budget: Budget,
    on_solution: Callable[[Values], None],
    on_bound: Callable[[float], None] | None = None,
    **parameters: Any,
) -> cp_model.CpSolverStatus:
    """Presolve has been seen to call a feasible model infeasible, so that verdict needs a second one without it."""
    status = _run(model, budget, on_solution, on_bound, parameters)
    if status == cp_model.INFEASIBLE and parameters.get("cp_model_presolve", True):
        status = _run(model, budget, on_solution, on_bound, parameters | {"cp_model_presolve": False})
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"The CP-SAT model is invalid: {model.validate()}")
    return status


def _run(
    model: cp_model.CpModel,
    budget: Budget,
    on_solution: Callable[[Values], None],
    on_bound: Callable[[float], None] | None,
    parameters: dict[str, Any],
) -> cp_model.CpSolverStatus:
    budget.require()
    solver = cp_model.CpSolver()
    limit = (
        {"max_deterministic_time": budget.left / WORK_PER_DETERMINISTIC_SECOND}
        if budget.counts_work
        else {"max_time_in_seconds": budget.left}
    )
    for name, value in ({"num_workers": 1, "catch_sigint_signal": False} | limit | parameters).items():
        setattr(solver.parameters, name, value)
    solver.best_bound_callback = on_bound
    relay = _Relay(on_solution)
    with budget.enforced(solver.stop_search):
        status = solver.solve(model, relay)
    budget.spend(max(MIN_WORK, solver.deterministic_time * WORK_PER_DETERMINISTIC_SECOND))
    if relay.error:
        raise relay.error
    if status == cp_model.OPTIMAL and model.has_objective():
        if solver.best_objective_bound != solver.objective_value:
            return cp_model.FEASIBLE
        if on_bound:
            on_bound(solver.objective_value)
    return status
