"""`--method search` and the papers' methods: a heuristic, with the exact parts that are switched on."""

import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from greenroute.heuristics.engine import Budget
from greenroute.heuristics.searchers import Searchers
from greenroute.plans.run import Run

if TYPE_CHECKING:
    from greenroute.models.columns.routes import Routes

_SHARE_FOR_PARTITIONING, _SHARE_FOR_NEIGHBOURHOODS = 0.05, 0.25
_LEAST_SECONDS = 4.0  # under which set partitioning is not worth its start-up
_POOLED = 40_000
_COLD = 0.8  # where in its cooling the search takes up again


def search(run: Run) -> None:
    searchers = Searchers(run, run.options.threads)  # first, because compiling moves the deadline
    start_warm(run)
    improve(run, searchers, run.options.iterations)
    if run.options.params.get("own_rule") and time.monotonic() >= run.deadline:
        run.notes.append("The time limit came before the paper's own stopping rule.")


def start_warm(run: Run) -> None:
    if run.options.warm_start and not run.complete:
        with run.importing():
            from greenroute.hybrid.warm_start import warm_start

        warm_start(run)


def improve(
    run: Run, searchers: Searchers, iterations: int | None, columns: "Callable[[], Routes] | None" = None
) -> None:
    """Use up the run's time. `columns` gives more routes to choose from."""
    params, is_timed = run.options.params, iterations is None
    partitions = params.get("partitioning", False) and run.deadline - time.monotonic() > _LEAST_SECONDS
    frees = params.get("neighbourhoods", False)
    reserve = partitions * _SHARE_FOR_PARTITIONING + frees * _SHARE_FOR_NEIGHBOURHOODS
    searchers.search(Budget(run.after(1 - reserve) if is_timed else run.deadline, iterations))
    if partitions and run.is_wanted():
        from greenroute.hybrid.pooling import recombine, seen_routes
        from greenroute.models.columns.routes import joined

        seen = joined(seen_routes(searchers.pools, _POOLED), *([columns()] if columns else []))
        recombine(run, seen, run.after(0.8 * _SHARE_FOR_PARTITIONING / reserve))
    if frees and run.is_wanted():
        with run.importing():
            from greenroute.hybrid.neighbourhoods import reoptimise

        reoptimise(run, run.after(0.9))
    if reserve and is_timed and run.is_wanted():
        searchers.search(Budget(run.deadline, resumes_at=_COLD))
