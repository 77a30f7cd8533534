"""The ALNS removal (destroy) operators. Each chooses about `count` of the `jobs` that may be removed."""

import math
from collections.abc import Callable

import numpy as np

from greenroute.backends.records import Numbers
from greenroute.heuristics.toolkit.walk import Walk
from greenroute.instances.fields import Table

Removal = Callable[[Walk, Numbers, int], Numbers]


def some_jobs(walk: Walk) -> int:
    """How many to remove, in 2016 and 2018."""
    return walk.random.randint(5, 10 if len(walk.network.jobs) < 50 else 20)


def random_removal(walk: Walk, jobs: Numbers, count: int) -> Numbers:
    """R1 of 2016 and 2020; RR of 2022."""
    return walk.shuffled(jobs)[:count]


def path_removal(walk: Walk, jobs: Numbers, count: int) -> Numbers:
    """R2 of 2020: every job with a stop between a random job's pickup and its delivery."""
    return paths_removal(walk, jobs, 1)


def paths_removal(walk: Walk, jobs: Numbers, count: int) -> Numbers:
    """R2 of 2016: whole paths like that, until there are enough jobs."""
    free, chosen = set(jobs.tolist()), set[int]()
    while len(chosen) < min(count, len(free)):
        seed = _seed(walk, jobs)
        along = walk.tools.jobs_along(walk.tools.route_of(seed))
        chosen |= free.intersection(along[along.index(seed) : len(along) - along[::-1].index(seed)])
    return np.array(sorted(chosen))


def related_removal(walk: Walk, jobs: Numbers, count: int) -> Numbers:
    """R3 (R4 in 2020): near one job in place and in time. The weight of time is drawn from 0 to 1."""
    seed = _seed(walk, jobs)
    keys = _distance(walk, seed, jobs) + walk.random.random() * _time_apart(walk, seed, jobs)
    return _least(jobs, keys, count)


def time_removal(walk: Walk, jobs: Numbers, count: int) -> Numbers:
    """R4 (R3 in 2020): served at about the same time as one job."""
    return _least(jobs, _time_apart(walk, _seed(walk, jobs), jobs), count)


def proximity_removal(walk: Walk, jobs: Numbers, count: int) -> Numbers:
    """R5; PR of 2022: nearest to one job."""
    return _least(jobs, _distance(walk, _seed(walk, jobs), jobs), count)


def shaw_removal(walk: Walk, jobs: Numbers, count: int) -> Numbers:
    """SR of 2022, equation (32): near one job, and on its route. Distances are shares of the longest."""
    seed, routes = _seed(walk, jobs), walk.tools.routes_of_jobs()
    distance = _distance(walk, seed, jobs)
    relatedness = 0.57 * distance / (distance.max() or 1) - 0.43 * (routes[jobs] == routes[seed])
    return _least(jobs, relatedness, count)


def tour_removal(walk: Walk, jobs: Numbers, count: int) -> Numbers:
    """TR: the jobs of one route, and then random others if there are too few."""
    routes, jobs = walk.tools.routes_of_jobs(), random_removal(walk, jobs, len(jobs))
    return _least(jobs, routes[jobs] != routes[jobs[0]], count)


def worst_distance_removal(walk: Walk, jobs: Numbers, count: int) -> Numbers:
    """WDR: the jobs with the highest position cost: the distance to the stops before and after theirs."""
    return _least(jobs, -walk.tools.position_costs()[jobs], count)


class HistoricalRemoval:
    """HR: the jobs whose position cost is farthest above the lowest that it has ever been."""

    __name__ = "historical_removal"

    def __init__(self, walk: Walk) -> None:
        self._least = np.full(len(walk.network.jobs), math.inf)

    def note(self, walk: Walk) -> Table:
        costs = walk.tools.position_costs()
        np.fmin(self._least, costs, out=self._least)
        return costs

    def __call__(self, walk: Walk, jobs: Numbers, count: int) -> Numbers:
        costs = self.note(walk)
        return _least(jobs, (self._least - costs)[jobs], count)


def zone_removal(walk: Walk, jobs: Numbers, count: int) -> Numbers:
    """ZR: all the jobs of random zones, until there are enough."""
    return _least(jobs, _zones(walk, jobs, count), count)


def zone_worst_distance_removal(walk: Walk, jobs: Numbers, count: int) -> Numbers:
    """ZWDR: the worst placed job of each of some random zones."""
    jobs = worst_distance_removal(walk, jobs, len(jobs))
    _, worst = np.unique(_zones(walk, jobs, count), return_index=True)
    return jobs[worst[:count]]


def node_neighbourhood_removal(walk: Walk, jobs: Numbers, count: int) -> Numbers:
    """NNR: inside a square round one job, which grows until it holds enough."""
    points = _points(walk)
    return _least(jobs, np.abs(points[jobs] - points[_seed(walk, jobs)]).max(axis=1), count)


NEED_COORDINATES = zone_removal, zone_worst_distance_removal, node_neighbourhood_removal


def _seed(walk: Walk, jobs: Numbers) -> int:
    return int(jobs[walk.random.randrange(len(jobs))])


def _least(jobs: Numbers, keys: Table, count: int) -> Numbers:
    return jobs[keys.argsort(kind="stable")[:count]]


def _distance(walk: Walk, seed: int, jobs: Numbers) -> Table:
    first, second, distance = walk.tools.first, walk.tools.second, walk.network.distance
    return np.asarray(distance[first[seed], first[jobs]] + distance[second[seed], second[jobs]])


def _time_apart(walk: Walk, seed: int, jobs: Numbers) -> Table:
    starts = walk.tools.starts()
    first, second = starts[walk.tools.first], starts[walk.tools.second]
    return np.asarray(np.abs(first[jobs] - first[seed]) + np.abs(second[jobs] - second[seed]))


def _points(walk: Walk) -> Table:
    return np.asarray(walk.network.points[walk.tools.first])


def _zones(walk: Walk, jobs: Numbers, count: int) -> Table:
    """The cell of each job, in a square grid of about twice `count` cells that are numbered at random."""
    points, side = _points(walk), math.ceil(math.sqrt(2 * count))
    column, row = ((points[jobs] - points.min(axis=0)) / (np.ptp(points, axis=0) + 1e-9) * side).astype(int).T
    return np.asarray(walk.rng.permutation(side * side)[column * side + row])
