"""Running HiGHS on a Pyomo model.

Pyomo's own interface has no callbacks, so it can neither report a plan or a bound on the way nor be stopped.
"""

import math
import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import highspy
import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from greenroute.instances.errors import InputError
from greenroute.instances.fields import Table
from greenroute.models.encoding import Model, Values
from greenroute.models.limits import TooLarge
from greenroute.models.running import run_highs

# For models that only branching can close, and whose plans are easy to find.
QUICK_NODES = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_Status = highspy.HighsModelStatus


class Outcome(NamedTuple):
    finished: bool  # the search tree is exhausted: optimal with `values`, infeasible without
    values: Table | None
    objective: float | None
    bound: float | None


class Program:
    """A linear model's columns and rows, as they were when it was made."""

    def __init__(self, model: Model, deadline: float = math.inf) -> None:
        self.variables = list(model.component_data_objects(pyo.Var, descend_into=True))
        self.so_far = Outcome(False, None, None, None)  # of the last run, should it be cut off
        self._hints: dict[str, Any] = model._encoding.hints if hasattr(model, "_encoding") else {}
        self._column = {id(variable): number for number, variable in enumerate(self.variables)}
        self._starts, self._columns, self._weights = [0], list[int](), list[float]()
        self._lower, self._upper = list[float](), list[float]()
        if next(model.component_data_objects(pyo.SOSConstraint, active=True), None) is not None:
            raise InputError("HiGHS takes no SOS constraints")
        for constraint in model.component_data_objects(pyo.Constraint, active=True):
            self.add_row(constraint.lb, constraint.body, constraint.ub, constraint)
            if time.monotonic() > deadline:
                raise TooLarge("the model cannot be built within the time limit")
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) != 1:
            raise InputError(f"the model must have one active objective, not {len(objectives)}")
        self.maximises = objectives[0].sense == pyo.maximize
        self.aim_at(objectives[0].expr, objectives[0])

    @property
    def size(self) -> dict[str, int]:
        integers = sum(not variable.is_continuous() for variable in self.variables)
        rows, nonzeros = len(self._lower), len(self._columns)
        return {
            "variables": len(self.variables),
            "integers": integers,
            "constraints": rows,
            "nonzeros": nonzeros,
        }

    def column(self, variable: Any) -> int:
        return self._column[id(variable)]

    def reader(self, values: Table) -> Values:
        return lambda variable: float(values[self.column(variable)])

    def add_row(self, lower: float | None, body: Any, upper: float | None, owner: Any = None) -> None:
        columns, weights, constant = self._linear(body, owner)
        self._columns += columns
        self._weights += weights
        self._starts.append(len(self._columns))
        self._lower.append(-math.inf if lower is None else lower - constant)
        self._upper.append(math.inf if upper is None else upper - constant)

    def aim_at(self, expression: Any, owner: Any = None) -> None:
        columns, weights, self._offset = self._linear(expression, owner)
        self._costs = np.zeros(len(self.variables))
        self._costs[columns] = weights

    def run(
        self,
        options: dict[str, Any],
        deadline: float,
        start: Table | None = None,
        on_solution: Callable[[Table], object] = lambda _: None,
        keep_going: Callable[[float], bool] = lambda _: True,
    ) -> Outcome:
        """`start` has a value for every variable. `keep_going` hears of the bound, often."""
        highs = self._load(options)
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        self.so_far = Outcome(False, None, None, None)

        def improved(values: Table) -> None:
            objective = float(self._costs @ values + self._offset)
            self.so_far = self.so_far._replace(values=values, objective=objective)
            on_solution(values)

        def bounded(bound: float) -> bool:
            self.so_far = self.so_far._replace(bound=bound if math.isfinite(bound) else None)
            return keep_going(bound)

        return self._outcome(highs) if run_highs(highs, deadline, bounded, improved) else self.so_far

    def complete(
        self, known: Iterable[tuple[Any, float]], options: dict[str, Any], deadline: float
    ) -> Table | None:
        """Values for all variables, given some.

        HiGHS can do this itself, but its callbacks would then report the bounds of that smaller model.
        """
        highs = self._load({**options, "presolve": "on", "mip_max_nodes": 1_000, "mip_rel_gap": 1e-9})
        for variable, value in known:
            highs.changeColBounds(self.column(variable), value, value)
        return self._outcome(highs).values if run_highs(highs, deadline) else None

    def _linear(self, expression: Any, owner: Any) -> tuple[list[int], list[float], float]:
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise InputError(f"{owner} is not linear, and HiGHS solves only linear integer models")
        try:
            columns = [self._column[id(variable)] for variable in terms.linear_vars]
        except KeyError:
            raise InputError(f"{owner} uses a variable that is not in the model") from None
        return columns, list(terms.linear_coefs), terms.constant

    def _load(self, options: dict[str, Any]) -> highspy.Highs:
        bounds = [(v.value, v.value) if v.fixed else v.bounds for v in self.variables]
        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = len(self.variables), len(self._lower)
        lp.sense_ = highspy.ObjSense.kMaximize if self.maximises else highspy.ObjSense.kMinimize
        lp.col_cost_, lp.offset_ = self._costs, self._offset
        lp.col_lower_ = [-math.inf if lower is None else lower for lower, _ in bounds]
        lp.col_upper_ = [math.inf if upper is None else upper for _, upper in bounds]
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kContinuous if v.is_continuous() else kinds.kInteger for v in self.variables]
        lp.row_lower_, lp.row_upper_ = self._lower, self._upper
        matrix = lp.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_, matrix.index_, matrix.value_ = self._starts, self._columns, self._weights
        highs = highspy.Highs()
        highs.silent()
        for name, value in self._hints.items():
            highs.setOptionValue(name, value)  # an older HiGHS can do without
        for name, value in {"mip_rel_gap": 1e-7, "mip_abs_gap": 0.0, **options}.items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise InputError(f"HiGHS refuses the option {name} = {value!r}")
        if highs.passModel(lp) == highspy.HighsStatus.kError:
            raise InputError("HiGHS refuses the model: its numbers are too large")
        return highs

    def _outcome(self, highs: highspy.Highs) -> Outcome:
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == _Status.kInfeasible:
            return Outcome(True, None, None, None)
        if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit):
            return Outcome(False, None, None, None)
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        values = np.array(highs.getSolution().col_value) if found else None
        objective = info.objective_function_value if found else None
        finished = status == _Status.kOptimal
        if not self.size["integers"]:
            return Outcome(finished, values, objective, objective if finished else None)
        return Outcome(
            finished, values, objective, info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else None
        )
