"""The base class of every heuristic, `Engine`, and the `Budget` of time or iterations that limits a run."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from greenroute.backends.records import Nodes
from greenroute.backends.rng import new_rng
from greenroute.heuristics.best import new_best
from greenroute.heuristics.operators.slots import new_problem
from greenroute.heuristics.plan import load, new_plan
from greenroute.heuristics.settings import SETTINGS
from greenroute.instances.networks.base import Network, Standing, Tours
from greenroute.plans.result import OperatorRecord


class Budget(NamedTuple):
    """With `iterations`, the search's course depends on them alone, and the deadline only cuts it short."""

    deadline: float = math.inf
    iterations: int | None = None
    by_clock_too: bool = False  # cool faster, if the deadline would come before the iterations end
    resumes_at: float = 0.0  # the share of the cooling that is skipped

    def spent(self, started: float, iterations: int) -> float:
        """The share of the budget that is used up."""
        spent = iterations / (self.iterations or math.inf)
        if self.iterations is None or self.by_clock_too:
            return max(spent, (time.monotonic() - started) / max(self.deadline - started, 1e-9))
        return spent


class Engine(ABC):
    """Holds a working plan, and the best plan over all its runs. Making one compiles the kernels it needs."""

    def __init__(self, network: Network, seed: int, stream: int = 0) -> None:
        self.network, self.iterations, self.settings = network, 0, SETTINGS[network.instance.family]
        self._problem = new_problem(network)
        self._plan = new_plan(self._problem)
        self._best = new_best(self._plan, network.instance.objective == "vehicles", network.cost_tie)
        self._rng = new_rng(seed, stream)
        load(self._problem, self._plan, {})
        _ = self.itineraries  # compile this too

    @abstractmethod
    def offer(self, tours: Tours) -> None:
        """Go on from these tours, less any infeasible jobs. They replace the best plan if they are better."""

    @abstractmethod
    def run(self, budget: Budget, report: Callable[["Engine"], bool]) -> None:
        """`report` is called often, and ends the run by returning False."""

    @property
    def standing(self) -> Standing:
        return Standing(*self._best.score[0].item())

    @property
    def tours(self) -> Tours:
        return _as_tours(self._best.stops, self._best.sizes)

    @property
    def itineraries(self) -> Tours:
        """The best tours, with their breaks and fills."""
        if not self.network.has_detours:
            return self.tours
        from greenroute.plans.kernels.rides.itinerary import with_detours

        return with_detours(self._problem, self.tours)

    @property
    def current_tours(self) -> Tours:
        return _as_tours(self._plan.stops, self._plan.routes["size"])

    @property
    def current_cost(self) -> float | None:
        """None while jobs are left out."""
        totals = self._plan.totals[0]
        return None if totals["waiting"] else float(totals["cost"])

    @property
    def operators(self) -> list[OperatorRecord]:
        return []

    def feasible_part(self, tours: Tours) -> Tours:
        """What is left of the tours, once jobs have been dropped until they are feasible."""
        self._load(tours)
        return self.current_tours

    def _load(self, tours: Tours) -> None:
        without_detours = {route: self.network.only_stops(tour) for route, tour in tours.items()}
        load(self._problem, self._plan, without_detours)


def _as_tours(stops: Nodes, sizes: Nodes) -> Tours:
    return {route: stops[route, : sizes[route]].tolist() for route in (sizes > 2).nonzero()[0].tolist()}
