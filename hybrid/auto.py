"""`--method auto` and `--method bound`: a brief search, then bounds and proofs, then more search."""

from concurrent.futures import ThreadPoolExecutor

from greenroute.heuristics.engine import Budget
from greenroute.heuristics.searchers import BRIEF_ITERATIONS_PER_JOB, Searchers
from greenroute.hybrid.improving import improve, start_warm
from greenroute.hybrid.proving import Prover
from greenroute.instances.networks.parts import Part
from greenroute.models.assignment import quick_bound
from greenroute.plans.obstacles import obstacles
from greenroute.plans.run import Run


def auto(run: Run) -> None:
    network, iterations = run.network, run.options.iterations
    if impossible := obstacles(network, range(len(network.jobs))):
        run.infeasible = True
        _plan_the_rest(run, set(impossible))
        return
    side_by_side = run.options.threads > 1 and iterations is None
    searchers, prover = _start(run, has_own_thread=side_by_side)
    if iterations is not None:
        prover.prove()
    elif side_by_side and prover.can_bound:
        with ThreadPoolExecutor(1) as pool, run.stopping_on_error():
            proving = pool.submit(_prove_then_search, run, searchers.split_off(), prover)
            _finish(run, searchers, prover)
            proving.result()
    else:
        prover.prove()
        _finish(run, searchers, prover)


def bound(run: Run) -> None:
    """Only a bound is wanted. The brief search is there to give column generation its first routes."""
    if obstacles(run.network, range(len(run.network.jobs))):
        run.infeasible = True
    else:
        _start(run, has_own_thread=True)[1].prove()


def _start(run: Run, *, has_own_thread: bool) -> tuple[Searchers, Prover]:
    searchers = Searchers(run, run.options.threads)
    prover = Prover(run, searchers, has_own_thread=has_own_thread)
    quick_bound(run)
    start_warm(run)
    if run.options.iterations is not None:
        improve(run, searchers, run.options.iterations)
    elif prover.can_bound:
        searchers.briefly()
    prover.collect_routes()
    return searchers, prover


def _prove_then_search(run: Run, spare: Searchers, prover: Prover) -> None:
    with run.stopping_on_error():
        prover.prove()
        if run.is_wanted() and not run.infeasible:
            spare.search(Budget(run.deadline), meanwhile=prover.try_again)


def _finish(run: Run, searchers: Searchers, prover: Prover) -> None:
    if run.infeasible:  # only a better partial plan is left to wait for
        iterations = 10 * BRIEF_ITERATIONS_PER_JOB * len(run.network.jobs)
        searchers.search(Budget(run.deadline, iterations, by_clock_too=True))
    elif run.is_wanted():
        improve(run, searchers, None, prover.columns)


def _plan_the_rest(run: Run, impossible: set[int]) -> None:
    """Solve the instance without the jobs that no vehicle can serve."""
    kept = [job for job in range(len(run.network.jobs)) if job not in impossible]
    if not kept:
        run.offer({}, "")
        return
    part = Part(run.network, kept)
    rest = run.on_part(part.network)
    try:
        if run.tours:
            rest.offer(part.inward(run.tours), run.plan_source)
        auto(rest)
    finally:  # an interrupt must not lose the plan
        run.take_over(rest, part.outward(rest.tours or {}))
