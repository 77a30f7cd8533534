"""`--method search`: one search for each thread, all reporting to the run."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from numba.core import event

from greenroute.heuristics.rides import with_best_detours
from greenroute.heuristics.search import Budget, Search
from greenroute.hybrid.run import Run
from greenroute.instances.network import Standing

_log = logging.getLogger("greenroute")


def search(run: Run) -> None:
    searchers = Searchers(run)  # first, because compiling moves the deadline
    searchers.search(Budget(run.deadline, run.options.iterations))


def polish(run: Run) -> None:
    """Give the run's plan the best breaks and fills for its order of stops."""
    if run.tours:
        with _compilation_off_the_clock(run):
            tours = with_best_detours(run.network, run.tours)
        run.offer(tours)
        run.tours = tours  # also when they only spare the riders, at the same cost


class Searchers:
    def __init__(self, run: Run) -> None:
        self._run = run
        with _compilation_off_the_clock(run):
            self._searches = [Search(run.network, run.options.seed, at) for at in range(run.options.threads)]

    def search(self, budget: Budget) -> None:
        """Go on from the run's best plan."""
        run, (first, *others) = self._run, self._searches
        seen: dict[Search, Standing] = {}

        def report(search: Search) -> bool:
            run.iterations = sum(each.iterations for each in self._searches)
            # Threads that stop by iterations report at the end, in order, so that ties fall the same way.
            if search.standing != seen.get(search) and (search is first or budget.iterations is None):
                seen[search] = search.standing
                run.offer(search.itineraries)
            run.report()
            return not (run.stopped or run.proved)

        for each in self._searches:
            each.offer(run.tours or {})
        with ThreadPoolExecutor(max(1, len(others))) as pool:
            running = [pool.submit(each.run, budget, report) for each in others]
            try:
                first.run(budget, report)
                for future in running:
                    future.result()
            except BaseException:
                run.stopped = True
                raise
        for each in self._searches:
            run.offer(each.itineraries)


class _Announcer(event.Listener):
    started: float | None = None

    def on_start(self, _: event.Event) -> None:
        if self.started is None:
            self.started = time.monotonic()
            _log.warning("Compiling the search. This happens once, and is outside the time limit.")

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def _compilation_off_the_clock(run: Run) -> Iterator[None]:
    announcer = _Announcer()
    with event.install_listener("numba:compile", announcer):
        yield
    if announcer.started is not None:
        run.started += time.monotonic() - announcer.started
