"""Sifting, which solves the master over a long table of routes, and reduced-cost fixing on that table."""

import numpy as np

from greenroute.instances.fields import Table
from greenroute.models.columns.cuts import Cuts
from greenroute.models.columns.master import DualBound, Master
from greenroute.models.columns.routes import Routes, count_items
from greenroute.models.limits import TooLarge
from greenroute.plans.run import Run

_NEW_COLUMNS, _KEPT_COLUMNS = 200, 1_000
_NEW_CUTS = 60
_FEW_ROUTES = 500  # for which the MILP is quicker than more cuts
_STALLED = 0.02  # a round's gain, as a share of the gap that is left
_NEGATIVE = 1e-8


def sift(master: Master, routes: Routes, fleets: int, deadline: float) -> tuple[DualBound, Table]:
    """Price by inspection. Returns a Lagrangian bound on plans of these routes, and each one's net cost."""
    by_item, by_cut = routes.matrix(master.items), master.cuts.matrix(routes)
    left = np.ones(routes.length, bool)
    while True:
        duals, by_fleet = master.solve(deadline)
        net = routes.cost - by_item @ duals.items + by_cut @ duals.cut_duals
        reduced = net - by_fleet[routes.fleet]
        wanted = np.flatnonzero(left & (reduced < -_NEGATIVE * master.scale))
        if not len(wanted):
            least = np.array([net[routes.fleet == fleet].min(initial=np.inf) for fleet in range(fleets)])
            return master.dual_bound(duals, least), net
        wanted = wanted[np.argsort(reduced[wanted], kind="stable")[:_NEW_COLUMNS]]
        master.add(routes.only(wanted))
        left[wanted] = False


def fix_by_reduced_cost(
    run: Run, routes: Routes, cuts: Cuts, fleet_range: tuple[int, int], cap: float, deadline: float
) -> tuple[Routes, Cuts]:
    """Drop the routes that no plan under `cap` can use, by reduced-cost fixing between rounds of cuts.

    `routes` must hold every such plan, since the run's bound is raised from them. Also returns cuts to keep.
    """
    if routes.length <= _FEW_ROUTES:
        return routes, cuts
    network, bound, stalls = run.network, -np.inf, 0
    master = Master(network, count_items(network), fleet_range, cap, run.yardstick)
    master.add_cuts(cuts)
    master.add(routes.only(slice(_KEPT_COLUMNS)))
    while True:
        if not run.is_wanted():
            raise TooLarge("the time ran out")
        dual_bound, net = sift(master, routes, len(network.fleets), deadline)
        run.raise_bound(min(dual_bound.bound, cap), "route enumeration")
        routes = routes.only(net < master.fixing_limits(dual_bound, cap)[routes.fleet])
        stalls = stalls + (dual_bound.bound - bound < _STALLED * (cap - dual_bound.bound))
        bound = dual_bound.bound
        if routes.length <= _FEW_ROUTES or stalls > 2 or not (new := master.violated_cuts(_NEW_CUTS)).length:
            return routes, dual_bound.duals.active().cuts
        master.trim(_KEPT_COLUMNS)
        master.drop_slack_cuts()
        master.add_cuts(new.with_full_memory())
