"""The crossovers of 2020. A plan's jobs are listed route by route, in the order of their pickups.

The child keeps one stretch of the best plan's list where it is. The other jobs go to their best places, in
the order of a donor's list.
"""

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
    """Jobs that the plan leaves out come last."""
    along = walk.tools.problem.nodes["job"][[node for tour in plan.tours.values() for node in tour[1:-1]]]
    return list(dict.fromkeys([*along.tolist(), *range(len(walk.network.jobs))]))


def _cross(walk: Walk, best: Saved, donor: Saved, first: int, last: int, *, wraps: bool) -> None:
    kept, order = set(_listed(walk, best)[first:last]), _listed(walk, donor)
    others = [job for job in (order[last:] + order[:last] if wraps else order) if job not in kept]
    walk.restore(best)
    walk.tools.take_out(others)
    walk.tools.put_in(others)
