"""`validate`: test heuristics against proved optima, and the formulations against their plans."""

import random
import statistics
import time
from collections.abc import Sequence
from itertools import product

from attrs import frozen

from greenroute.instances.choices import FORMULATIONS
from greenroute.instances.errors import InputError, whole
from greenroute.instances.instance import Instance
from greenroute.plans.result import Result
from greenroute.solving import options
from greenroute.solving.solve import solve

_CLOSE = 1e-5  # costs within this share of each other count as equal
_MOST_DRAWS = 5  # for each small instance, because a random one may be infeasible


@frozen(kw_only=True)
class MethodScore:
    """How a method did on the small instances whose optimum was proved.

    Of its `runs`, `complete` served every job and `reached` found the optimum. The gaps are those of the
    complete plans, as shares of the optimum.
    """

    method: str
    runs: int
    complete: int
    reached: int
    mean_gap: float | None
    worst_gap: float | None


@frozen(kw_only=True)
class Validation:
    """The outcome of `validate`. The test has passed if something was `proved`, with no `disagreements`."""

    proved: int  # small instances whose optimum was proved
    scores: tuple[MethodScore, ...]
    plans_checked: dict[str, int]  # by formulation
    skipped: tuple[str, ...]  # what could not be tested, and why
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
    """Test heuristics and formulations against each other, on small instances that the MILP can prove.

    No heuristic may beat a proved optimum, and each formulation must accept each complete plan at its cost.

    Args:
        instance: the problem that the small instances are drawn from.
        methods: the heuristics to test.
        jobs: the number of jobs in each small instance.
        instances: the number of small instances.
        iterations: for each run of a heuristic.
        time_limit: seconds for each proof, and for each check of a plan in a formulation.
        seed: for drawing the instances, and for the runs.
        solver: for the proofs, as in `solve`.

    Returns:
        A `Validation`, with each method's gaps and any disagreements.

    Example:
        >>> gr.validate(gr.sample("tiny"), instances=1, iterations=100).disagreements
        ()
    """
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
        for _ in range(_MOST_DRAWS):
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
        for (name, result), formulation in product(distinct.values(), checked):
            reason, fault = _check_in(formulation, small, result, time_limit)
            checked[formulation] += not reason
            if reason:
                skipped[f"the formulation {formulation}: {reason}"] = None
            if fault:
                wrong.append(f"instance {number}: the formulation {formulation} {fault} the plan of {name}")
    scores = tuple(_score(method, found) for method, found in gaps.items())
    return Validation(
        proved=proved,
        scores=scores,
        plans_checked=checked,
        skipped=tuple(skipped),
        disagreements=tuple(wrong),
    )


def _gap(instance: Instance, result: Result, optimum: Result) -> float | None:
    """The excess over the optimum as a share: of vehicles, if they count and differ, or else of cost."""
    if result.unserved or result.objective is None:
        return None
    if instance.objective == "vehicles" and result.vehicles_used != optimum.vehicles_used:
        return result.vehicles_used / optimum.vehicles_used - 1
    return result.objective / optimum.objective - 1 if optimum.objective else result.objective


def _check_in(formulation: str, instance: Instance, result: Result, seconds: float) -> tuple[str, str]:
    """Fix a plan in a formulation. Returns why that was skipped and how it disagrees, each empty if not."""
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
