"""`validate`: heuristics against proved optima, and their plans against the formulations."""

import random
import statistics
import time
from collections.abc import Sequence

from attrs import frozen

from greenroute.instances.choices import FORMULATIONS
from greenroute.instances.errors import InputError, whole
from greenroute.instances.instance import Instance
from greenroute.plans.result import Result
from greenroute.solving import options
from greenroute.solving.solve import solve

_CLOSE = 1e-5
_DRAWS_A_CUT = 5  # a cut may have no feasible plan


@frozen(kw_only=True)
class MethodScore:
    """Over the instances that were proved. A gap is over the optimum, and only for complete plans."""

    method: str
    runs: int
    complete: int
    reached: int
    mean_gap: float | None
    worst_gap: float | None


@frozen(kw_only=True)
class Validation:
    """It has passed if there are no `disagreements`."""

    proved: int
    scores: tuple[MethodScore, ...]
    plans_checked: dict[str, int]  # by formulation
    skipped: tuple[str, ...]
    disagreements: tuple[str, ...]


def validate(
    instance: Instance,
    *,
    methods: Sequence[str] = ("search",),
    jobs: int = 8,
    instances: int = 5,
    iterations: int = 5_000,
    time_limit: float = 30.0,
    seed: int = 1,
    solver: str = "highs",
) -> Validation:
    """Cut small instances from a large one, prove each within `time_limit`, and run the methods on them."""
    from greenroute.experiments.validation import cut
    from greenroute.solving.methods import find

    instance, rng = options.with_objective(instance, None), random.Random(whole("seed", seed, 0))
    if isinstance(methods, str) or not [find(method) for method in methods]:
        raise InputError("expected a list of at least one method", ("methods",))
    if not instance.requests and not instance.visits:
        raise InputError("the instance has no jobs to cut from")
    gaps: dict[str, list[float | None]] = {method: [] for method in methods}
    checked, skipped, wrong, proved = dict.fromkeys(FORMULATIONS, 0), dict[str, None](), [], 0
    for number in range(1, whole("instances", instances, 1) + 1):
        for _ in range(_DRAWS_A_CUT):
            small = cut(instance, whole("jobs", jobs, 1), rng)
            optimum = solve(small, method="milp", time_limit=time_limit, seed=seed, solver=solver)
            if optimum.status != "infeasible":
                break
        if optimum.status != "optimal":
            skipped[f"instance {number}: the MILP ended as {optimum.status}"] = None
            continue
        results, proved = {"the MILP": optimum}, proved + 1
        for method in methods:
            results[method] = solve(small, method=method, iterations=iterations, seed=seed + number)
            gaps[method].append(gap := _gap(small, results[method], optimum))
            if gap is not None and gap < -_CLOSE:
                wrong.append(f"instance {number}: {method} beats the proved optimum by {-gap:.4%}")
        distinct = {result.routes: (name, result) for name, result in results.items() if not result.unserved}
        for (name, result), formulation in ((each, f) for each in distinct.values() for f in checked):
            reason, fault = _put_into(formulation, small, result, time_limit)
            checked[formulation] += not reason
            skipped |= {f"the formulation {formulation}: {reason}": None} if reason else {}
            wrong += (
                [f"instance {number}: the formulation {formulation} {fault} the plan of {name}"]
                if fault
                else []
            )
    scores = tuple(_score(method, found) for method, found in gaps.items())
    return Validation(
        proved=proved,
        scores=scores,
        plans_checked=checked,
        skipped=tuple(skipped),
        disagreements=tuple(wrong),
    )


def _gap(instance: Instance, result: Result, optimum: Result) -> float | None:
    """Under `vehicles`, a plan with another fleet is measured by that."""
    if result.unserved or result.objective is None:
        return None
    if instance.objective == "vehicles" and result.vehicles_used != optimum.vehicles_used:
        return result.vehicles_used / optimum.vehicles_used - 1
    return result.objective / optimum.objective - 1 if optimum.objective else result.objective


def _put_into(formulation: str, instance: Instance, result: Result, seconds: float) -> tuple[str, str]:
    """Why the formulation was skipped, or how it disagrees."""
    from greenroute.experiments.validation import read_into

    reading = read_into(formulation, instance, result.solution, time.monotonic() + seconds)
    cost = result.objective or 0
    margin = _CLOSE * (cost or 1)
    if reading.skipped or cost + margin >= reading.cost >= (-1 if reading.is_relaxed else cost - margin):
        return reading.skipped, ""
    return "", "rejects" if reading.cost == float("inf") else f"gives {reading.cost:.6f}, not {cost:.6f}, for"


def _score(method: str, gaps: list[float | None]) -> MethodScore:
    complete = [max(0.0, gap) for gap in gaps if gap is not None]
    return MethodScore(
        method=method,
        runs=len(gaps),
        complete=len(complete),
        reached=sum(gap <= _CLOSE for gap in complete),
        mean_gap=statistics.mean(complete) if complete else None,
        worst_gap=max(complete, default=None),
    )
