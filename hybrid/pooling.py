"""Set partitioning over the routes that the search has seen."""

import contextlib
import math
from functools import partial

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
_TRIES = 3  # with pairs, since the chosen routes may have no joint schedule
_MOST_NODES = 200  # in place of a clock, when the run stops by iterations


def seen_routes(pools: list[Pool], most: int) -> Routes:
    """Up to `most` routes from the searches' pools, those of the best plans first."""
    return joined(*(_best_of_pool(pool, most // len(pools)) for pool in pools))


def recombine(run: Run, seen: Routes, deadline: float) -> None:
    """Offer the run the best plan that set partitioning finds among its own routes and those seen."""
    if run.tours is None or not run.complete:
        return
    network, ours = run.network, of_plan(run.network, run.tours)
    most = run.standing.fleet or len(network.fleet_of)
    with contextlib.suppress(TooLarge):
        is_elementary = seen.matrix(count_items(network)).max(axis=1).toarray().ravel() == 1
        seen = _lowest_reduced_costs(run, ours, seen.only(is_elementary), most, deadline)
        routes, barred = joined(ours, seen), list[list[int]]()
        nodes = _MOST_NODES if deadline == math.inf else None
        choose = partial(partition, run, routes, (0, most), deadline, start=range(ours.length), nodes=nodes)
        for _ in range(_TRIES if network.instance.pairs else 1):
            rows = choose(barred=barred, precision=run.precision).rows
            if rows is None or max(rows) < ours.length:  # no new route was chosen
                return
            if true_cost(run, routes, rows, "set partitioning") < math.inf:  # this also offers the plan
                return
            barred.append(rows)


def _lowest_reduced_costs(run: Run, ours: Routes, seen: Routes, most: int, deadline: float) -> Routes:
    """The seen routes that survive reduced-cost fixing, or the most promising if there are too many."""
    master = Master(run.network, count_items(run.network), (0, most), ours.cost.sum(), run.yardstick)
    master.add(joined(ours, seen.only(slice(_MOST_COLUMNS))))
    dual_bound, net = sift(master, joined(seen, ours), len(run.network.fleets), deadline)
    over = net[: seen.length] - master.fixing_limits(dual_bound, ours.cost.sum())[seen.fleet]
    order = np.argsort(over, kind="stable")
    return seen.only(order[over[order] < 0][:_MOST_COLUMNS])


def _best_of_pool(pool: Pool, most: int) -> Routes:
    routes = pool.routes[pool.routes["size"] > 0]
    routes = routes[np.argsort(routes["worth"], kind="stable")[:most]]
    offsets = np.arange(routes["size"].max(initial=0))
    is_on_route = offsets < routes["size"][:, None]
    stops = pool.stops.take(routes["at"][:, None] + offsets, mode="clip") * is_on_route
    return Routes(routes["fleet"], routes["cost"], stops.astype(np.int32))
