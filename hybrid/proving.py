"""The bounds and proofs of `auto`: column generation, cuts, route enumeration and the MILP, in turn."""

import contextlib
import math
import time

import numpy as np

from greenroute.heuristics.searchers import Searchers
from greenroute.hybrid.pooling import seen_routes
from greenroute.instances.errors import InputError
from greenroute.models.columns.bounding import Bounding
from greenroute.models.columns.routes import NONE, Routes
from greenroute.models.limits import TooLarge
from greenroute.models.milp import Milp
from greenroute.plans.run import Run

_FIRST_COLUMNS = 1_000
_FEW_ROUTES, _MOST_ROUTES = 2_000, 300_000  # to enumerate: before the cuts, and after them
_FEW_JOBS = 30
_NARROWER = 0.7  # route enumeration is tried again once the gap has shrunk to this share
_MOST_ARCS = 60_000
_MOST_NODES = 1_000  # in place of a clock, when the run stops by iterations
# Pairs of a share of the time and a gap. The MILP stops if its own gap is still larger after that share.
_CHECKPOINTS = ((0.15, 0.1), (0.3, 0.05), (0.5, 0.02), (0.75, 0.01), (0.95, 0.0))


class Prover:
    """Raises the run's bound. With its own thread it may take all the time, else it leaves most to search."""

    def __init__(self, run: Run, searchers: Searchers, *, has_own_thread: bool) -> None:
        self._run, self._searchers, self._has_thread = run, searchers, has_own_thread
        self._bounding: Bounding | None = None
        self._seen, self._tried, self._tried_gap = NONE, run.standing, 0.0
        params = run.options.params
        if params["columns"]:
            with contextlib.suppress(TooLarge):
                self._bounding = Bounding(run)
        self._tries_milp = params["milp"] and _suits_the_milp(run)
        self.can_bound = self._bounding is not None or self._tries_milp

    def collect_routes(self) -> None:
        """Copy the search's routes as the first columns. The search must not be running."""
        self._seen = seen_routes(self._searchers.pools, _FIRST_COLUMNS) if self._bounding else NONE

    def columns(self) -> Routes:
        return self._bounding.columns if self._bounding else NONE

    def prove(self) -> None:
        run, bounding, has_thread = self._run, self._bounding, self._has_thread
        cuts_deadline, self._tried = run.after(0.6 if has_thread else 0.3), run.standing
        if bounding and run.is_wanted():
            latest = run.after(0.9 if has_thread else 0.3)
            bounding.generate(self._seen, run.after(0.3) if self._tries_milp else latest, latest)
            self._close_the_gap(0.03, _FEW_ROUTES)
        milp_comes_first = self._tries_milp and not (bounding and bounding.can_prove)
        if milp_comes_first:
            self._solve_milp()
        if bounding and run.options.params["cuts"]:
            bounding.cut(cuts_deadline)
        self._close_the_gap(0.95 if has_thread else 0.15, _MOST_ROUTES)
        if self._tries_milp and not milp_comes_first:
            self._solve_milp()
        self._tried_gap = run.gap or 0

    def try_again(self) -> None:
        """Try for a proof again, if the plan has since got much better."""
        run = self._run
        if run.complete and run.standing[:2] < self._tried[:2]:
            self.prove()
        elif run.gap is not None and run.gap < _NARROWER * self._tried_gap:
            self._close_the_gap(0.95, _MOST_ROUTES)
            self._tried_gap = run.gap or 0

    def _close_the_gap(self, share: float, most: int) -> None:
        if self._bounding and self._run.options.params["enumerate"] and self._run.is_wanted():
            self._bounding.close_the_gap(self._run.after(share), most)

    def _solve_milp(self) -> None:
        try:
            if self._run.is_wanted():
                self._run_milp()
        except TooLarge:
            pass
        except InputError as error:  # such as a licence's limit, which must not cost the search's plan
            self._tries_milp = False
            self._run.notes.append(f"No MILP was solved: {error}")

    def _run_milp(self) -> None:
        run = self._run
        milp = Milp(run, run.after(0.25), _MOST_ARCS, falls_back=len(run.network.jobs) <= _FEW_JOBS)
        if run.options.iterations is not None:
            milp.solve(run.deadline, min(run.options.iterations, _MOST_NODES))
            return
        checkpoints = [
            (run.after(share), gap) for share, gap in _CHECKPOINTS[-1 if self._has_thread else 0 :]
        ]

        def worth_going_on(bound: float) -> bool:
            gap = (run.standing.cost - bound) / run.yardstick if run.complete and run.yardstick else math.inf
            return not any(time.monotonic() > moment and gap > most for moment, most in checkpoints)

        milp.solve(checkpoints[-1][0], None, worth_going_on)


def _suits_the_milp(run: Run) -> bool:
    """Past these sizes the MILP has not been seen to give a proof within minutes, nor the best bound."""
    network, family = run.network, run.network.instance.family
    if family != "rides":
        return len(network.stops) <= (50 if family == "visits" and not network.is_estimated else 25)
    narrowest = [min(network.late[node] - network.early[node] for node in job) for job in network.jobs]
    legs = np.ix_(network.stops, network.stops)
    is_ordinary = network.is_ordinary(legs)
    is_narrow = sum(narrowest) / len(narrowest) <= 2 * network.duration[legs].mean(where=is_ordinary)
    return len(network.jobs) <= (100 if is_narrow else _FEW_JOBS)
