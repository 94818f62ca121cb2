"""Running pounce, the interior-point solver that installs with pip, on a Pyomo model."""

import threading
from typing import Any

# Pyomo keeps one stack of temporary files for the whole process, and steps run on threads.
_SOLVING = threading.Lock()


def run_pounce(model: Any) -> str | None:
    """Load the solver's last point into `model`. Gives None if that point is a solution, else what went wrong."""
    import pyomo_pounce  # noqa: F401 (it registers the solver)
    from pyomo.opt import SolverFactory, SolverStatus, check_optimal_termination

    with _SOLVING:
        options = {"tol": 1e-10, "constr_viol_tol": 1e-10, "max_iter": 500}
        results = SolverFactory("pounce").solve(model, options=options, load_solutions=False)
    solved, condition = check_optimal_termination(results), results.solver.termination_condition
    results.solver.status = SolverStatus.ok  # or Pyomo would log a warning of its own
    model.solutions.load_from(results)
    return None if solved else f"ended with the status '{condition}'"
