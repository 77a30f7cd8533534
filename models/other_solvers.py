"""Any other solver that Pyomo knows, behind the same methods as HiGHS. CBC comes with PuLP."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from greenroute.instances.fields import Table
from greenroute.models.encoding import Model
from greenroute.models.highs import Outcome, Program
from greenroute.models.solvers import matrix
from greenroute.models.solvers.matrix import Matrix, Settings
from greenroute.models.solvers.others import find_solver

__all__ = ["find_solver", "new_program"]


class OtherProgram(Program):
    """It hears of a plan and a bound only when the solver ends."""

    def __init__(self, model: Model, solver: str, deadline: float = math.inf) -> None:
        self._solver = find_solver(solver)
        super().__init__(model, deadline)
        self._sign = -1 if self.maximises else 1

    def complete(
        self, known: Iterable[tuple[Any, float]], options: dict[str, Any], deadline: float
    ) -> Table | None:
        return super().complete(known, options, deadline) if self._solver.takes_start else None

    def run(
        self,
        options: dict[str, Any],
        deadline: float,
        start: Table | None = None,
        on_solution: Callable[[Table], object] = lambda _: None,
        keep_going: Callable[[float], bool] = lambda _: True,
    ) -> Outcome:
        self.so_far = Outcome(False, None, None, None)
        settings = Settings(
            threads=options.get("threads", 1),
            seed=options.get("random_seed", 1),
            gap=options.get("mip_rel_gap", 1e-7),
            nodes=options.get("mip_max_nodes"),
            presolve=options.get("presolve") != "off",
        )

        def hear(outcome: matrix.Outcome) -> None:
            finished, values, *numbers = outcome
            objective, bound = (
                None if each is None else self._sign * each + self._offset for each in numbers
            )
            self.so_far = Outcome(finished, values, objective, bound)
            if values is not None:
                on_solution(values)
            if bound is not None:
                keep_going(bound)

        self._solver.solve(self._matrix(), settings, deadline, start, hear, lambda: keep_going(-math.inf))
        return self.so_far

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


def new_program(model: Model, solver: str, deadline: float = math.inf) -> Program:
    return Program(model, deadline) if solver == "highs" else OtherProgram(model, solver, deadline)
