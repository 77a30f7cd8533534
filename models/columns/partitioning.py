"""Set partitioning, in PuLP: the cheapest choice of routes that serves every item once."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pulp

from greenroute.models.columns.cuts import Cuts
from greenroute.models.columns.routes import Routes, count_items
from greenroute.models.solvers.matrix import Matrix, Settings
from greenroute.models.solvers.minimising import minimise, solver_named
from greenroute.plans.run import Run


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
    precision: float | None = None,
) -> Choice:
    """No list of rows in `barred` may be chosen whole. A choice that costs over `cap` does not count."""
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

    # Presolve probes every column, which takes longer than the search that follows.
    settings = Settings(seed=0, gap=1e-9, nodes=nodes, presolve=False, cutoff=cap, precision=precision)
    solver = solver_named("cbc" if run.options.solver == "cbc" else "highs")
    values = np.isin(range(routes.length), start).astype(float) if start else None
    finished, values, _, bound = minimise(
        solver, _as_matrix(model, chosen), settings, deadline, values, keep_going=run.is_wanted
    )
    rows = None if values is None else values.nonzero()[0].tolist()
    if rows is not None and not (by_item[rows].sum(axis=0) == 1).all():
        return Choice(False, None, -math.inf)
    if bound is None:
        return Choice(finished, rows, math.inf if finished and rows is None else -math.inf)
    return Choice(finished, rows, bound)


def _as_matrix(model: Any, variables: list[Any]) -> Matrix:
    """PuLP's own interfaces take no start, cannot be stopped, and call a run that timed out optimal."""
    column = {variable.name: number for number, variable in enumerate(variables)}
    rows = model.constraints()
    return Matrix(
        costs=np.array([model.objective.get(variable, 0) for variable in variables], float),
        lower=np.zeros(len(variables)),
        upper=np.ones(len(variables)),
        is_integer=np.ones(len(variables), bool),
        starts=np.cumsum([0, *map(len, rows)]).astype(np.int32),
        columns=np.array([column[variable.name] for row in rows for variable, _ in row.items()], np.int32),
        weights=np.array([weight for row in rows for _, weight in row.items()], float),
        row_lower=np.array([-math.inf if row.getLb() is None else row.getLb() for row in rows], float),
        row_upper=np.array([math.inf if row.getUb() is None else row.getUb() for row in rows], float),
    )
