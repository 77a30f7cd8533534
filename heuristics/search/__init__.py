"""The default search: SISR, slack induction by string removals (Christiaens and Vanden Berghe 2020).

`Search` sets the temperatures and penalties, and runs the compiled loop of `annealing` in short batches, so
that the clock and Ctrl-C count. The string removal and the insertion with blinks are in `operators`.
"""

import math
import time
from collections.abc import Callable, Iterator
from statistics import fmean

from greenroute.heuristics.engine import Budget, Engine
from greenroute.heuristics.plan import new_room
from greenroute.heuristics.search.annealing import anneal
from greenroute.heuristics.search.pool import new_pool
from greenroute.heuristics.search.team import Position, Team
from greenroute.heuristics.settings import Settings
from greenroute.instances.networks.base import Network, Tours

_BATCH = 100  # iterations
_POOL = 1 << 17  # routes
_QUENCH = 0.08  # the last share of the cooling, which goes back to the best plan and is colder still
_MEETINGS = 20  # of the threads, in one run
_SETTLED = 0.7  # of the budget. Until then, searches that each go their own way find better plans
# Penalties and this temperature are multiples of the mean cost of a job in the best plan.
_PENALTY, _FLEET_PENALTY, _PENALTY_GROWTH = 3.0, 20.0, 0.02
_FLEET_TEMPERATURE = 1.0
_FLEET_SHARE = 0.5  # of the budget, for finding a plan with fewer vehicles, or any complete plan
_PATIENCE = 0.1  # of the budget, for an attempt with one route fewer that never nearly succeeds
_NEARLY = 2  # an attempt nearly succeeds when it leaves out no more jobs than this
# Fixed costs and huge legs would overheat the search. So a first, short cooling settles those, and in the
# second a plan counts as costing no more than a multiple of its ordinary legs.
_COARSE_SHARE, _MULTIPLE = 0.15, 1.4
_RESCALE_EVERY = 0.02  # of the budget

Batches = Iterator[tuple[int, float]]  # the iterations in each, and the share of the budget spent before it


class Search(Engine):
    def __init__(self, network: Network, seed: int, stream: int = 0, *, collects: bool = False) -> None:
        super().__init__(network, seed, stream)
        self.pool, self._room = new_pool(_POOL if collects else 1), new_room(self._plan)
        self.team: Team | None = None
        self._member, self._levels = stream, list[float]()
        self._prohibitive = 2 * network.dearest_plan  # a penalty that outweighs any insertion
        self.offer({})

    def offer(self, tours: Tours) -> None:
        self._restart(tours, self._prohibitive)
        self._anneal(0, 0, 0)

    def run(self, budget: Budget, report: Callable[[Engine], bool]) -> None:
        batches, self._levels = self._batches(budget, report, self.iterations), []
        if self.iterations == 0:  # build the first plan
            greedy = self.settings._replace(exchange=0.0, untie=0.0, blind=0.0, blink=0.0, all_routes=1.0)
            self._anneal(1, 0, 0, greedy)
        if not budget.resumes_at:
            self._fit_all_in(batches)
            if self._fine_share() < 1:
                self._cool(batches, 0.0, _COARSE_SHARE, is_fine=False)
        self._cool(batches, budget.resumes_at, 1.0, is_fine=True)

    def _batches(self, budget: Budget, report: Callable[[Engine], bool], first: int) -> Batches:
        started, meetings = time.monotonic(), 0
        while report(self) and time.monotonic() < budget.deadline:
            left = _BATCH if budget.iterations is None else first + budget.iterations - self.iterations
            if left <= 0:
                return
            spent = min(budget.spent(started, self.iterations - first), 1 - 1e-9)
            if self.team and spent * _MEETINGS >= meetings + 1:
                meetings += 1
                self._meet(self.team)
            yield min(_BATCH, left), spent

    def _fit_all_in(self, batches: Batches) -> None:
        """Raise penalties until all jobs are in. For fleet minimisation, drop a route and do it again."""
        scale, allowed, hopeless_at = self._mean_job_cost(), len(self._plan.routes), math.inf
        settings = self.settings._replace(focus=0.5, by_penalty=0.5, all_routes=0.03, reinsertion=0.0)
        self._restart(self.tours, _FLEET_PENALTY * scale)
        for size, spent in batches:
            missing, fleet, _ = self.standing
            if missing == 0 and 1 < fleet <= allowed:
                tours, allowed, hopeless_at = self.tours, fleet - 1, spent + _PATIENCE
                del tours[min(tours, key=lambda route: len(tours[route]))]
                self._restart(tours, _FLEET_PENALTY * scale, allowed)
            if spent >= min(_FLEET_SHARE, hopeless_at) or (missing == 0 and fleet <= 1):
                return
            self._anneal(size, _FLEET_TEMPERATURE * scale, _PENALTY_GROWTH * scale, settings)
            if self._plan.totals["waiting"].item() <= _NEARLY:
                hopeless_at = math.inf

    def _cool(self, batches: Batches, first: float, share: float, *, is_fine: bool) -> None:
        """Anneal from the best plan, for a share of the budget that is left.

        The cooling starts at the share `first` of its schedule. If the best plan is complete, a job may be
        left out for a while, at a penalty.
        """
        begun, phase, rescaled, fine = None, None, -math.inf, 1.0
        for size, spent in batches:
            begun, scale = spent if begun is None else begun, self._mean_job_cost()
            missing, fleet, _ = self.standing
            if (done := (spent - begun) / (1 - begun) / share) >= 1:
                return
            if is_fine and spent > rescaled + _RESCALE_EVERY:
                rescaled, fine = spent, self._fine_share()
            progress = (first + (1 - first) * done) / (1 - _QUENCH)
            if (missing, fleet, progress > 1) != phase:
                phase = missing, fleet, progress > 1
                penalty = self._prohibitive if missing else _PENALTY * scale
                self._restart(self.tours, penalty, 0 if missing else fleet)
            hot, cold = self.settings.hot, self.settings.cold
            temperature = hot * (cold / hot) ** progress if progress <= 1 else cold / 3
            self._anneal(size, temperature * scale * fine, 0 if missing else _PENALTY_GROWTH * scale)
            if self.team and spent > _SETTLED and (cost := self.current_cost) is not None:
                self._levels.append(cost)

    def _fine_share(self) -> float:
        """The part of the best plan's cost that should set the temperature."""
        network = self.network
        if not (network.is_lopsided or any(fleet.prices.fixed for fleet in network.fleets)):
            return 1.0
        ordinary = _MULTIPLE * network.ordinary_cost(self.tours)
        return ordinary / self.standing.cost if 0 < ordinary < self.standing.cost else 1.0

    def _meet(self, team: Team) -> None:
        """Adopt the team's best plan and, once settled, the current plan of the search that is doing best."""
        ours = Position(self.standing, self.tours, fmean(self._levels or [math.inf]), self.current_tours)
        theirs = team.meet(self._member, ours)
        if theirs.standing < ours.standing:
            self._load(theirs.best)
            self._anneal(0, 0, 0)
        self._load(theirs.current if theirs.level < ours.level < math.inf else ours.current)
        self._levels.clear()

    def _mean_job_cost(self) -> float:
        missing, _, cost = self.standing
        jobs = len(self.network.jobs)
        return cost / (jobs - missing) if cost else self._prohibitive / jobs

    def _restart(self, tours: Tours, penalty: float, most_used: int = 0) -> None:
        self._load(tours)
        self._plan.jobs["penalty"] = penalty
        self._plan.totals["most_used"] = most_used or len(self._plan.routes)

    def _anneal(self, iterations: int, heat: float, growth: float, settings: Settings | None = None) -> None:
        state = self._problem, self._plan, self._best, self.pool, settings or self.settings
        anneal(*state, iterations, float(heat), float(growth), self._room, self._rng)
        self.iterations += iterations
