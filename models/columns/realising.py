"""Turning chosen columns into a plan. Pricing is a relaxation, so they may cost more, or be infeasible."""

import math

from greenroute.instances.networks.rides import RidesNetwork
from greenroute.instances.networks.visits import VisitsNetwork
from greenroute.models.columns.routes import Routes
from greenroute.models.limits import TooLarge
from greenroute.plans import evaluation
from greenroute.plans.evaluation.visits import drives
from greenroute.plans.feasibility import is_feasible
from greenroute.plans.kernels.rides.itinerary import with_any_detours
from greenroute.plans.run import Run


def true_cost(run: Run, routes: Routes, rows: list[int], source: str) -> float:
    """The cost of these routes together, or infinity if infeasible. A complete plan is offered to the run."""
    network, tours = run.network, routes.tours(run.network, rows)
    if isinstance(network, RidesNetwork) and network.has_detours:
        try:
            with run.compiling():
                tours = with_any_detours(network, tours)
        except MemoryError as reason:
            raise TooLarge(str(reason)) from None
    if len(tours) < len(rows) or not is_feasible(network, tours):
        return math.inf
    if not network.left_out(tours):
        run.offer(tours, source)
    if isinstance(network, VisitsNetwork) and not all(
        drive.is_best for drive in drives(network, tours).values()
    ):
        raise TooLarge("a route's numbers span too much to find its best speeds")
    return evaluation.cost(network, tours)
