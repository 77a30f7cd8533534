"""The papers' construction heuristics. Each starts from an empty plan."""

import numpy as np

from greenroute.heuristics.toolkit.placing import AT_THE_END, HERE, IN_USE_FIRST
from greenroute.heuristics.toolkit.walk import Walk


def in_random_order(walk: Walk) -> None:
    """Each job goes to its best slot on a route in use, or else opens one (2016, section 3)."""
    walk.tools.put_in(walk.shuffled(walk.waiting), IN_USE_FIRST)


def tanks_first(walk: Walk) -> None:
    """Like `in_random_order`, but vehicles with a tank get their jobs first (2020, section 4.1)."""
    for fleet in walk.network.fleets:
        for vehicle in fleet.vehicles if fleet.stations else ():
            if not walk.tools.put_in(walk.shuffled(walk.waiting), HERE, vehicle):
                break
    in_random_order(walk)


def pairs_first(walk: Walk) -> None:
    """The synchronised visits by their earliest start, and then the others at random (2018, section 5.1)."""
    jobs = walk.tools.problem.jobs
    pairs = jobs["apart"].nonzero()[0]
    walk.tools.put_in(pairs[np.argsort(jobs["time"][pairs], kind="stable")])
    in_random_order(walk)


def by_appending(walk: Walk) -> None:
    """One route at a time takes random jobs at its end, as many as fit (Djebbar, section 5.1)."""
    while any(walk.tools.put_in(walk.shuffled(walk.waiting), AT_THE_END, k) for k in walk.tools.empty_routes):
        pass


def by_nearest_neighbour(walk: Walk) -> None:
    """A random job opens the cheapest route. The nearest job that fits joins it, and so on (2022, 4.1)."""
    tools, distance = walk.tools, walk.network.distance
    for seed in walk.shuffled(walk.waiting):
        if tools.route_of(seed) >= 0 or not tools.empty_routes:
            continue
        route = min(tools.empty_routes, key=lambda route: tools.quote(seed, route))
        waiting = [seed]
        while tools.put_in(waiting, HERE, route, most=1) and len(left := walk.waiting):
            on_route = tools.first[walk.jobs_on(route) or [seed]]
            waiting = left[np.argsort(distance[np.ix_(on_route, tools.first[left])].min(axis=0))].tolist()
