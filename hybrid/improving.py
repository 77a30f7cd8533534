"""`--method search` and the papers' methods: a heuristic, and any exact help for it that is switched on."""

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
_MOST_POOLED_ROUTES = 40_000
_RESUME_AT = 0.8  # how far into its cooling schedule the search resumes, after the exact help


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
    """Search, then try set partitioning and MILP neighbourhoods. `columns` adds routes to partition over."""
    params, is_timed = run.options.params, iterations is None
    partitions = params.get("partitioning", False) and run.deadline - time.monotonic() > _LEAST_SECONDS
    reoptimises = params.get("neighbourhoods", False)
    reserve = partitions * _SHARE_FOR_PARTITIONING + reoptimises * _SHARE_FOR_NEIGHBOURHOODS
    searchers.search(Budget(run.after(1 - reserve) if is_timed else run.deadline, iterations))
    if partitions and run.is_wanted():
        from greenroute.hybrid.pooling import recombine, seen_routes
        from greenroute.models.columns.routes import joined

        seen = joined(seen_routes(searchers.pools, _MOST_POOLED_ROUTES), *([columns()] if columns else []))
        recombine(run, seen, run.after(0.8 * _SHARE_FOR_PARTITIONING / reserve))
    if reoptimises and run.is_wanted():
        with run.importing():
            from greenroute.hybrid.neighbourhoods import reoptimise

        reoptimise(run, run.after(0.9))
    if reserve and is_timed and run.is_wanted():
        searchers.search(Budget(run.deadline, resumes_at=_RESUME_AT))
