"""Any other solver that Pyomo knows, behind the same methods as HiGHS. CBC comes with PuLP."""

import math
import subprocess
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError, PyomoException

from greenroute.instances.errors import InputError
from greenroute.instances.fields import Table
from greenroute.models.encoding import Model
from greenroute.models.highs import Outcome, Program
from greenroute.models.quiet import quietly

# Each solver's names for the relative gap, the time limit and the limit on nodes.
_OPTIONS = {
    "cbc": ("ratioGap", "sec", "maxNodes"),
    "cplex": ("mip_tolerances_mipgap", "timelimit", "mip_limits_nodes"),
    "glpk": ("mipgap", "tmlim", None),
    "gurobi": ("MIPGap", "TimeLimit", "NodeLimit"),
    "highs": ("mip_rel_gap", "time_limit", "mip_max_nodes"),
    "scip": ("limits/gap", "limits/time", "limits/nodes"),
}


def find_solver(name: str) -> Any:
    with quietly(), warnings.catch_warnings(action="ignore"):
        if not isinstance(name, str) or name not in pyo.SolverFactory:
            raise InputError(
                f"Pyomo knows no solver {name!r}: highs and cbc need nothing more installed", ("solver",)
            )
        solver = pyo.SolverFactory(name)
        if name == "cbc" and not solver.available(exception_flag=False):
            import pulp

            solver = pyo.SolverFactory(name, executable=pulp.PULP_CBC_CMD().path)
        if not solver.available(exception_flag=False):
            raise InputError(
                f"{name} is not installed, or not on the path: highs and cbc need nothing more", ("solver",)
            )
    return solver


class OtherProgram(Program):
    """It hears of no plan and no bound on the way, and cannot be stopped before its time limit."""

    def __init__(self, model: Model, solver: str, deadline: float = math.inf) -> None:
        self._model, self._name, self._solver = model, solver, find_solver(solver)
        self._rows: list[Any] | None = None
        super().__init__(model, deadline)
        self._rows, self._aim = [], next(model.component_data_objects(pyo.Objective, active=True)).expr

    def add_row(self, lower: float | None, body: Any, upper: float | None, owner: Any = None) -> None:
        super().add_row(lower, body, upper, owner)
        if self._rows is not None:
            self._rows.append((lower, body, upper))

    def aim_at(self, expression: Any, owner: Any = None) -> None:
        super().aim_at(expression, owner)
        self._aim = expression

    def complete(
        self, known: Iterable[tuple[Any, float]], options: dict[str, Any], deadline: float
    ) -> Table | None:
        return super().complete(known, options, deadline) if self._solver.warm_start_capable() else None

    def run(
        self,
        options: dict[str, Any],
        deadline: float,
        start: Table | None = None,
        on_solution: Callable[[Table], object] = lambda _: None,
        keep_going: Callable[[float], bool] = lambda _: True,
    ) -> Outcome:
        if any(lower > 1e-9 or upper < -1e-9 for lower, upper in self._constant_rows()):
            return Outcome(True, None, None, None)
        seconds = max(1, math.floor(deadline - time.monotonic())) if deadline < math.inf else None
        names = next((names for name, names in _OPTIONS.items() if name in self._name), (None,) * 3)
        given = zip(names, (1e-8, seconds, options.get("mip_max_nodes")), strict=True)
        settings = {name: value for name, value in given if name and value is not None}
        if self._name == "cbc":
            settings |= {"timeMode": "elapsed"} | (
                {"preprocess": "off"} if options.get("presolve") == "off" else {}
            )
        for at, variable in enumerate(self.variables):
            if not variable.fixed:
                variable.set_value(
                    None if start is None else round(start[at]) if variable.is_integer() else start[at], True
                )
        extra = {} if start is None else {"warmstart": True}
        extra |= {"timelimit": seconds} if names[1] is None and seconds else {}  # type: ignore[dict-item]
        with self._as_it_is_now(), quietly(), warnings.catch_warnings(action="ignore"):
            try:
                results = self._solver.solve(self._model, options=settings, load_solutions=False, **extra)
            except subprocess.TimeoutExpired:
                return Outcome(False, None, None, None)
            except (ApplicationError, PyomoException) as error:
                raise InputError(f"{self._name} failed: {error}", ("solver",)) from None
            return self._read(results)

    def _constant_rows(self) -> Iterator[tuple[float, float]]:
        rows = zip(self._starts, self._starts[1:], self._lower, self._upper, strict=False)
        return ((lower, upper) for first, last, lower, upper in rows if first == last)

    @contextmanager
    def _as_it_is_now(self) -> Iterator[None]:
        """With the rows and the objective that were added here, and are not the model's to keep."""
        model = self._model
        own = next(model.component_data_objects(pyo.Objective, active=True))
        model._added = pyo.Block()
        model._added.rows = pyo.ConstraintList(rule=lambda _: iter(self._rows or []))
        model._added.aim = pyo.Objective(expr=self._aim, sense=own.sense)
        own.deactivate()
        try:
            yield
        finally:
            model.del_component(model._added)
            own.activate()

    def _read(self, results: Any) -> Outcome:
        ending = results.solver.termination_condition
        if ending == pyo.TerminationCondition.infeasible:
            return Outcome(True, None, None, None)
        if not len(results.solution) or ending == pyo.TerminationCondition.intermediateNonInteger:
            return Outcome(False, None, None, None)
        self._model.solutions.load_from(results, default_variable_value=0)
        # A variable that is in no row is not sent to the solver.
        values = np.array(
            [v.value if v.value is not None else max(0, v.lb or 0) for v in self.variables], float
        )
        objective, finished = (
            float(self._costs @ values + self._offset),
            ending == pyo.TerminationCondition.optimal,
        )
        bound = results.problem.upper_bound if self.maximises else results.problem.lower_bound
        if finished and any(name in self._name for name in _OPTIONS):  # its gap was set
            bound = objective
        return Outcome(
            finished, values, objective, bound if isinstance(bound, float) and math.isfinite(bound) else None
        )


def new_program(model: Model, solver: str, deadline: float = math.inf) -> Program:
    return Program(model, deadline) if solver == "highs" else OtherProgram(model, solver, deadline)
