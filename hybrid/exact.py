"""`--method milp`: a solver on a formulation. Nothing it returns is believed until it is checked."""

import math
import time
from collections.abc import Callable
from typing import Any

from greenroute.hybrid.run import Run
from greenroute.instances.checker import check
from greenroute.instances.fields import Table
from greenroute.models import formulations
from greenroute.models.encoding import Encoding
from greenroute.models.highs import Outcome
from greenroute.models.limits import MOST_ARCS, MOST_ROUNDS, Allowance, TooLarge
from greenroute.models.other_solvers import new_program

_SOURCE = "MILP"


def milp(run: Run) -> None:
    if run.options.warm_start:
        from greenroute.hybrid.searching import Searchers

        Searchers(run, run.options.threads).briefly()
    try:
        Milp(run, run.deadline, threads=run.options.threads).solve(run.deadline, run.options.iterations)
    except TooLarge as reason:
        run.notes.append(f"No MILP was solved: {reason}. Try the method auto or search.")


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
        self._run = run
        self._model = formulations.build(
            run.network, run.options.formulation, Allowance(deadline, most_arcs, falls_back=falls_back)
        )
        self._encoding: Encoding = self._model._encoding
        self._program = new_program(self._model, run.options.solver, deadline)
        self._options: dict[str, Any] = {
            "threads": threads,
            "random_seed": run.options.seed % 2**31,
        }

    def solve(
        self, deadline: float, nodes: int | None, worth_going_on: Callable[[float], bool] = lambda _: True
    ) -> None:
        """Start from the run's plan, and hand it every better plan and bound."""
        run = self._run
        if self._encoding.restriction:
            run.notes.append(f"There is no bound: {self._encoding.restriction}.")
        if nodes is not None:
            self._options["mip_max_nodes"] = min(nodes, 2**31 - 1)
        for presolve in ("choose", "off"):
            self._options["presolve"] = presolve
            self._solve_objective(deadline, worth_going_on)
            if run.infeasible and not run.complete and presolve == "choose":
                # HiGHS's presolve has called feasible models infeasible, and no plan is here to show it.
                run.infeasible = False
            elif run.is_contradicted():
                run.forget_proofs()
                run.notes.append(
                    f"The solver (presolve {presolve}) claimed what a checked plan refutes. It was ignored."
                )
            else:
                return

    def _solve_objective(self, deadline: float, worth_going_on: Callable[[float], bool]) -> None:
        run, fleet = self._run, self._model.vehicles_used
        fleet.bounds = 0, len(run.network.fleet_of)
        if run.counts_vehicles and not (run.complete and run.least_fleet >= run.standing.fleet):
            # Without a plan there is nothing to keep time for.
            self._minimise_fleet((time.monotonic() + deadline) / 2 if run.complete else deadline)
            if run.infeasible or not run.complete:
                return
        if run.counts_vehicles:
            fleet.bounds = run.least_fleet, run.standing.fleet

        def keep_going(bound: float) -> bool:
            if not self._encoding.restriction:
                run.raise_bound(bound, _SOURCE)
            return run.is_wanted() and worth_going_on(bound)

        self._program.aim_at(self._model.travel_cost)
        outcome = self._run_checked(deadline, keep_going)
        if outcome.bound is not None:
            keep_going(outcome.bound)

    def _minimise_fleet(self, deadline: float) -> None:
        self._program.aim_at(self._model.vehicles_used)
        outcome = self._run_checked(deadline, lambda _: self._run.is_wanted())
        if outcome.bound is not None:
            self._run.raise_fleet_bound(outcome.bound)

    def _run_checked(self, deadline: float, keep_going: Callable[[float], bool]) -> Outcome:
        """Solve again while a solution is not what it seems.

        A big M times HiGHS's tolerance can hide a real violation, and tangents can understate a cost.
        """
        run, encoding = self._run, self._encoding

        for _ in range(MOST_ROUNDS):
            outcome = self._program.run(
                self._options, deadline, self._start(deadline), self._offer, keep_going
            )
            run.infeasible = outcome.finished and outcome.values is None
            if outcome.values is None:
                return outcome
            broken, value = self._offer(outcome.values), self._program.reader(outcome.values)
            if not outcome.finished or not (broken or keep_going(outcome.bound or -math.inf)):
                return outcome
            rows = [] if broken else encoding.refinements(self._model, value)
            for vehicles in broken:
                choices = [
                    each for vehicle in vehicles for each in encoding.choices(self._model, value, vehicle)
                ]
                rows.append(sum(1 - each if value(each) > 0.5 else each for each in choices) - 1)
            if not rows:
                return outcome
            for row in rows:
                self._program.add_row(0, row, None)
        return outcome

    def _offer(self, values: Table) -> list[list[int]]:
        """Give the run this plan if it is feasible. Returns groups of vehicles whose tours clash."""
        network = self._run.network
        tours = self._encoding.tours(self._model, self._program.reader(values))
        verdict = check(network.instance, network.to_solution(tours))
        if verdict.feasible:
            self._run.offer(tours, _SOURCE)
        blamed = {violation.vehicle for violation in verdict if violation.kind != "pairing"} & set(tours)
        if blamed and network.instance.pairs:  # a route may be at fault only because of another
            return [list(tours)]
        return [[vehicle] for vehicle in tours if vehicle in blamed]

    def _start(self, deadline: float) -> Table | None:
        if self._run.tours is None or not self._run.complete:
            return None
        return self._program.complete(
            self._encoding.start(self._model, self._run.tours), self._options, deadline
        )
