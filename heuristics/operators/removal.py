"""The ruin step of SISR: removal operators. Each marks jobs with `take`; `close_gaps` then removes them."""

from greenroute.backends.jit import kernel
from greenroute.backends.rng import Rng, below, uniform
from greenroute.heuristics.plan import Plan, take
from greenroute.plans.kernels.primitives import Problem


@kernel
def random_stop(problem: Problem, rng: Rng) -> int:
    return stop_of(problem, below(rng, len(problem.jobs)), rng)


@kernel
def stop_of(problem: Problem, job: int, rng: Rng) -> int:
    return int(problem.jobs[job].first if uniform(rng) < 0.5 else problem.jobs[job].second)


@kernel
def remove_strings(
    problem: Problem, plan: Plan, centre: int, count: int, longest: int, split: float, rng: Rng
) -> None:
    """SISR's adjacent string removal: consecutive stops from routes near `centre`, for about `count` jobs.

    With the chance `split`, a string is a split string, which leaves some stops in its middle.
    """
    for node in problem.neighbours[centre]:
        spot = plan.spots[node]
        if spot.route < 0 or plan.routes[spot.route].saved_size:
            continue
        route, stops = spot.route, plan.routes[spot.route].size - 2
        length = 1 + below(rng, min(longest, stops))
        kept = 1 + below(rng, stops - length) if 1 < length < stops and uniform(rng) < split else 0
        first = max(1, min(spot.position - below(rng, length + kept), stops + 1 - length - kept))
        gap = 1 + below(rng, length - 1)
        for at in range(length):
            count -= take(
                problem, plan, problem.nodes[plan.stops[route, first + at + kept * (at >= gap)]].job
            )
        if count <= 0:
            break


@kernel
def remove_related(problem: Problem, plan: Plan, centre: int, count: int, rng: Rng) -> None:
    """Related (Shaw) removal: up to `count` jobs near `centre` in place and time, skipping some at random."""
    for node in problem.neighbours[centre]:
        if count <= 0:
            break
        if uniform(rng) < 0.7:
            count -= take(problem, plan, problem.nodes[node].job)


@kernel
def remove_under_way(problem: Problem, plan: Plan, route: int, position: int) -> None:
    """Remove the requests that are on board when the vehicle leaves this position of its route."""
    for node in plan.stops[route, 1 : position + 1]:
        job = problem.nodes[node].job
        if plan.spots[problem.jobs[job].second].position > position:
            take(problem, plan, job)


@kernel
def remove_random(problem: Problem, plan: Plan, count: int, rng: Rng) -> None:
    for _ in range(count):
        take(problem, plan, below(rng, len(problem.jobs)))
