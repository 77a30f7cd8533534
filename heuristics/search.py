"""The default search. The compiled loop runs in short batches, so that the clock and Ctrl-C count."""

import math
import time
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import NamedTuple

from greenroute.heuristics.annealing import anneal, new_best, new_room
from greenroute.heuristics.family import Nodes
from greenroute.heuristics.plan import load, new_plan
from greenroute.heuristics.rng import new_rng
from greenroute.heuristics.settings import Settings
from greenroute.instances.networks.base import Network, Standing, Tours

_BATCH = 100
# Penalties and this temperature are multiples of the mean cost of a job in the best plan.
_PENALTY, _PENALTY_GROWTH = 4.0, 0.02
_FLEET_HEAT = 0.5
_FLEET_SHARE = 0.5  # of the budget, for finding a plan with fewer vehicles, or any complete plan

Batches = Iterator[tuple[int, float]]  # the iterations in each, and the share of the budget spent before it


class Budget(NamedTuple):
    """With `iterations`, the search's course depends on them alone, and the deadline only cuts it short."""

    deadline: float = math.inf
    iterations: int | None = None
    by_clock_too: bool = False  # hurry, if the deadline would come before the iterations end


class Search:
    """Keeps its best plan from one `run` to the next."""

    def __init__(self, network: Network, seed: int, stream: int = 0) -> None:
        family = import_module(f"greenroute.heuristics.{network.instance.family}")
        self.iterations = 0
        self.settings: Settings = family.SETTINGS
        self._network = network
        self._problem = family.new_problem(network)
        self._plan = new_plan(self._problem)
        self._best = new_best(self._plan, network.instance.objective == "vehicles")
        self._room, self._rng = new_room(self._plan), new_rng(seed, stream)
        self._never = 2 * network.dearest_plan  # a penalty that no plan would rather pay
        self.offer({})  # compiles, if it must
        _ = self.itineraries

    @property
    def standing(self) -> Standing:
        return Standing(*self._best.score[0].item())

    @property
    def tours(self) -> Tours:
        return _as_tours(self._best.stops, self._best.sizes)

    @property
    def itineraries(self) -> Tours:
        """The best tours, with their breaks and fills."""
        if not self._network.has_detours:
            return self.tours
        from greenroute.heuristics.rides.itinerary import with_detours

        return with_detours(self._problem, self.tours)

    @property
    def current(self) -> tuple[float, Tours]:
        """The plan that the search is at, and its estimate of the cost."""
        return self._plan.totals["cost"].item(), _as_tours(self._plan.stops, self._plan.routes["size"])

    def offer(self, tours: Tours) -> None:
        """Go on from a plan, which becomes the best if it is. What the search finds infeasible is dropped."""
        self._restart({route: self._network.only_stops(tour) for route, tour in tours.items()}, self._never)
        self._anneal(0, 0, 0)

    def run(self, budget: Budget, report: Callable[["Search"], bool]) -> None:
        """`report` is called between batches, and ends the run by returning False."""
        batches = self._batches(budget, report, self.iterations)
        if self.iterations == 0:
            self._anneal(
                1, 0, 0, self.settings._replace(exchange=0.0, blind=0.0, skip=0.0)
            )  # builds the first plan
        self._fit_all_in(batches)
        self._cool(batches)

    def _batches(self, budget: Budget, report: Callable[["Search"], bool], first: int) -> Batches:
        started = time.monotonic()
        while report(self) and (now := time.monotonic()) < budget.deadline:
            left = _BATCH if budget.iterations is None else first + budget.iterations - self.iterations
            if left <= 0:
                return
            spent = (self.iterations - first) / (budget.iterations or math.inf)
            if budget.iterations is None or budget.by_clock_too:
                spent = max(spent, (now - started) / (budget.deadline - started))
            yield min(_BATCH, left), spent

    def _fit_all_in(self, batches: Batches) -> None:
        """Raise penalties until all jobs are in. If vehicles count, drop a route and do it again."""
        scale, allowed = self._scale(), len(self._plan.routes)
        self._restart(self.tours, _PENALTY * scale)
        for size, spent in batches:
            missing, fleet, _ = self.standing
            if spent >= _FLEET_SHARE or (missing == 0 and fleet <= 1):
                return
            if missing == 0 and fleet <= allowed:
                tours, allowed = self.tours, fleet - 1
                del tours[min(tours, key=lambda route: len(tours[route]))]
                self._restart(tours, _PENALTY * scale, allowed)
            self._anneal(size, _FLEET_HEAT * scale, _PENALTY_GROWTH * scale)

    def _cool(self, batches: Batches) -> None:
        """Anneal from the best plan. If that is complete, a job may be left out for a while, at a price."""
        scale, begun, held = self._scale(), None, None
        for size, spent in batches:
            begun = spent if begun is None else begun
            missing, fleet, _ = self.standing
            if (missing, fleet) != held:
                held = missing, fleet
                self._restart(
                    self.tours, self._never if missing else _PENALTY * scale, 0 if missing else fleet
                )
            hot, cold = self.settings.hot, self.settings.cold
            temperature = hot * (cold / hot) ** ((spent - begun) / (1 - begun))
            self._anneal(size, temperature * scale, 0 if missing else _PENALTY_GROWTH * scale)

    def _scale(self) -> float:
        missing, _, cost = self.standing
        return cost / (len(self._network.jobs) - missing) if cost else self._never / len(self._network.jobs)

    def _restart(self, tours: Tours, penalty: float, most_used: int = 0) -> None:
        load(self._problem, self._plan, tours)
        self._plan.jobs["penalty"] = penalty
        self._plan.totals["most_used"] = most_used or len(self._plan.routes)

    def _anneal(self, iterations: int, heat: float, growth: float, settings: Settings | None = None) -> None:
        state = self._problem, self._plan, self._best, settings or self.settings
        anneal(*state, iterations, float(heat), float(growth), self._room, self._rng)
        self.iterations += iterations


def _as_tours(stops: Nodes, sizes: Nodes) -> Tours:
    return {route: stops[route, : sizes[route]].tolist() for route in (sizes > 2).nonzero()[0].tolist()}
