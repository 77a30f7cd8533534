"""Bounds from routes: on the fleet, on the cost, and then closing the gap."""

import contextlib
import math
import time

import numpy as np

from greenroute.hybrid.compiling import compile_pricing, off_the_clock
from greenroute.hybrid.routes import listing
from greenroute.hybrid.routes.generation import Generation
from greenroute.hybrid.routes.master import Master
from greenroute.hybrid.routes.pricing import Pricer, until
from greenroute.hybrid.routes.relaxation import fewest_vehicles
from greenroute.hybrid.routes.table import NONE, Routes, count_items, joined, of_plan
from greenroute.hybrid.run import Run
from greenroute.models.limits import TooLarge

MOST_ITEMS = 420
_MOST_ROUNDS = 300  # in place of a clock, when the run stops by iterations
_FIRST_STEP, _STEP_GROWTH = 0.0005, 1.5  # of the target: a share of the plan's cost, and a factor
_FEW_LISTED = 2_000  # few enough to list in every order, and price one choice at a time
_REUSED = 3_000  # columns, from one linear program to the next


class Bounding:
    def __init__(self, run: Run) -> None:
        if count_items(run.network) > MOST_ITEMS:
            raise TooLarge(f"column generation takes at most {MOST_ITEMS} jobs")
        with off_the_clock(run, "bounds"):
            compile_pricing(run.network)
        self._run = run
        self._generation: Generation | None = None
        self._vehicles = 0  # whole ones, in the last linear program

    @property
    def columns(self) -> Routes:
        return joined(*self._generation.columns) if self._generation else NONE

    def generate(self, seen: Routes, deadline: float) -> None:
        """Raise the run's bounds by column generation, starting from the routes that the search has seen."""
        run, rounds = self._run, _MOST_ROUNDS if deadline == math.inf else math.inf
        with contextlib.suppress(TooLarge):
            self._pricer = Pricer(run.network, until(deadline, run.is_wanted))
            started = time.monotonic()
            master = self._bound_the_cost(seen, deadline, rounds)
            # If it got by with a fraction of a vehicle less than the plan, a whole one may be needed.
            if run.complete and (
                master.fewest < run.standing.fleet or master.vehicles < len(run.tours or {}) - 1e-3
            ):
                soon = 1 + 2 * time.monotonic() - started
                self._bound_the_fleet(
                    deadline if run.counts_vehicles or deadline == math.inf else min(soon, deadline), rounds
                )
                if run.least_fleet > master.vehicles + 1e-6:
                    self._bound_the_cost(self.columns.only(slice(-_REUSED, None)), deadline, rounds)

    def close_the_gap(self, deadline: float, most: int) -> None:
        """List the routes of all plans under a target, and choose. The target rises to the run's plan."""
        run, generation = self._run, self._generation
        if generation is None or (proof := generation.best) is None or not run.complete:
            return
        master, pricer = generation.master, generation.pricer
        pricer.in_time = until(deadline, run.is_wanted)

        def choose_under(target: float, most: int, *, exactly: bool) -> None:
            def under(fleet: int) -> float:
                return master.leeway(proof.duals, proof.least, fleet, target * (1 + 1e-9)) + 1e-9

            routes = listing.listed(pricer, proof.duals, under, most, exactly=exactly)
            listing.choose(
                run, routes, (master.fewest, master.most), deadline, cap=target, rounds=10 if exactly else 1
            )

        step, target = _FIRST_STEP * run.standing.cost, proof.bound
        with contextlib.suppress(TooLarge):
            while run.gap and target < run.standing.cost and pricer.in_time():
                target, step = min(run.standing.cost, target + step), _STEP_GROWTH * step
                if target > (run.bound or 0):
                    choose_under(target, most, exactly=False)
                    if (run.bound or 0) < target:  # the best choice was found, or the time is up
                        break
            if not pricer.graphs.is_exact and pricer.in_time():
                choose_under(run.standing.cost, _FEW_LISTED, exactly=True)

    def _fleet_range(self) -> tuple[int, int]:
        run, network = self._run, self._run.network
        most = min(len(network.fleet_of), count_items(network))
        most = run.standing.fleet if run.counts_vehicles and run.complete else most
        return min(most, max(run.least_fleet, fewest_vehicles(network))), most

    def _bound_the_cost(self, seen: Routes, deadline: float, rounds: float) -> Master:
        run = self._run
        dearest = run.standing.cost if run.complete else run.network.dearest_plan
        master = Master(run.network, *self._fleet_range(), dearest + 1)
        self._generation = Generation(
            self._pricer, master, joined(of_plan(run.network, run.tours or {}), seen)
        )
        for bound in self._generation.bounds(deadline, rounds):
            run.raise_bound(bound, "column generation")
            if run.gap is not None and run.gap < 1e-7:
                break
        self._vehicles = math.floor(master.vehicles + 1e-6)
        return master

    def _bound_the_fleet(self, deadline: float, rounds: float) -> None:
        run, used = self._run, len(self._run.tours or {})
        first = joined(of_plan(run.network, run.tours or {}), self.columns.only(slice(-_REUSED, None)))
        master = Master(run.network, 0, used, used + 1)
        enough = run.least_fleet if run.counts_vehicles else max(run.least_fleet, self._vehicles)
        self._pricer.counts_routes = True
        try:
            generation = Generation(self._pricer, master, first._replace(cost=np.ones(first.length)))
            for bound in generation.bounds(deadline, rounds, give_up_at=enough):
                run.raise_fleet_bound(bound)
                if run.least_fleet >= master.value - 1e-6:
                    break
        finally:
            self._pricer.counts_routes = False
