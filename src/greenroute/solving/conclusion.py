"""Turning a finished run into a `Result`. A plan that the checker rejects is never returned."""

import platform
import time
from importlib.metadata import version
from typing import Any

import attrs

from greenroute.instances.networks.base import Network
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.plans import evaluation
from greenroute.plans.checker import check
from greenroute.plans.obstacles import obstacles
from greenroute.plans.result import OPTIMAL_GAP, Result, Unserved, relative_gap
from greenroute.plans.run import Run
from greenroute.plans.solution import Route
from greenroute.solving.riders import kindest_order
from greenroute.solving.unserved import explain

_RECORDED = ("formulation", "solver", "warm_start", "time_limit", "iterations", "threads")
_PACKAGES = ("greenroute", "highspy", "numba", "numpy", "pyomo")


def conclude(run: Run, method: str) -> Result:
    network = run.network
    if method == "bound":
        run.forget_plan()
    if run.tours and isinstance(network, RidesNetwork):
        run.tours = {vehicle: kindest_order(network, vehicle, tour) for vehicle, tour in run.tours.items()}
    if network.has_detours:
        from greenroute.heuristics.searchers import polish  # a MILP run needs numba for nothing else

        polish(run)
    solution = evaluation.to_solution(network, run.tours or {})
    verdict = check(network.instance, solution)
    faults = [violation.message for violation in verdict if violation.kind != "unserved"]
    if faults:
        raise RuntimeError(f"a bug in greenroute: the checker rejects the plan of {method}: {faults}")
    if run.complete:  # the gap and the status must refer to the checker's cost, which is the one reported
        run.standing = run.standing._replace(cost=verdict.objective)
    if run.is_contradicted():
        source = run.bound_source or "solver"
        run.forget_proofs()
        run.notes.append(f"A checked plan refutes the claim of the {source}. It was ignored.")

    left_out = network.left_out(run.tours or {})
    reasons = _why_unserved(run, method, left_out)

    objective = None if run.tours is None else verdict.objective
    bound = None if run.infeasible or (run.tours is not None and left_out) else run.bound
    if bound is not None and objective is not None:
        bound = min(bound, objective)  # they may cross by rounding
    parameters = {name: getattr(run.options, name) for name in _RECORDED}
    return Result(
        status=_status(run),
        objective=objective,
        bound=bound,
        gap=relative_gap(objective, bound),
        seconds=time.monotonic() - run.started,
        vehicles_used=verdict.vehicles_used,
        fleet_bound=run.least_fleet if run.counts_vehicles and bound is not None else None,
        plan_source=run.plan_source or None,
        bound_source=None if bound is None else run.bound_source or None,
        distance=None if objective is None else verdict.distance,
        litres=None if objective is None else verdict.litres,
        co2=None if objective is None else verdict.co2,
        wages=None if objective is None else verdict.wages,
        fixed_costs=None if objective is None else verdict.fixed_costs,
        unserved=[Unserved(name, reasons[job]) for job in left_out for name in network.names(job)],
        routes=[_with_names(network, route) for route in solution.routes],
        notes=[*network.instance._notes, *run.notes, *_caveats(run)],
        instance_name=network.instance.name,
        method=method,
        seed=run.options.seed,
        parameters={"objective": network.instance.objective, **parameters, **_for_json(run.options.params)},
        iterations=run.iterations,
        versions={"python": platform.python_version()} | {name: version(name) for name in _PACKAGES},
        history=[*run.history, run.progress()],
        operators=run.operators,
    )


def _caveats(run: Run) -> list[str]:
    if run.proved or run.infeasible:
        return []
    caveats = list(dict.fromkeys(run.caveats))
    if run.complete and run.bound and run.yardstick < run.standing.cost / 10 and (run.gap or 0) > OPTIMAL_GAP:
        over = (run.gap or 0) * run.yardstick
        caveats.append(
            f"Most of the cost is in huge legs or constants, so the gap looks small. The plan may be "
            f"{over:.6g} over the best, and its ordinary legs cost {run.yardstick:.6g}."
        )
    return caveats


def _why_unserved(run: Run, method: str, left_out: list[int]) -> dict[int, str]:
    proofs = obstacles(run.network, left_out)
    others = [job for job in left_out if job not in proofs]
    if run.tours is not None:
        return proofs | explain(run, others)
    otherwise = "only a bound was asked for" if method == "bound" else "no plan was found"
    if run.infeasible and not proofs:
        otherwise = "no plan serves all the jobs together"
    return proofs | dict.fromkeys(others, otherwise)


def _with_names(network: Network, route: Route) -> Route:
    names = {site.id: site.name for _, site in network.instance._sites() if site.name}
    stops = [attrs.evolve(step, name=names[step.id]) if step.id in names else step for step in route.stops]
    return attrs.evolve(route, name=network.instance.vehicles[route.vehicle].name, stops=stops)


def _for_json(params: dict[str, Any]) -> dict[str, Any]:
    """A user's method may have parameters that JSON cannot hold. Those are recorded by their `repr`."""
    return {
        name: v if isinstance(v, bool | int | float | str | None) else repr(v) for name, v in params.items()
    }


def _status(run: Run) -> str:
    if run.complete:
        return "optimal" if run.proved else "feasible"
    if run.infeasible:
        return "infeasible"
    return "unknown" if run.tours is None else "partial"
