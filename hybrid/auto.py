"""`--method auto`: search briefly, try the MILP for a proof, and give the rest to whichever can use it."""

import contextlib
import math
import time

from greenroute.heuristics.engine import Budget
from greenroute.hybrid.exact import Milp
from greenroute.hybrid.run import Run
from greenroute.hybrid.searching import Searchers
from greenroute.models.limits import TooLarge

_BRIEF_ITERATIONS_PER_JOB = 1_500
_BRIEF_SHARE = 0.1
_MOST_JOBS = 300
_MOST_ARCS = 60_000
_MOST_NODES = 1_000  # in place of a clock, when the run stops by iterations
# The MILP stops once it has had a share of the time and the gap is still above the figure beside it.
_CHECKPOINTS = ((0.25, 0.05), (0.5, 0.02), (0.75, 0.01), (0.95, 0.0))


def auto(run: Run) -> None:
    network = run.network
    impossible = network.obstacles(range(len(network.jobs)))
    if impossible:
        run.infeasible = True
        _plan_the_rest(run, set(impossible))
        return
    searchers, iterations = Searchers(run), run.options.iterations
    if len(network.jobs) > _MOST_JOBS:
        searchers.search(Budget(run.deadline, iterations))
        return
    brief = _BRIEF_ITERATIONS_PER_JOB * len(network.jobs)
    if iterations is None:
        searchers.search(Budget(run.after(_BRIEF_SHARE), brief, by_clock_too=True))
    else:
        searchers.search(Budget(run.deadline, iterations))
    with contextlib.suppress(TooLarge):
        _try_for_proof(run)
    if iterations is None and not run.proved:
        # Once no plan can serve all, only a better partial plan is left to wait for.
        searchers.search(Budget(run.deadline, 10 * brief if run.infeasible else None, by_clock_too=True))


def _try_for_proof(run: Run) -> None:
    if run.options.iterations is not None:
        Milp(run, run.deadline, _MOST_ARCS).solve(run.deadline, min(run.options.iterations, _MOST_NODES))
        return
    checkpoints = [(run.after(share), gap) for share, gap in _CHECKPOINTS]

    def worth_going_on() -> bool:
        gap = math.inf if run.gap is None else run.gap
        return not any(time.monotonic() > moment and gap > most for moment, most in checkpoints)

    Milp(run, checkpoints[0][0], _MOST_ARCS).solve(checkpoints[-1][0], None, worth_going_on)


def _plan_the_rest(run: Run, impossible: set[int]) -> None:
    """Solve the instance without the jobs that nobody can serve, as well as any other."""
    network = run.network
    kept = [job for job in range(len(network.jobs)) if job not in impossible]
    if not kept:
        run.offer({})
        return
    rest = run.on_part(kept)
    try:
        auto(rest)
    finally:
        run.take_over(rest, kept)
