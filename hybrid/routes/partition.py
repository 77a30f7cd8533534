"""Set partitioning, in PuLP: the cheapest choice of routes that serves every item once."""

import math
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp

from greenroute.hybrid.routes.cuts import Cuts
from greenroute.hybrid.routes.table import Routes, count_items
from greenroute.hybrid.run import Run
from greenroute.models.running import run_highs


class Choice(NamedTuple):
    finished: bool  # `rows` is the best choice or, if it is None, there is none
    rows: list[int] | None
    bound: float  # on the cost of any choice


def partition(
    run: Run,
    routes: Routes,
    fleet_range: tuple[int, int],
    deadline: float,
    *,
    start: Sequence[int] = (),
    barred: Sequence[Sequence[int]] = (),
    cuts: Cuts | None = None,
    nodes: int | None = None,
    cap: float = math.inf,
) -> Choice:
    """The routes of each of `barred` may not all be chosen. A choice that costs over `cap` is none."""
    network, by_item = run.network, routes.matrix(count_items(run.network)).tocsc()
    if (np.diff(by_item.indptr) == 0).any():
        return Choice(True, None, math.inf)
    model = pulp.LpProblem("routes", pulp.LpMinimize)
    chosen = [model.add_variable(f"r{row:07}", cat=pulp.LpBinary) for row in range(routes.length)]

    def total(rows: Any, weights: Any = None) -> Any:
        weights = [1] * len(rows) if weights is None else weights
        return pulp.LpAffineExpression(zip(map(chosen.__getitem__, rows), weights, strict=True))

    def totals(matrix: Any) -> Iterator[Any]:
        for first, last in pairwise(matrix.indptr):
            if last > first:
                yield total(matrix.indices[first:last].tolist(), matrix.data[first:last].tolist())

    model += total(range(routes.length), routes.cost.tolist())
    for served in totals(by_item):
        model += served == 1
    for used in totals(cuts.matrix(routes).tocsc()) if cuts else ():
        model += used <= 1
    for number, fleet in enumerate(network.fleets):
        if len(ours := (routes.fleet == number).nonzero()[0].tolist()) > len(fleet.vehicles):
            model += total(ours) <= len(fleet.vehicles)
    model += total(range(routes.length)) >= fleet_range[0]
    model += total(range(routes.length)) <= fleet_range[1]
    for clash in barred:
        model += total(clash) <= len(clash) - 1

    seconds = None if deadline == math.inf else max(0.01, deadline - time.monotonic())
    solver = (
        _cbc(seconds, nodes)
        if run.options.solver == "cbc"
        else _Highs(seconds, nodes, start, cap, run.is_wanted)
    )
    try:
        model.solve(solver)
    except TimeoutError:
        return Choice(False, None, -math.inf)
    # PuLP calls a run that timed out "Optimal", and only `sol_status` tells the difference.
    found = model.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
    rows = [row for row, each in enumerate(chosen) if (each.varValue or 0) > 0.5] if found else None
    if rows is not None and not (by_item[rows].sum(axis=0) == 1).all():
        return Choice(False, None, -math.inf)
    if rows is not None and model.sol_status == pulp.LpSolutionOptimal:
        return Choice(True, rows, min(cap, float(routes.cost[rows].sum())))
    if isinstance(solver, _Highs):
        return (
            Choice(True, None, cap) if solver.is_infeasible else Choice(False, rows, min(cap, solver.bound))
        )
    is_infeasible = model.status == pulp.LpStatusInfeasible and time.monotonic() < deadline
    return Choice(is_infeasible, rows, math.inf if is_infeasible else -math.inf)


def _cbc(seconds: float | None, nodes: int | None) -> Any:
    with warnings.catch_warnings(action="ignore"):  # that PuLP 4 no longer bundles it
        return pulp.PULP_CBC_CMD(msg=False, timeLimit=seconds, gapRel=1e-9, maxNodes=nodes)


class _Highs(pulp.HiGHS):  # type: ignore[misc]
    """PuLP's own interface takes no start, cannot be stopped, and does not report the bound."""

    def __init__(
        self,
        seconds: float | None,
        nodes: int | None,
        start: Sequence[int],
        cap: float,
        wanted: Callable[[], bool],
    ) -> None:
        limit = {} if nodes is None else {"mip_max_nodes": nodes}
        # Presolve probes every column, which takes longer than the search that follows.
        super().__init__(
            msg=False, gapRel=1e-9, gapAbs=0.0, threads=1, presolve="off", objective_bound=cap, **limit
        )
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._start, self._wanted = start, wanted
        self.bound, self.is_infeasible = -math.inf, False

    def callSolver(self, model: Any) -> None:
        highs = model.solverModel
        if self._start:
            values = np.zeros(highs.getNumCol())
            values[list(self._start)] = 1
            highs.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)
        if not run_highs(highs, self._deadline, lambda _: self._wanted()):
            raise TimeoutError
        self.bound = highs.getInfo().mip_dual_bound
        self.is_infeasible = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible

    def findSolutionValues(self, model: Any) -> tuple[int, int]:
        highs = model.solverModel
        if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound
        for variable, value in zip(model.variables(), highs.getSolution().col_value, strict=True):
            variable.varValue = value
        is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return pulp.LpStatusOptimal, pulp.LpSolutionOptimal if is_optimal else pulp.LpSolutionIntegerFeasible
