"""The Python interface to the compiled operators, bound to one working plan."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from greenroute.backends.jit import bound
from greenroute.backends.records import Numbers
from greenroute.backends.rng import Rng
from greenroute.heuristics.best import Best
from greenroute.heuristics.plan import Plan
from greenroute.heuristics.toolkit import measures, penalties, placing, trying, vehicles
from greenroute.heuristics.toolkit.moves import Move
from greenroute.heuristics.toolkit.workspace import new_workspace
from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Network, Standing
from greenroute.plans.kernels.primitives import Problem

Jobs = Sequence[int] | Numbers

_NONE = np.zeros(0, np.int64)
_WEIGHT_STEP, _WEIGHTS = 1.5, (0.01, 1000.0)  # Cordeau and Laporte's 1 + δ, and our limits


class Tools:
    def __init__(self, network: Network, problem: Problem, plan: Plan, best: Best, rng: Rng) -> None:
        self.problem, self.plan, self._counts_vehicles = problem, plan, best.counts_vehicles
        self.first, self.second = (problem.jobs[end].astype(np.int64) for end in ("first", "second"))
        self.tally = np.zeros((len(Move), len(trying.Outcome)), np.int64)
        work, gauge = new_workspace(network, plan), penalties.new_gauge(network, problem)
        self.weights, self.violations = gauge.weights, gauge.violations
        self._totals, self._job_of = _Fields(plan.totals), problem.nodes["job"].copy()
        self._sizes, self._route_of_node = plan.routes["size"], plan.spots["route"]
        self._starts, self._starts_at = np.zeros(len(network.sites)), math.nan
        costs = np.zeros((len(plan.jobs), len(plan.routes)))
        self.end_change = bound(placing.end_change, (problem, plan, best), True)
        self.lay_out = bound(placing.lay_out, (problem, plan), plan.spots)
        self._for_moves = problem, plan, best, gauge, work, rng, self.tally
        self._reinsert = bound(placing.reinsert, (problem, plan, work.routes, rng), _NONE, _NONE, 0, 0, 0)
        self._quote = bound(placing.quote, (problem, plan, work.routes, rng), 0, 0, 0)
        self._in_turn = bound(placing.place_in_turn, (problem, plan, work.routes, rng, costs), True, 0.0)
        self._change_vehicles = bound(vehicles.change_vehicles, (problem, plan, work.stops, rng), True)
        self._note_starts = bound(measures.note_starts, (gauge, plan, self._starts))
        self._note_position_costs = bound(measures.note_position_costs, (gauge, plan), np.zeros(0))
        self._charge = bound(penalties.charge, (gauge, plan))

    @cached_property
    def try_moves(self) -> Callable[..., tuple[int, int, trying.Rank]]:
        """Compiled on first use: it takes longer than all the rest, and not every method needs it."""
        return bound(trying.try_moves, self._for_moves, _NONE, np.zeros(0), (0, 0, 0.0), (0, 0, 0.0))

    def take_out(self, jobs: Jobs) -> None:
        self._reinsert(_numbers(jobs), _NONE, 0, 0, 0)

    def put_in(
        self, jobs: Jobs, where: int = placing.ANYWHERE, route: int = -1, most: int | None = None
    ) -> int:
        """Insert the jobs one by one, each in its cheapest slot, up to `most`. Returns how many fitted."""
        return int(self._reinsert(_NONE, _numbers(jobs), where, route, len(jobs) if most is None else most))

    def move(self, jobs: Jobs, where: int, route: int = -1) -> bool:
        """Take jobs out and put them in again. True if all fitted."""
        numbers = _numbers(jobs)
        return bool(self._reinsert(numbers, numbers, where, route, len(jobs)) == len(jobs))

    def put_in_turn(self, *, by_regret: bool = False, noise: float = 0.0) -> None:
        self._in_turn(by_regret, float(noise))

    def quote(self, job: int, route: int | None = None) -> float:
        return float(self._quote(job, *((placing.ANYWHERE, -1) if route is None else (placing.HERE, route))))

    def offer_more_room(self) -> None:
        """One of the changed routes moves to a larger vehicle at its depot. `refit` can move it back."""
        self._change_vehicles(True)

    def refit(self) -> None:
        """Each changed route gets the cheapest free vehicle, at any depot."""
        self._change_vehicles(False)

    def prefer_nearest_stations(self) -> None:
        """From here on, evaluating a route puts each fill that it needs at the nearest station."""
        if (extras := getattr(self.problem, "extras", None)) is not None:
            extras.settings["few_stations"], extras.settings["takes_nearest"] = 0, True

    @property
    def is_changed(self) -> bool:
        return bool(self._totals["touched"])

    @property
    def empty_routes(self) -> list[int]:
        routes = self.plan.in_play[: self._totals["in_play"]]
        return sorted(routes[self.plan.routes["size"][routes] == 2].tolist())

    @property
    def used_routes(self) -> list[int]:
        return (self._sizes > 2).nonzero()[0].tolist()  # type: ignore[no-any-return]

    def route_of(self, job: int) -> int:
        return int(self._route_of_node[self.first[job]])

    def routes_of_jobs(self) -> Numbers:
        """-1 for a job that waits."""
        return self._route_of_node[self.first]  # type: ignore[no-any-return]

    def jobs_along(self, route: int) -> list[int]:
        """The job of each stop."""
        return self._job_of[self.plan.stops[route, 1 : self._sizes[route] - 1]].tolist()  # type: ignore[no-any-return]

    def starts(self) -> Table:
        """When service starts at each node. This is worked out once for each plan that is kept."""
        if self._starts_at != self._totals["kept_cost"]:
            self._note_starts()
            self._starts_at = math.nan if self.is_changed else self._totals["kept_cost"]
        return self._starts

    def position_costs(self) -> Table:
        """For each job, the distances from its stops to those before and after them. NaN if it waits."""
        costs = np.empty(len(self.first))
        self._note_position_costs(costs)
        return costs

    def count_waiting(self) -> int:
        return int(self._totals["missing"])

    def standing(self) -> Standing:
        """Its cost is the papers' f(x): with the weighted violations of the jobs that wait."""
        missing, cost = self._totals["missing"], self._totals["cost"]
        fleet = self._totals["used"] * self._counts_vehicles
        return Standing(missing, fleet, cost + self._charge() if missing else cost)

    def adapt_penalties(self, kept: Standing) -> Standing:
        """Raise the weight of each violated constraint and lower the others'. Returns `kept`, reweighted."""
        if not 0 < kept.missing <= penalties.MOST_CHARGED:
            return kept
        rules, before = slice(penalties.DISTANCE), self.weights @ self.violations
        self.weights[rules] *= np.where(self.violations[rules] > 0, _WEIGHT_STEP, 1 / _WEIGHT_STEP)
        self.weights.clip(*_WEIGHTS, out=self.weights)
        return kept._replace(cost=kept.cost + float(self.weights @ self.violations - before))


class _Fields:
    """Quick reading of a single record's fields, for which numpy takes several times as long."""

    def __init__(self, record: Any) -> None:
        self._views: dict[str, Any] = {name: memoryview(record[name]) for name in record.dtype.names}

    def __getitem__(self, name: str) -> Any:
        return self._views[name][0]


def _numbers(jobs: Any) -> Numbers:
    return np.ascontiguousarray(jobs, np.int64)
