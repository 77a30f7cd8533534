"""`--method milp`: solve a formulation, starting from a brief search if that is asked for or needed."""

from greenroute.models.limits import TooLarge
from greenroute.models.milp import Milp
from greenroute.plans.run import Run


def milp(run: Run) -> None:
    if run.options.warm_start or run.network.has_huge_legs:  # a plan's cost lets huge legs be dropped
        with run.importing():
            from greenroute.heuristics.searchers import Searchers

        Searchers(run, run.options.threads).briefly()
    try:
        Milp(run, run.deadline, threads=run.options.threads).solve(run.deadline, run.options.iterations)
    except TooLarge as reason:
        run.notes.append(f"No MILP was solved: {reason}. Try the method auto or search.")
