"""`solve`: one call from an instance to a checked result."""

import time
from collections.abc import Callable, Mapping
from typing import Any

from greenroute.instances.choices import FORMULATIONS
from greenroute.instances.errors import InputError, require_one_of, whole
from greenroute.instances.instance import Instance
from greenroute.instances.networks import network_of
from greenroute.plans.result import Progress, Result
from greenroute.plans.solution import Solution
from greenroute.solving import options


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    formulation: str = "tight",
    objective: str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int = 1,
    initial: Solution | None = None,
    warm_start: str | None = None,
    solver: str = "highs",
    params: Mapping[str, Any] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find a plan and, where the method can, a bound on how good any plan can be.

    An interrupt (Ctrl-C) ends the run, and returns the best plan so far.

    Args:
        instance: the problem to solve.
        method: `auto` (search, then bounds and proofs), `search` (heuristic), `milp` or `enumerate` (exact),
            `bound` (no plan), one of the papers' algorithms, or one that you have registered.
        formulation: of the MILP: `tight` or `paper`.
        objective: `distance`, `vehicles` (and then distance), `fuel`, `co2`, `cost` or `time`. By
            default the instance's own.
        time_limit: seconds on the wall clock, without loading or compiling code. By default 60, or
            none if `iterations` is given.
        iterations: of the search, for each thread; for `milp`, branch-and-bound nodes.
        seed: for the random numbers. The same seed, threads and iterations give the same plan.
        threads: how many searches run side by side; for `milp`, the solver's threads.
        initial: a plan to start from. One that is partial or infeasible is repaired, with a note.
        warm_start: `milp` starts a heuristic from small parts of the instance that are solved exactly.
            `search` starts the method `milp` from a short search.
        solver: for the MILP: `highs`, `cbc`, or any other that Pyomo knows and that is installed.
        params: the method's parameters, which `greenroute methods` lists.
        on_progress: called with a `Progress`, about ten times a second.

    Returns:
        The checked plan with its status, bound and gap. Jobs that it leaves out are listed, with reasons.

    Raises:
        InputError: if an argument is not valid, or the solver is not installed.

    Example:
        >>> result = gr.solve(gr.sample("tiny"), method="milp")
        >>> result.status, round(result.objective, 2)
        ('optimal', 22.0)
    """
    from greenroute.plans.run import Options, Run
    from greenroute.solving import methods
    from greenroute.solving.conclusion import conclude

    instance = options.with_objective(instance, objective)
    found = methods.find(method)
    if not isinstance(initial, Solution | None):
        raise InputError(f"expected a Solution, such as result.solution, found {initial!r:.40}", ("initial",))
    threads = whole("threads", threads, 1, options.MOST_THREADS)
    require_one_of("formulation", formulation, FORMULATIONS)
    chosen = Options(
        formulation=formulation,
        time_limit=options.seconds(time_limit, iterations),
        iterations=None if iterations is None else whole("iterations", iterations, 1),
        seed=whole("seed", seed, 0),
        threads=threads,
        solver=options.solver(solver),
        warm_start=options.warm_start(warm_start, method),
        params=found.settle(
            options.parameters(params),
            is_unlimited=time_limit is None and iterations is None,
            threads=threads,
        ),
        walk=found.walk,
    )
    started = time.monotonic()
    run = Run(network_of(instance), chosen, started, on_progress)
    try:
        if run.network.jobs and initial is not None:
            with run.importing():
                from greenroute.heuristics.initial import start_from

            start_from(run, initial)
        if run.network.jobs:
            found.run(run)
        else:
            run.offer({}, "")
            run.raise_bound(0, "")
    except KeyboardInterrupt:
        run.notes.append("The run was interrupted.")
    return conclude(run, method)
