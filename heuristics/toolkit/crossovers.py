"""The crossovers of 2020. A plan's jobs are listed route by route, in the order of their pickups.

The child keeps one segment of the best plan's list where it is. The other jobs go to their best slots, in
the order of a donor's list. Both parents are given by their `spots`.
"""

import numpy as np

from greenroute.backends.records import Numbers, Records
from greenroute.heuristics.toolkit.placing import ANYWHERE
from greenroute.heuristics.toolkit.walk import Walk


def one_point_crossover(walk: Walk, best: Records, donor: Records) -> None:
    """O1: the segment starts at the beginning of the list."""
    _cross(walk, best, donor, 0, walk.random.randint(0, len(walk.network.jobs)), wraps=False)


def two_point_crossover(walk: Walk, best: Records, donor: Records) -> None:
    """O2: the donor's list is read from the end of the segment, wrapping round."""
    _cross(walk, best, donor, *_two_points(walk), wraps=True)


def linear_two_point_crossover(walk: Walk, best: Records, donor: Records) -> None:
    """O3: the donor's list is read from its beginning."""
    _cross(walk, best, donor, *_two_points(walk), wraps=False)


def _two_points(walk: Walk) -> tuple[int, int]:
    first, last = sorted(walk.random.randint(0, len(walk.network.jobs)) for _ in range(2))
    return first, last


def _listed(walk: Walk, spots: Records) -> Numbers:
    """The plan's list of jobs. Routes have no order of their own, so they get one at random."""
    ranks, first = walk.rng.permutation(len(walk.tools.plan.routes) + 1), walk.tools.first
    return np.lexsort((spots["position"][first], ranks[spots["route"][first]]))


def _cross(walk: Walk, best: Records, donor: Records, first: int, last: int, *, wraps: bool) -> None:
    order, moves = _listed(walk, donor), np.ones(len(walk.network.jobs), bool)
    moves[_listed(walk, best)[first:last]] = False
    order = np.concatenate([order[last:], order[:last]]) if wraps else order
    walk.tools.lay_out(best)
    walk.tools.move(order[moves[order]], ANYWHERE)
