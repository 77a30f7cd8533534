"""Route enumeration: find every route that a better plan could have, and solve set partitioning on them."""

import math
from functools import partial

import numpy as np

from greenroute.instances.fields import Table
from greenroute.models.columns.cuts import Cuts
from greenroute.models.columns.master import Duals
from greenroute.models.columns.partitioning import partition
from greenroute.models.columns.pricing import Pricer, compile_pricing
from greenroute.models.columns.realising import true_cost
from greenroute.models.columns.routes import Routes, joined
from greenroute.models.limits import TooLarge
from greenroute.plans.result import OPTIMAL_GAP, fine_gap
from greenroute.plans.run import Run

MOST_ROUTES = 300_000
_SOURCE = "route enumeration"


def enumerate_routes(run: Run) -> None:
    """`--method enumerate`: every route, with no duals to prune any."""
    with run.compiling("bounds"):
        compile_pricing(run.network)
    try:
        pricer = Pricer(run.network, run.is_wanted)
        routes = enumerate_under(
            pricer, pricer.no_duals, np.full(len(pricer.fleets), np.inf), MOST_ROUTES, exactly=True
        )
        vehicles, rounds = len(run.network.fleet_of), 1 if pricer.graphs.is_exact else math.inf
        if run.counts_vehicles:
            choose(run, routes, (0, vehicles), run.deadline, counts=True, rounds=rounds)
        if run.complete or not run.counts_vehicles:
            choose(run, routes, (0, run.standing.fleet or vehicles), run.deadline, rounds=rounds)
    except TooLarge as reason:
        run.notes.append(f"The routes were not listed: {reason}. Try the method auto.")


def enumerate_under(
    pricer: Pricer, duals: Duals, under: Table, most: int, *, exactly: bool = False
) -> Routes:
    """Routes below their fleet's net cost in `under`. `exactly` keeps every order, if pricing is relaxed."""
    tables, every_order = [], exactly and not pricer.graphs.is_exact
    for fleet in pricer.fleets:
        tables.append(pricer.all_under(fleet, duals, under[fleet], every_order=every_order, most=most))
        most -= tables[-1].length
    return joined(*tables)


def choose(
    run: Run,
    routes: Routes,
    fleet_range: tuple[int, int],
    deadline: float,
    *,
    cuts: Cuts | None = None,
    cap: float = math.inf,
    counts: bool = False,
    rounds: float = math.inf,
) -> None:
    """Solve set partitioning on routes that hold every plan under `cap`. `counts` minimises the vehicles.

    A chosen route that proves dearer gets its true cost, a clashing choice is barred, and the model is solved
    again. That is valid only if the routes have every order of their stops: otherwise pass `rounds=1`.
    """
    barred: list[list[int]] = []
    nodes = run.options.iterations if deadline == math.inf else None
    solve = partial(partition, run, fleet_range=fleet_range, deadline=deadline, cuts=cuts, nodes=nodes)
    while rounds > 0 and run.is_wanted():
        costs = np.where(routes.cost < math.inf, 1.0, math.inf) if counts else routes.cost
        barred_alone = [[row] for row in (routes.cost == math.inf).nonzero()[0].tolist()]
        columns = routes._replace(cost=np.nan_to_num(costs, posinf=0))
        cutoff, precision = cap + _rounding(run, cap), None if counts else run.precision
        choice = solve(columns, barred=barred + barred_alone, cap=cutoff, precision=precision)
        rounds -= 1
        cost = math.inf if choice.rows is None else true_cost(run, routes, choice.rows, _SOURCE)
        # What was barred is either infeasible, or no better than the run's plan.
        incumbent = (run.standing.fleet if counts else run.standing.cost) if run.complete else math.inf
        bound = min(choice.bound, cap, incumbent)
        if bound == math.inf:
            run.infeasible = True
        elif counts and math.isfinite(bound):
            run.raise_fleet_bound(bound)
        elif not counts:
            run.raise_bound(bound, _SOURCE)
        if not choice.finished or choice.rows is None or choice.bound >= cap:
            return
        if cost < math.inf and (
            counts or fine_gap(cost, choice.bound, min(cost, run.yardstick)) <= OPTIMAL_GAP / 2
        ):
            return
        before = routes.cost[choice.rows]
        if not run.network.instance.pairs:
            routes.cost[choice.rows] = [true_cost(run, routes, [row], _SOURCE) for row in choice.rows]
        if (routes.cost[choice.rows] == before).all():
            barred.append(choice.rows)


def _rounding(run: Run, cost: float) -> float:
    return 1e-9 * min(cost, run.yardstick) + 16 * math.ulp(cost)
