"""Running a heuristic in each of several threads, and passing their plans to the run."""

import copy
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import chain

import attrs

from greenroute.heuristics.engine import Budget, Engine
from greenroute.heuristics.search import Search
from greenroute.heuristics.search.pool import Pool
from greenroute.heuristics.search.team import Team
from greenroute.instances.networks.base import Standing
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.plans.kernels.rides.itinerary import with_best_detours
from greenroute.plans.result import OperatorRecord
from greenroute.plans.run import Run

BRIEF_ITERATIONS_PER_JOB = 1_500
_BRIEF_SHARE = 0.1
_FEW_JOBS = 10
_SHARE_FOR_REPORTS = 0.05  # of the time
_SOURCE = "search"
_SUMMED = "calls", "seconds", "accepted", "new_bests"


def polish(run: Run) -> None:
    """Give the run's plan the best breaks and fills for its order of stops."""
    if run.tours and isinstance(run.network, RidesNetwork):
        with run.compiling():
            tours = with_best_detours(run.network, run.tours)
        run.offer(tours, run.plan_source)
        run.tours = tours  # also when they cost the same, and are only better for the riders


class Searchers:
    def __init__(self, run: Run, threads: int) -> None:
        self._run = run
        with run.compiling():
            self._searches = [_new_engine(run, at) for at in range(threads)]
        self._everyone = tuple(self._searches)

    def split_off(self) -> "Searchers":
        """Hand over one of the searches, for a thread that has other work to do first."""
        spare = copy.copy(self)
        spare._searches = [self._searches.pop()]
        return spare

    def briefly(self) -> None:
        """A short search, for a plan that the exact methods can start from."""
        iterations = BRIEF_ITERATIONS_PER_JOB * len(self._run.network.jobs)
        self.search(Budget(self._run.after(_BRIEF_SHARE), iterations, by_clock_too=True))

    @property
    def pools(self) -> list[Pool]:
        return [search.pool for search in self._searches if isinstance(search, Search)]

    def search(self, budget: Budget, meanwhile: Callable[[], None] = lambda: None) -> None:
        """Go on from the run's best plan. `meanwhile` is called often."""
        run, (first, *others) = self._run, self._searches
        reporters = {search: _Reporter(run, search) for search in self._searches}

        def report(search: Engine) -> bool:
            run.iterations = sum(each.iterations for each in self._everyone)
            # Threads that stop by iterations report at the end, in order, so that ties fall the same way.
            if search is first or budget.iterations is None:
                reporters[search].offer_if_due()
            if search is self._everyone[0]:
                run.current = search.current_cost
            run.report()
            meanwhile()
            return not (run.stop.is_set() or run.proved)

        team = Team(len(self._searches))

        def take_part(search: Engine) -> None:
            try:
                search.run(budget, report)
            finally:
                team.leave()

        for each in self._searches:
            each.offer(run.tours or {})
            if isinstance(each, Search):
                each.team = team if others else None
        with ThreadPoolExecutor(max(1, len(others))) as pool:
            running = [pool.submit(take_part, each) for each in others]
            try:
                with run.stopping_on_error():
                    take_part(first)
                    for future in running:
                        future.result()
            finally:
                wait(running)
                for each in self._searches:
                    run.offer(each.itineraries, _SOURCE)
                run.iterations = sum(each.iterations for each in self._everyone)
                run.current, run.operators = None, _summed([each.operators for each in self._searches])


def _new_engine(run: Run, stream: int) -> Engine:
    options = run.options
    if options.walk is None:
        collects = options.params.get("partitioning") or options.params.get("columns")
        return Search(run.network, options.seed, stream, collects=bool(collects))
    from greenroute.heuristics.papers.catalogue import new_walk

    return new_walk(run.network, options.seed, stream, options.walk, **options.params)


def _summed(threads: list[list[OperatorRecord]]) -> list[OperatorRecord]:
    """Each operator's record, summed over the threads. Its weight is that in the first thread."""
    total: dict[str, OperatorRecord] = {}
    for record in chain(*threads):
        if (first := total.setdefault(record.name, record)) is not record:
            sums = {name: getattr(first, name) + getattr(record, name) for name in _SUMMED}
            total[record.name] = attrs.evolve(first, **sums)
    return list(total.values())


class _Reporter:
    """Offers a search's plans to the run: ever less often, if evaluating one means optimising its speeds."""

    def __init__(self, run: Run, search: Engine) -> None:
        self._run, self._search = run, search
        self._seen: Standing | None = None
        self._began, self._due, self._rested = search.iterations, 0.0, 0.0
        # Estimates can rank plans wrongly. On a small instance, there is time to evaluate the runners-up.
        self._samples = run.network.is_estimated and len(run.network.jobs) <= _FEW_JOBS
        self._growth = 1.02 if self._samples else 3.0 if run.network.is_estimated else 1.0

    def offer_if_due(self) -> None:
        done, now = self._search.iterations - self._began, time.monotonic()
        if done >= self._due and (now >= self._rested or self._run.options.iterations is not None):
            self._deliver()
            self._due, self._rested = self._growth * done, now + (time.monotonic() - now) / _SHARE_FOR_REPORTS

    def _deliver(self) -> None:
        run, search = self._run, self._search
        if search.standing != self._seen:
            self._seen = search.standing
            run.offer(search.itineraries, _SOURCE)
        margin = 1 + search.settings.overestimate
        if self._samples and (search.current_cost or 0) < run.standing.cost * margin:
            run.offer(search.current_tours, _SOURCE)
