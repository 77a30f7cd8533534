"""`--method search`: one search for each thread, all reporting to the run."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from itertools import chain

import attrs
from numba.core import event

from greenroute.heuristics.engine import Budget, Engine
from greenroute.heuristics.rides.itinerary import with_best_detours
from greenroute.heuristics.search import Search
from greenroute.hybrid.run import Run
from greenroute.instances.networks.base import Standing
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.instances.result import OperatorRecord

_FEW_JOBS = 10
_SHARE_FOR_REPORTS = 0.05  # of the time
_log = logging.getLogger("greenroute")


def search(run: Run) -> None:
    searchers = Searchers(run)  # first, because compiling moves the deadline
    searchers.search(Budget(run.deadline, run.options.iterations))
    if run.options.params.get("own_rule") and time.monotonic() >= run.deadline:
        run.notes.append("The time limit came before the paper's own stopping rule.")


def polish(run: Run) -> None:
    """Give the run's plan the best breaks and fills for its order of stops."""
    if run.tours and isinstance(run.network, RidesNetwork):
        with _compilation_off_the_clock(run):
            tours = with_best_detours(run.network, run.tours)
        run.offer(tours)
        run.tours = tours  # also when they only spare the riders, at the same cost


class Searchers:
    def __init__(self, run: Run) -> None:
        self._run = run
        with _compilation_off_the_clock(run):
            self._searches = [_new_engine(run, at) for at in range(run.options.threads)]

    def search(self, budget: Budget) -> None:
        """Go on from the run's best plan."""
        run, (first, *others) = self._run, self._searches
        couriers = {search: _Courier(run, search) for search in self._searches}

        def report(search: Engine) -> bool:
            run.iterations = sum(each.iterations for each in self._searches)
            # Threads that stop by iterations report at the end, in order, so that ties fall the same way.
            if search is first or budget.iterations is None:
                couriers[search].call()
            run.current = first.current_cost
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
            finally:
                wait(running)
                for each in self._searches:
                    run.offer(each.itineraries)
                run.iterations = sum(each.iterations for each in self._searches)
                run.current, run.operators = None, _added_up([each.operators for each in self._searches])


def _new_engine(run: Run, stream: int) -> Engine:
    options = run.options
    if options.walk is None:
        return Search(run.network, options.seed, stream)
    from greenroute.heuristics.toolkit.walk import Walk

    params = {name: value for name, value in options.params.items() if name != "own_rule"}
    method, by_own_rule = partial(options.walk, **params), options.params.get("own_rule", False)
    return Walk(run.network, options.seed, stream, method, by_own_rule=by_own_rule)


def _added_up(threads: list[list[OperatorRecord]]) -> list[OperatorRecord]:
    """The weights are those of the first thread."""
    total: dict[str, OperatorRecord] = {}
    for record in chain(*threads):
        if (first := total.setdefault(record.name, record)) is not record:
            sums = {
                name: getattr(first, name) + getattr(record, name)
                for name in ("calls", "seconds", "accepted", "new_bests")
            }
            total[record.name] = attrs.evolve(first, **sums)
    return list(total.values())


class _Courier:
    """Takes a search's plans to the run. If that means choosing speeds exactly, it calls ever less often."""

    def __init__(self, run: Run, search: Engine) -> None:
        self._run, self._search = run, search
        self._seen: Standing | None = None
        self._began, self._due, self._rested = search.iterations, 0.0, 0.0
        # An estimate can rank two plans wrongly. On a small instance, there is time to price its runners-up.
        self._samples = run.network.is_estimated and len(run.network.jobs) <= _FEW_JOBS
        self._growth = 1.02 if self._samples else 3.0 if run.network.is_estimated else 1.0

    def call(self) -> None:
        done, now = self._search.iterations - self._began, time.monotonic()
        if done >= self._due and (now >= self._rested or self._run.options.iterations is not None):
            self._deliver()
            self._due, self._rested = self._growth * done, now + (time.monotonic() - now) / _SHARE_FOR_REPORTS

    def _deliver(self) -> None:
        run, search = self._run, self._search
        if search.standing != self._seen:
            self._seen = search.standing
            run.offer(search.itineraries)
        if self._samples and (search.current_cost or 0) < run.standing.cost * (1 + search.settings.doubt):
            run.offer(search.current_tours)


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
