"""The stages of a proof: column generation for the cost and the fleet, cuts, and route enumeration."""

import contextlib
import math
import time

import numpy as np

from greenroute.instances.networks.base import Network
from greenroute.models.columns.enumeration import choose, enumerate_under
from greenroute.models.columns.generation import ColumnGeneration
from greenroute.models.columns.master import Master
from greenroute.models.columns.pricing import Pricer, compile_pricing, until
from greenroute.models.columns.routes import NONE, Routes, count_items, joined, of_plan
from greenroute.models.columns.sifting import fix_by_reduced_cost
from greenroute.models.limits import TooLarge
from greenroute.models.relaxation import fewest_vehicles
from greenroute.plans.run import Run

MOST_ITEMS = 420
# In place of a clock, when the run stops by iterations:
_MOST_ROUNDS, _MOST_CUT_ROUNDS, _MOST_LABELS = 300, 10, 200_000
_FIRST_STEP, _STEP_GROWTH = (
    0.0005,
    1.5,
)  # the target's first rise, as a share of the yardstick, and its growth
_FEW_ENUMERATED = 2_000  # routes: few enough to enumerate in every order, and evaluate choice by choice
_REUSED = 3_000  # columns that the master for the fleet takes over from the master for the cost
_PROBE, _UNPAIRED = 0.03, 0.7  # shares of the time: to try exact pricing, and for the unpaired relaxation
_NEAR = 0.03  # of the gap: how near to solved a master is before more cuts. A round must gain a third of it


class Bounding:
    def __init__(self, run: Run) -> None:
        if count_items(run.network) > MOST_ITEMS:
            raise TooLarge(f"column generation takes at most {MOST_ITEMS} jobs")
        with run.compiling("bounds"):
            compile_pricing(run.network)
        self._run = run
        self._generation: ColumnGeneration | None = None
        self._unpaired: ColumnGeneration | None = None

    @property
    def columns(self) -> Routes:
        generation = self._generation  # once, since the thread that bounds may replace it
        return joined(*generation.columns) if generation else NONE

    @property
    def can_prove(self) -> bool:
        """Whether exact pricing has run to its end, on graphs that relax no constraint."""
        generation = self._generation
        return generation is not None and generation.best is not None and generation.pricer.graphs.is_exact

    def generate(self, seen: Routes, deadline: float, latest: float) -> None:
        """Raise the run's bounds by column generation, starting from the routes that the search has seen.

        Where exact pricing of requests is too slow, the unpaired relaxation may go on until `latest`.
        """
        run = self._run
        with contextlib.suppress(TooLarge):
            pricer = self._new_pricer(run.lean_network, deadline)
            self._generation = self._unpaired = None
            if run.network.instance.requests and not self._is_in_reach(pricer, deadline):
                self._guide(pricer, seen, latest)
            started = time.monotonic()
            try:
                generation = self._bound_the_cost(pricer, seen, deadline)
            except TooLarge:
                if not run.network.instance.requests or self._unpaired or not pricer.in_time():
                    raise
                self._guide(pricer, seen, latest)
                generation = self._bound_the_cost(pricer, seen, deadline)
            master = generation.master
            # The master may use fewer vehicles than any plan can. A bound on the fleet then tightens it.
            if run.complete and (
                master.fewest < run.standing.fleet or master.vehicles < len(run.tours or {}) - 1e-3
            ):
                soon = 1 + 2 * time.monotonic() - started
                is_brief = deadline < math.inf and not run.counts_vehicles
                with contextlib.suppress(TooLarge):
                    self._bound_the_fleet(generation, min(soon, deadline) if is_brief else deadline)
                if run.least_fleet > master.vehicles + 1e-6:
                    self._bound_the_cost(pricer, seen, deadline)

    def cut(self, deadline: float) -> None:
        """Add rounds of subset-row cuts, until the bound stalls."""
        run, stalls = self._run, 0
        generation = self._generation if self._generation and self._generation.best else self._unpaired
        if generation is None or generation.best is None or not run.complete:
            return
        with contextlib.suppress(TooLarge):
            for _ in range(_MOST_CUT_ROUNDS if deadline == math.inf else _MOST_ROUNDS):
                before = generation.best.bound
                if stalls > 3 or not run.is_wanted() or not generation.add_cuts():
                    return
                generation.pricer.in_time = until(deadline, run.is_wanted)
                self._converge(generation, deadline, _NEAR * (run.standing.cost - before))
                stalls += generation.best.bound - before < _NEAR / 3 * (run.standing.cost - before)

    def close_the_gap(self, deadline: float, most: int) -> None:
        """Enumerate the routes of all plans under a target, which rises in stages to the run's plan."""
        run, generation = self._run, self._generation
        if generation is None or (dual_bound := generation.best) is None or not run.complete:
            return
        master, pricer = generation.master, generation.pricer
        pricer.in_time, fleet_range = until(deadline, run.is_wanted), (master.fewest, master.most)
        step, target = _FIRST_STEP * run.yardstick, dual_bound.bound
        cuts = dual_bound.duals.cuts.with_full_memory()
        with contextlib.suppress(TooLarge):
            while run.gap and target < run.standing.cost and pricer.in_time():
                target, step = min(run.standing.cost, target + step), _STEP_GROWTH * step
                if target > (run.bound or 0):
                    limits = master.fixing_limits(dual_bound, target)
                    routes = enumerate_under(pricer, dual_bound.duals, limits, most)
                    routes, cuts = fix_by_reduced_cost(run, routes, cuts, fleet_range, target, deadline)
                    choose(run, routes, fleet_range, deadline, cuts=cuts, cap=target, rounds=1)
                    if (run.bound or 0) < target:  # the best choice was found, or the time is up
                        break
            if not pricer.graphs.is_exact and pricer.in_time():
                cost = run.standing.cost
                limits = master.fixing_limits(dual_bound, cost)
                routes = enumerate_under(pricer, dual_bound.duals, limits, _FEW_ENUMERATED, exactly=True)
                choose(run, routes, fleet_range, deadline, cap=cost, rounds=10)

    def _new_pricer(self, network: Network, deadline: float, *, unpaired: bool = False) -> Pricer:
        pricer = Pricer(network, until(deadline, self._run.is_wanted), unpaired=unpaired)
        if deadline == math.inf:
            pricer.most_labels = min(pricer.most_labels, _MOST_LABELS)
        return pricer

    def _is_in_reach(self, pricer: Pricer, deadline: float) -> bool:
        """Whether exact pricing ends soon. Zero duals will show: the sets of riders hardly depend on them."""
        pricer.in_time = until(self._run.after(_PROBE, deadline), self._run.is_wanted)
        try:
            for fleet in pricer.fleets:
                pricer.cheapest(fleet, pricer.no_duals, -math.inf, None)
        except TooLarge:
            return False
        return True

    def _guide(self, pricer: Pricer, seen: Routes, latest: float) -> None:
        """Take a bound from the unpaired relaxation, which then gives exact pricing its completion bounds."""
        run, deadline = self._run, self._run.after(_UNPAIRED, latest)
        with contextlib.suppress(TooLarge):
            loose = self._new_pricer(pricer.graphs.network, deadline, unpaired=True)
            self._unpaired = self._new_generation(loose, seen)
            self._converge(self._unpaired, deadline, 0.002 * min(run.bound or 0, run.yardstick))
        if self._unpaired and self._unpaired.best:
            pricer.be_guided_by(self._unpaired.pricer, self._unpaired.best.duals)

    def _bound_the_cost(self, pricer: Pricer, seen: Routes, deadline: float) -> ColumnGeneration:
        """A later call goes on from the columns and the bound of the one before."""
        before, pricer.in_time = self._generation, until(deadline, self._run.is_wanted)
        self._generation = generation = self._new_generation(pricer, before.master.routes if before else seen)
        generation.best = before.best if before else None
        self._converge(generation, deadline)
        return generation

    def _new_generation(self, pricer: Pricer, seen: Routes) -> ColumnGeneration:
        run, network = self._run, self._run.network
        most = min(len(network.fleet_of), count_items(network))
        most = run.standing.fleet if run.counts_vehicles and run.complete else most
        fewest = min(most, max(run.least_fleet, fewest_vehicles(network)))
        dearest = run.standing.cost if run.complete else network.dearest_plan
        yardstick = run.yardstick if run.complete else math.inf
        master = Master(network, pricer.graphs.items, (fewest, most), dearest, yardstick)
        return ColumnGeneration(pricer, master, joined(of_plan(network, run.tours or {}), seen))

    def _converge(self, generation: ColumnGeneration, deadline: float, within: float = 0.0) -> None:
        for bound in generation.bounds(deadline, _rounds(deadline), within=within):
            self._run.raise_bound(bound, "column generation")
            if self._run.gap is not None and self._run.gap < 1e-7:
                break

    def _bound_the_fleet(self, of_cost: ColumnGeneration, deadline: float) -> None:
        """Column generation in which every route costs 1."""
        run, pricer, used = self._run, of_cost.pricer, len(self._run.tours or {})
        first = joined(of_plan(run.network, run.tours or {}), self.columns.only(slice(-_REUSED, None)))
        master = Master(run.network, pricer.graphs.items, (0, used), used)
        whole_vehicles = 0 if run.counts_vehicles else math.floor(of_cost.master.vehicles + 1e-6)
        enough = max(run.least_fleet, whole_vehicles)
        pricer.counts_routes = True
        try:
            generation = ColumnGeneration(pricer, master, first._replace(cost=np.ones(first.length)))
            for bound in generation.bounds(deadline, _rounds(deadline), give_up_at=enough):
                run.raise_fleet_bound(bound)
                if run.least_fleet >= master.value - 1e-6:
                    break
        finally:
            pricer.counts_routes = False


def _rounds(deadline: float) -> float:
    return _MOST_ROUNDS if deadline == math.inf else math.inf
