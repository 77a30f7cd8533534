"""From a choice of routes to a plan. A route may have been priced too low, or clash with another."""

import math

from greenroute.heuristics.rides.itinerary import with_any_detours
from greenroute.hybrid.compiling import off_the_clock
from greenroute.hybrid.feasibility import is_feasible
from greenroute.hybrid.routes.table import Routes
from greenroute.hybrid.run import Run
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.instances.networks.visits import VisitsNetwork
from greenroute.models.limits import TooLarge


def true_cost(run: Run, routes: Routes, rows: list[int], source: str) -> float:
    """Of these routes together, or infinity if they are infeasible. The run is offered them."""
    network, tours = run.network, routes.tours(run.network, rows)
    if isinstance(network, RidesNetwork) and network.has_detours:
        try:
            with off_the_clock(run):
                tours = with_any_detours(network, tours)
        except MemoryError as reason:
            raise TooLarge(str(reason)) from None
    if len(tours) < len(rows) or not is_feasible(network, tours):
        return math.inf
    if not network.left_out(tours):
        run.offer(tours, source)
    if isinstance(network, VisitsNetwork) and not all(
        drive.is_best for drive in network.drives(tours).values()
    ):
        raise TooLarge("a route's numbers span too much to find its best speeds")
    return network.cost(tours)
