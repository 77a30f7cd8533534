"""Solving a formulation with a MILP solver, for a run. No plan is believed until it is checked."""

import math
import time
from collections.abc import Callable

from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Network
from greenroute.models import formulations
from greenroute.models.formulations.encoding import Encoding
from greenroute.models.limits import MOST_ARCS, MOST_ROUNDS, BuildLimit
from greenroute.models.program import Program
from greenroute.models.solvers.matrix import Outcome, Settings
from greenroute.plans.feasibility import verdict_on
from greenroute.plans.result import OPTIMAL_GAP
from greenroute.plans.run import Run

_SOURCE = "MILP"
_MOST_BARRED = 8  # feasible plans that may be cut off, to close a gap that tolerances leave


class Milp:
    def __init__(
        self,
        run: Run,
        deadline: float,
        most_arcs: int = MOST_ARCS,
        threads: int = 1,
        *,
        falls_back: bool = True,
    ) -> None:
        self._run, self._most_arcs, self._falls_back = run, most_arcs, falls_back
        self._settings = Settings(threads, run.options.seed)
        self._build(run.lean_network, deadline)

    def solve(
        self, deadline: float, nodes: int | None, worth_going_on: Callable[[float], bool] = lambda _: True
    ) -> None:
        """Start from the run's plan, and hand the run every better plan and bound."""
        run = self._run
        for presolve in (True, False):
            self._settings = self._settings._replace(nodes=nodes, presolve=presolve)
            self._solve_objective(deadline, worth_going_on)
            if not run.is_contradicted():
                break
            run.forget_proofs()
            how = "with" if presolve else "without"
            run.notes.append(
                f"The solver, {how} presolve, claimed what a checked plan refutes. It was ignored."
            )
        if self._encoding.caveat:
            run.caveats.append(self._encoding.caveat)

    def _build(self, network: Network, deadline: float) -> None:
        options = self._run.options
        limit = BuildLimit(deadline, self._most_arcs, falls_back=self._falls_back)
        self._model = formulations.build(network, options.formulation, limit)
        self._encoding: Encoding = self._model._encoding
        self._program = Program(self._model, options.solver, deadline)
        self._barred = 0  # how many feasible plans are cut off. None is better than the run's

    def _solve_objective(self, deadline: float, worth_going_on: Callable[[float], bool]) -> None:
        run = self._run
        if run.counts_vehicles and not run.has_fewest:
            # Half the time is kept for the cost, unless there is no plan yet.
            self._minimise_fleet((time.monotonic() + deadline) / 2 if run.complete else deadline)
            if run.infeasible or not run.complete:
                return
            if (lean := run.lean_network).holds_under < self._encoding.network.holds_under:
                self._build(lean, deadline)
        if run.counts_vehicles:
            self._model.vehicles_used.bounds = run.least_fleet, run.standing.fleet

        def keep_going(bound: float) -> bool:
            if not self._encoding.caveat:
                run.raise_bound(min(bound, run.standing.cost) if self._barred else bound, _SOURCE)
            return run.is_wanted() and worth_going_on(bound)

        self._program.aim_at(self._model.travel_cost)
        while (outcome := self._run_checked(deadline, keep_going, is_of_cost=True)).bound is not None:
            if not (keep_going(outcome.bound) and self._bar_if_understated(outcome)):
                return
        if self._barred and outcome.finished:
            keep_going(math.inf)

    def _minimise_fleet(self, deadline: float) -> None:
        self._model.vehicles_used.bounds = 0, len(self._run.network.fleet_of)
        self._program.aim_at(self._model.vehicles_used)
        outcome = self._run_checked(deadline, lambda _: self._run.is_wanted(), is_of_cost=False)
        if outcome.bound is not None and not self._encoding.doubt and not self._barred:
            self._run.raise_fleet_bound(outcome.bound)

    def _run_checked(
        self, deadline: float, keep_going: Callable[[float], bool], *, is_of_cost: bool
    ) -> Outcome:
        """Solve, and solve again with more rows while the solution is infeasible or its cost understated.

        A big-M times the solver's tolerance can hide a real violation, and tangents can understate a cost.
        """
        run, encoding = self._run, self._encoding
        for _ in range(MOST_ROUNDS):
            precision = run.precision if is_of_cost and encoding.network.is_lopsided else None
            settings = self._settings._replace(precision=precision)
            outcome = self._program.run(settings, deadline, self._start(deadline), self._offer, keep_going)
            if outcome.values is None:
                run.infeasible |= outcome.finished and not (encoding.doubt or self._barred)
                return outcome._replace(bound=None) if outcome.finished else outcome
            broken = self._offer(outcome.values)
            if not outcome.finished or not (broken or keep_going(outcome.bound or -math.inf)):
                return outcome
            for vehicles in broken:
                self._bar(outcome.values, vehicles)
            rows = [] if broken else encoding.refinements(self._model, self._program.reader(outcome.values))
            for row in rows:
                self._program.add_row(0, row, None)
            if not (rows or broken):
                return outcome
        return outcome

    def _bar_if_understated(self, outcome: Outcome) -> bool:
        """If tolerances leave a gap at the solver's best plan, a bound on the other plans may close it."""
        run, encoding = self._run, self._encoding
        if not outcome.finished or outcome.values is None or (run.gap or 0) <= OPTIMAL_GAP:
            return False
        if encoding.caveat or run.network.paces or self._barred == _MOST_BARRED:
            return False
        self._bar(outcome.values, list(encoding.tours(self._model, self._program.reader(outcome.values))))
        self._barred += 1
        return True

    def _bar(self, values: Table, vehicles: list[int]) -> None:
        """Add a no-good cut: these vehicles may not all have the tours that they have in `values`."""
        value = self._program.reader(values)
        choices = [each for k in vehicles for each in self._encoding.choices(self._model, value, k)]
        self._program.add_row(1, sum(1 - each if value(each) > 0.5 else each for each in choices), None)

    def _offer(self, values: Table) -> list[list[int]]:
        """Give the run this plan if it is feasible. Returns groups of vehicles whose tours clash."""
        network = self._run.network
        tours = self._encoding.tours(self._model, self._program.reader(values))
        verdict = verdict_on(network, tours)
        if verdict.feasible:
            self._run.offer(tours, _SOURCE)
        blamed = {violation.vehicle for violation in verdict if violation.kind != "pairing"} & set(tours)
        if blamed and network.instance.pairs:  # a route may be at fault only because of another
            return [list(tours)]
        return [[vehicle] for vehicle in tours if vehicle in blamed]

    def _start(self, deadline: float) -> Table | None:
        if self._run.tours is None or not self._run.complete or self._barred:
            return None
        known = self._encoding.start(self._model, self._run.tours)
        return self._program.complete(known, self._settings, deadline)
