"""Set partitioning over the routes that the search has seen."""

import contextlib
import math

import numpy as np

from greenroute.heuristics.search.pool import Pool
from greenroute.models.columns.master import Master
from greenroute.models.columns.partitioning import partition
from greenroute.models.columns.realising import true_cost
from greenroute.models.columns.routes import Routes, count_items, joined, of_plan
from greenroute.models.columns.sifting import sift
from greenroute.models.limits import TooLarge
from greenroute.plans.run import Run

_MOST_COLUMNS = 1_500
_TRIES = 3  # where the chosen routes can clash over a pair
_MOST_NODES = 200  # in place of a clock, when the run stops by iterations


def seen_routes(pools: list[Pool], most: int) -> Routes:
    """The routes from the best plans that the searches have been at."""
    return joined(*(_of_pool(pool, most // len(pools)) for pool in pools))


def recombine(run: Run, seen: Routes, deadline: float) -> None:
    """Offer the run the best plan that its own routes and those seen can make."""
    if run.tours is None or not run.complete:
        return
    network, ours = run.network, of_plan(run.network, run.tours)
    most = run.standing.fleet or len(network.fleet_of)
    with contextlib.suppress(TooLarge):
        seen = _promising(
            run,
            ours,
            seen.only(seen.matrix(count_items(network)).max(axis=1).toarray().ravel() == 1),
            most,
            deadline,
        )
        routes, barred = joined(ours, seen), list[list[int]]()
        for _ in range(_TRIES if network.instance.pairs else 1):
            nodes = _MOST_NODES if deadline == math.inf else None
            rows = partition(
                run,
                routes,
                (0, most),
                deadline,
                start=range(ours.length),
                barred=barred,
                nodes=nodes,
                precision=run.precision,
            ).rows
            if (
                rows is None
                or max(rows) < ours.length
                or true_cost(run, routes, rows, "set partitioning") < math.inf
            ):
                return
            barred.append(rows)


def _promising(run: Run, ours: Routes, seen: Routes, most: int, deadline: float) -> Routes:
    """Those with the lowest reduced costs."""
    master = Master(run.network, count_items(run.network), (0, most), ours.cost.sum(), run.yardstick)
    master.add(joined(ours, seen.only(slice(_MOST_COLUMNS))))
    dual_bound, net = sift(master, joined(seen, ours), len(run.network.fleets), deadline)
    over = net[: seen.length] - master.fixing_limits(dual_bound, ours.cost.sum())[seen.fleet]
    order = np.argsort(over, kind="stable")
    return seen.only(order[over[order] < 0][:_MOST_COLUMNS])


def _of_pool(pool: Pool, most: int) -> Routes:
    routes = pool.routes[pool.routes["size"] > 0]
    routes = routes[np.argsort(routes["worth"], kind="stable")[:most]]
    offsets = np.arange(routes["size"].max(initial=0))
    stops = pool.stops.take(routes["at"][:, None] + offsets, mode="clip") * (
        offsets < routes["size"][:, None]
    )
    return Routes(routes["fleet"], routes["cost"], stops.astype(np.int32))
