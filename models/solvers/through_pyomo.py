"""The bridge to any other solver that Pyomo knows. Only from CPLEX and Gurobi is a proof believed."""

import math
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from greenroute.instances.fields import Table
from greenroute.models.solvers.job import MOST, Ending, Job, press_ctrl_c
from greenroute.models.solvers.libraries import cplex_parameters, gurobi_parameters
from greenroute.models.solvers.matrix import Matrix

# Pyomo calls a run optimal at whatever gap, so that status counts only where the gap can be set.
_PARAMETERS = {"cplex": cplex_parameters, "gurobi": gurobi_parameters}
_TIME_LIMITS = {"baron": "MaxTime", "mosek": "dparam.optimizer_max_time"}


def solve(name: str, family: str, plugin: str, job: Job) -> Ending:
    """`plugin` is the module that makes the name known to Pyomo."""
    import_module(plugin)
    model, solver = _model(job.matrix), pyo.SolverFactory(name)
    if isinstance(solver, PersistentSolver):
        solver.set_instance(model)
    arguments: dict[str, Any] = {}
    if job.start is not None:
        _set(model, job.start)
        arguments["warmstart"] = True
    if family in _PARAMETERS:
        arguments["options"] = _PARAMETERS[family](job)
    elif family in _TIME_LIMITS:
        arguments["options"] = {_TIME_LIMITS[family]: float(job.seconds)}
    elif job.seconds < MOST:
        arguments["timelimit"] = math.ceil(job.seconds)
    with job.interrupted_by(cache(press_ctrl_c)):  # once: a second press ends a program without its plan
        results = solver.solve(model, load_solutions=False, **arguments)
    ending = results.solver.termination_condition if family in _PARAMETERS else None
    if ending == pyo.TerminationCondition.infeasible or not len(results.solution):
        return Ending(ending == pyo.TerminationCondition.infeasible)
    results.solver.status = pyo.SolverStatus.ok  # or it would not be loaded after an interrupt
    # Zeros may be left out of the results, and so is a column that is in no row.
    _set(model, np.clip(0, job.matrix.lower, job.matrix.upper))
    model.solutions.load_from(results)
    values = np.array([x.value for x in model.x.values()], float)
    if ending != pyo.TerminationCondition.optimal:
        return Ending(False, values)
    objective = job.matrix.costs @ values
    return Ending(True, values, objective - job.settings.gap * abs(objective))


def _set(model: Any, values: Table) -> None:
    model.x.set_values(dict(enumerate(values.tolist())), skip_validation=True)


def _model(matrix: Matrix) -> Any:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(matrix.costs)),
        domain=lambda _, at: pyo.Integers if matrix.is_integer[at] else pyo.Reals,
        bounds=lambda _, at: (float(matrix.lower[at]), float(matrix.upper[at])),
    )

    def total(columns: Any, weights: Any) -> Any:
        terms = zip(columns.tolist(), weights.tolist(), strict=True)
        return pyo.quicksum(weight * model.x[column] for column, weight in terms)

    @model.Constraint(range(len(matrix.row_lower)))
    def rows(_: Any, row: int) -> Any:
        lower, upper = float(matrix.row_lower[row]), float(matrix.row_upper[row])
        span = slice(*matrix.starts[row : row + 2])
        if not matrix.weights[span].any() or (lower, upper) == (-math.inf, math.inf):
            return pyo.Constraint.Skip
        body = total(matrix.columns[span], matrix.weights[span])
        return body == lower if lower == upper else (lower, body, upper)

    model.cost = pyo.Objective(expr=total(np.arange(len(matrix.costs)), matrix.costs))
    return model
