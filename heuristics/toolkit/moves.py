"""Moves to a neighbouring plan, and passes of local search. Each says whether it made a feasible change."""

from greenroute.heuristics.toolkit import descent, reordering
from greenroute.heuristics.toolkit.placing import ANYWHERE, ELSEWHERE, HERE, IN_USE_ELSEWHERE
from greenroute.heuristics.toolkit.walk import Saved, Walk

_MOST_EJECTIONS = 30


def two_opt(walk: Walk) -> bool:
    """I1 of 2016: two edges give way to two new ones. One is on a random route, the other on it or on any."""
    for route in walk.some(walk.routes, 1):
        other = walk.random.choice(walk.routes + walk.tools.empty_routes)
        return walk.tools.reorder(reordering.REVERSE if other == route else reordering.TAILS, route, other)
    return False


def relocate_between(walk: Walk) -> bool:
    """I2 of 2016: a random job goes to its best place on another route."""
    job = walk.random.randrange(len(walk.network.jobs))
    return walk.tools.move([job], ELSEWHERE, walk.tools.route_of(job))


def relocate_within(walk: Walk) -> bool:
    """I3 of 2016; Djebbar's swap intra-route: each job of a random route goes to its best place on it."""
    return any(walk.tools.descend(descent.RELOCATIONS, HERE, route) for route in walk.some(walk.routes, 1))


def remove_two_insert_one(walk: Walk, route: int) -> bool:
    """I4 of 2016: two random jobs of a route go to other routes, one by one."""
    return bool(jobs := walk.some(walk.jobs_on(route), 2)) and walk.tools.move(jobs, ELSEWHERE, route)


def swap_two_in_a_row(walk: Walk) -> bool:
    """N1 of 2018: two routes trade two jobs in a row, and each goes to its best place."""
    return _trade(walk, 2, in_a_row=True)


def swap_three_in_a_row(walk: Walk) -> bool:
    """N2 of 2018"""
    return _trade(walk, 3, in_a_row=True)


def cross_exchange(walk: Walk) -> bool:
    """N3 of 2018: two routes trade random stretches, each in its order."""
    return len(routes := walk.some(walk.routes, 2)) == 2 and walk.tools.reorder(reordering.CROSS, *routes)


def empty_shortest_route(walk: Walk) -> bool:
    """N4 of 2018: each job of the route with fewest goes to another, if it can, or else stays."""
    for route in sorted(walk.shuffled(walk.routes), key=lambda route: len(walk.jobs_on(route)))[:1]:
        for job in walk.jobs_on(route):
            if not walk.tools.move([job], IN_USE_ELSEWHERE, route):
                walk.tools.put_in([job], HERE, route)
    return True


def relocate_anywhere(walk: Walk) -> bool:
    """Djebbar's move: each job of a random route goes to its best place on any."""
    return any(
        walk.tools.descend(descent.RELOCATIONS, ANYWHERE, route) for route in walk.some(walk.routes, 1)
    )


def relocate_from_short_routes(walk: Walk) -> bool:
    """Djebbar's insertion inter-route: each job goes to a better place on another route, short ones first."""
    routes = sorted(walk.routes, key=lambda route: len(walk.jobs_on(route)))
    return sum(walk.tools.descend(descent.RELOCATIONS, IN_USE_ELSEWHERE, route) for route in routes) > 0


def swap_places(walk: Walk) -> bool:
    """Djebbar's swap inter-route: a random job and the best one on another route take each other's places."""
    job = walk.random.randrange(len(walk.network.jobs))
    return walk.tools.route_of(job) >= 0 and walk.tools.reorder(reordering.SWAP_JOBS, job)


def transfer_one(walk: Walk) -> bool:
    """The one-point transfer of 2022: a random job goes to its best place on another random route."""
    return _transfer(walk, 1)


def transfer_two(walk: Walk) -> bool:
    """The two-point transfer of 2022"""
    return _transfer(walk, 2)


def swap_one(walk: Walk) -> bool:
    """The one-point swap of 2022: two routes trade a random job, and each goes to its best place."""
    return _trade(walk, 1, in_a_row=False)


def swap_two(walk: Walk) -> bool:
    """The two-point swap of 2022"""
    return _trade(walk, 2, in_a_row=False)


def empty_lightest_route(walk: Walk) -> bool:
    """The tour removal of 2022: each job of the route with least load goes to its best place on another."""
    sizes, routes = walk.tools.problem.jobs["size"], walk.routes
    if len(routes) < 2:
        return False
    lightest = min(routes, key=lambda route: sizes[walk.jobs_on(route)].sum())
    return offer_more_room(walk, routes) and walk.tools.move(
        walk.jobs_on(lightest), IN_USE_ELSEWHERE, lightest
    )


def offer_more_room(walk: Walk, routes: list[int]) -> bool:
    """One of the routes moves to a larger vehicle at its depot, if there is one. `refit` can move it back."""
    for route in walk.some(routes, 1):
        walk.tools.reorder(reordering.LARGER_VEHICLE, route)
    return True


def refit(walk: Walk) -> None:
    """Each route that was changed gets the cheapest free vehicle, at any depot."""
    for route in walk.tools.changed_routes if walk.network.instance.family == "freight" else ():
        walk.tools.reorder(reordering.CHEAPEST_VEHICLE, route)


def two_opt_descent(walk: Walk, route: int = -1) -> bool:
    """I1 of 2018 and 2020; the 2-opt of 2022"""
    return walk.tools.descend(descent.REVERSALS, route=route)


def relocate_within_descent(walk: Walk) -> bool:
    """I2 of 2018 and 2020"""
    return walk.tools.descend(descent.RELOCATIONS, HERE)


def two_opt_star_descent(walk: Walk) -> bool:
    """I3 of 2018 and 2020: two routes trade their tails."""
    return walk.tools.descend(descent.TAILS)


def relocate_between_descent(walk: Walk) -> bool:
    """I4 of 2018 and 2020"""
    return walk.tools.descend(descent.RELOCATIONS, ELSEWHERE)


def swap_descent(walk: Walk, route: int = -1) -> bool:
    """The swap of 2022: two stops of one route take each other's places."""
    return walk.tools.descend(descent.SWAPS, route=route)


DESCENTS = two_opt_descent, relocate_within_descent, two_opt_star_descent, relocate_between_descent


def some_jobs(walk: Walk) -> int:
    """How many to remove, in 2016 and 2018."""
    return walk.random.randint(5, 10 if len(walk.network.jobs) < 50 else 20)


def reinsert_some(walk: Walk) -> bool:
    """Section 4.6 of 2016: some random jobs are taken out, and go to their best places."""
    return walk.tools.move(walk.some(range(len(walk.network.jobs)), some_jobs(walk)), ANYWHERE)


def diversify(walk: Walk, best: Saved) -> bool:
    """Div of 2018: some jobs of the best plan change routes. One that fits nowhere pushes others out."""
    walk.restore(best)
    tools, routes = walk.tools, walk.tools.routes_of_jobs()
    queue = walk.some(range(len(routes)), some_jobs(walk))
    tools.take_out(queue)
    ejections = 0
    while queue and ejections < _MOST_EJECTIONS:
        job = queue.pop(0)
        if tools.put_in([job], ELSEWHERE, int(routes[job])):
            continue
        for route in walk.some(walk.routes, 1):
            for other in walk.shuffled(walk.jobs_on(route)):
                if tools.put_in([job], HERE, route):
                    break
                tools.take_out([other])
                queue, ejections = [*queue, other], ejections + 1
    tools.put_in(walk.waiting)
    return True


def _transfer(walk: Walk, count: int) -> bool:
    if len(routes := walk.some(walk.routes, 2)) < 2:
        return False
    jobs, host = walk.some(walk.jobs_on(routes[0]), count), walk.jobs_on(routes[1])[0]
    if walk.tools.move(jobs, HERE, routes[1]):
        return True
    offer_more_room(walk, routes[1:])
    host_route = walk.tools.route_of(host)
    return host_route >= 0 and walk.tools.move(jobs, HERE, host_route)


def _trade(walk: Walk, count: int, *, in_a_row: bool) -> bool:
    if len(routes := walk.some(walk.routes, 2)) < 2:
        return False

    def share(route: int) -> list[int]:
        jobs = walk.jobs_on(route)
        first = walk.random.randrange(max(1, len(jobs) - count + 1))
        return jobs[first : first + count] if in_a_row else walk.some(jobs, count)

    ours, theirs = map(share, routes)
    walk.tools.take_out(ours + theirs)
    placed = walk.tools.put_in(ours, HERE, routes[1]) + walk.tools.put_in(theirs, HERE, routes[0])
    return placed == len({*ours, *theirs})
