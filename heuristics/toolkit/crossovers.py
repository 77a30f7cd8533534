"""The crossovers of 2020. A plan's jobs are listed route by route, in the order of their pickups.

The child keeps one stretch of the best plan's list where it is. It inherits the other jobs from that plan
too, but in the order of a donor's list: each goes to the best place on its old route, or else on any.
"""

from collections import defaultdict

from greenroute.heuristics.toolkit.placing import HERE
from greenroute.heuristics.toolkit.walk import Saved, Walk


def one_point_crossover(walk: Walk, best: Saved, donor: Saved) -> None:
    """O1: the stretch starts at the beginning."""
    _cross(walk, best, donor, 0, walk.random.randint(0, len(walk.network.jobs)), wraps=False)


def two_point_crossover(walk: Walk, best: Saved, donor: Saved) -> None:
    """O2: the donor's list is read from the end of the stretch, and round."""
    _cross(walk, best, donor, *_two_points(walk), wraps=True)


def linear_two_point_crossover(walk: Walk, best: Saved, donor: Saved) -> None:
    """O3: the donor's list is read from its beginning."""
    _cross(walk, best, donor, *_two_points(walk), wraps=False)


def _two_points(walk: Walk) -> tuple[int, int]:
    first, last = sorted(walk.random.randint(0, len(walk.network.jobs)) for _ in range(2))
    return first, last


def _listed(walk: Walk, plan: Saved) -> list[int]:
    """Routes have no order of their own, so they get one at random. Jobs that wait come last."""
    stops = [node for tour in walk.shuffled(plan.tours.values()) for node in tour[1:-1]]
    along = walk.tools.problem.nodes["job"][stops]
    return list(dict.fromkeys([*along.tolist(), *range(len(walk.network.jobs))]))


def _cross(walk: Walk, best: Saved, donor: Saved, first: int, last: int, *, wraps: bool) -> None:
    kept, order = set(_listed(walk, best)[first:last]), _listed(walk, donor)
    others = [job for job in (order[last:] + order[:last] if wraps else order) if job not in kept]
    walk.restore(best)
    routes = walk.tools.routes_of_jobs()
    walk.tools.take_out(others)
    by_route = defaultdict(list)
    for job, route in zip(others, routes[others].tolist(), strict=True):
        by_route[route].append(job)
    for route in by_route.keys() - {-1}:
        walk.tools.put_in(by_route[route], HERE, route)
    walk.tools.put_in(others)
