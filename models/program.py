"""Turns a Pyomo model into a sparse matrix, and runs any of the solvers on that."""

import math
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from greenroute.instances.errors import InputError
from greenroute.instances.fields import Table
from greenroute.models.formulations.encoding import Model, Values
from greenroute.models.limits import TooLarge
from greenroute.models.solvers.claims import NOTHING
from greenroute.models.solvers.highs import HighsSolver
from greenroute.models.solvers.matrix import Matrix, Outcome, Settings
from greenroute.models.solvers.minimising import minimise, solver_named


class Program:
    """A linear model's columns and rows, as they were when it was made."""

    def __init__(self, model: Model, solver: str = "highs", deadline: float = math.inf) -> None:
        self.variables = list(model.component_data_objects(pyo.Var, descend_into=True))
        self.so_far = NOTHING  # the last run's incumbent and bound, in case it is interrupted
        self._solver = solver_named(solver)
        self._hints: dict[str, Any] = model._encoding.hints if hasattr(model, "_encoding") else {}
        self._column = {id(variable): number for number, variable in enumerate(self.variables)}
        self._starts, self._columns, self._weights = [0], list[int](), list[float]()
        self._lower, self._upper = list[float](), list[float]()
        if next(model.component_data_objects(pyo.SOSConstraint, active=True), None) is not None:
            raise InputError("SOS constraints are not supported")
        for constraint in model.component_data_objects(pyo.Constraint, active=True):
            self.add_row(constraint.lb, constraint.body, constraint.ub, constraint)
            if time.monotonic() > deadline:
                raise TooLarge("the model cannot be built within the time limit")
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) != 1:
            raise InputError(f"the model must have one active objective, not {len(objectives)}")
        self._sign = -1 if objectives[0].sense == pyo.maximize else 1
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
        settings: Settings,
        deadline: float,
        start: Table | None = None,
        on_solution: Callable[[Table], object] = lambda _: None,
        keep_going: Callable[[float], bool] = lambda _: True,
    ) -> Outcome:
        """Solve. `start` has a value for every variable. `keep_going` is often called with the bound."""
        self.so_far, bound = NOTHING, -math.inf

        def hear(outcome: Outcome) -> None:
            nonlocal bound
            _, values, objective, new_bound = self._in_the_models_terms(outcome)
            if values is not None:
                self.so_far = self.so_far._replace(values=values, objective=objective)
                on_solution(values)
            if new_bound is not None:
                self.so_far, bound = self.so_far._replace(bound=new_bound), new_bound
                keep_going(bound)

        settings = settings._replace(hints=self._hints)
        outcome = minimise(
            self._solver, self._matrix(), settings, deadline, start, hear, lambda: keep_going(bound)
        )
        return self._in_the_models_terms(outcome)

    def complete(
        self, known: Iterable[tuple[Any, float]], settings: Settings, deadline: float
    ) -> Table | None:
        """Complete a partial MIP start: values for all variables, given some.

        HiGHS can do this itself, but its callbacks would then report the bounds of that smaller model.
        """
        if not self._solver.takes_start:
            return None
        matrix = self._matrix()
        for variable, value in known:
            matrix.lower[self.column(variable)] = matrix.upper[self.column(variable)] = value
        settings = Settings(settings.threads, settings.seed, gap=1e-9, nodes=1_000, hints=self._hints)
        return minimise(HighsSolver(), matrix, settings, deadline).values

    def _linear(self, expression: Any, owner: Any) -> tuple[list[int], list[float], float]:
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise InputError(f"{owner} is not linear, and only linear integer models are solved")
        try:
            columns = [self._column[id(variable)] for variable in terms.linear_vars]
        except KeyError:
            raise InputError(f"{owner} uses a variable that is not in the model") from None
        return columns, list(terms.linear_coefs), terms.constant

    def _matrix(self) -> Matrix:
        bounds = [(v.value, v.value) if v.fixed else v.bounds for v in self.variables]
        return Matrix(
            costs=self._sign * self._costs,
            lower=np.array([-math.inf if lower is None else lower for lower, _ in bounds], float),
            upper=np.array([math.inf if upper is None else upper for _, upper in bounds], float),
            is_integer=np.array([not variable.is_continuous() for variable in self.variables], bool),
            starts=np.array(self._starts, np.int32),
            columns=np.array(self._columns, np.int32),
            weights=np.array(self._weights, float),
            row_lower=np.array(self._lower, float),
            row_upper=np.array(self._upper, float),
        )

    def _in_the_models_terms(self, outcome: Outcome) -> Outcome:
        sign, offset = self._sign, self._offset
        objective, bound = (None if each is None else sign * each + offset for each in outcome[2:])
        return outcome._replace(objective=objective, bound=bound)
