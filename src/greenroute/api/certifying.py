"""`certify`: check a plan from any source, and say how far it can be from the optimum."""

import math
from collections.abc import Callable

import attrs

from greenroute.instances.instance import Instance
from greenroute.instances.networks import network_of
from greenroute.plans.checker import check
from greenroute.plans.evaluation import tours_of
from greenroute.plans.result import (
    OPTIMAL_GAP,
    Certificate,
    Progress,
    Result,
    Unserved,
    fine_gap,
    relative_gap,
)
from greenroute.plans.solution import Solution
from greenroute.solving import options
from greenroute.solving.solve import solve


def certify(
    instance: Instance,
    solution: Solution,
    *,
    objective: str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int = 1,
    solver: str = "highs",
    on_progress: Callable[[Progress], None] | None = None,
) -> Certificate:
    """Check a plan, bound the optimum, and look for a better plan.

    Args:
        instance: the problem.
        solution: the plan, from any source. It may be partial or infeasible.
        objective: as in `solve`.
        time_limit: as in `solve`.
        iterations: as in `solve`.
        seed: as in `solve`.
        threads: as in `solve`.
        solver: as in `solve`.
        on_progress: as in `solve`.

    Returns:
        The given plan's status, objective and gap, with a `better` plan if one was found.

    Example:
        >>> tiny = gr.sample("tiny")
        >>> certificate = gr.certify(tiny, gr.Solution.from_orders(tiny, ["abABcC"]), iterations=100)
        >>> round(certificate.objective), certificate.better
        (22, None)
    """
    instance = options.with_objective(instance, objective)
    verdict, seconds = check(instance, solution), options.seconds(time_limit, iterations)
    faults = [violation.message for violation in verdict if violation.kind != "unserved"]
    unserved = [Unserved(v.stop, "the plan leaves it out") for v in verdict if v.kind == "unserved"]
    counts = instance.objective == "vehicles"  # whether the number of vehicles counts

    def run(instance: Instance, seconds: float | None) -> Result:
        limits = {"time_limit": seconds, "iterations": iterations, "seed": seed, "threads": threads}
        return solve(instance, initial=solution, solver=solver, on_progress=on_progress, **limits)  # type: ignore[arg-type]

    best = bounded = run(instance, seconds and seconds * (0.8 if counts else 1))
    if counts and verdict.feasible and best.vehicles_used < verdict.vehicles_used:
        # That bound holds only for the fewer vehicles of `best`. More vehicles can drive less.
        bounded = run(instance.replace(objective="distance"), seconds and max(0.1, seconds - best.seconds))
    yardstick = verdict.objective
    if verdict.feasible:
        network = network_of(instance)
        yardstick = network.yardstick(tours_of(network, solution), verdict.objective)
    cost = best.objective or 0  # it gets a margin, so that rounding alone does not make a plan better
    standing = len(best.unserved), best.vehicles_used * counts, cost + 1e-7 * yardstick + 16 * math.ulp(cost)
    is_better = best.objective is not None and (
        bool(faults) or standing < (len(unserved), verdict.vehicles_used * counts, verdict.objective)
    )
    bound = min(bounded.bound, verdict.objective) if verdict.feasible and bounded.bound is not None else None
    gap = relative_gap(verdict.objective, bound)
    is_closed = bound is not None and fine_gap(verdict.objective, bound, yardstick) <= OPTIMAL_GAP
    is_proved = is_closed and verdict.vehicles_used * counts <= (best.fleet_bound or 0)
    status = "unknown" if faults else "partial" if unserved else "optimal" if is_proved else "feasible"
    figures = ("objective", "vehicles_used", "distance", "litres", "co2", "wages", "fixed_costs")
    given = attrs.evolve(
        best,
        **{name: getattr(verdict, name) for name in figures},
        status=status,
        bound=bound,
        gap=gap,
        bound_source=None if bound is None else bounded.bound_source,
        plan_source="the given plan",
        seconds=best.seconds + (bounded.seconds if bounded is not best else 0),
        method="certify",
        routes=solution.routes,
        unserved=unserved,
        notes=[*instance._notes, *(f"The plan is infeasible: {fault}." for fault in faults)],
    )
    return Certificate(**attrs.asdict(given, recurse=False), better=best if is_better else None)
