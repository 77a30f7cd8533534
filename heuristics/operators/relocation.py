"""Moving a whole route of visits to another depot or vehicle, or reversing it."""

import math

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes
from greenroute.backends.rng import Rng, uniform
from greenroute.heuristics.plan import Plan, is_open, put
from greenroute.plans.kernels.primitives import Problem, route_cost


@kernel
def relocate_route(problem: Problem, plan: Plan, route: int, room: Nodes, rng: Rng) -> bool:
    """Treat the stops as a cycle, cut where a depot is near, with noise. False if no move is made."""
    stops, size = plan.stops[route], plan.routes[route].size
    if size == 2:
        return False
    best, home, cut = math.inf, route, 1
    for other in plan.in_play[: plan.totals[0].in_play]:
        if other != route and (plan.routes[other].size > 2 or not is_open(problem, plan, other)):
            continue
        vehicle, noise = problem.vehicles[other], 1 + 2 * uniform(rng)
        for first in range(1, size - 1):
            head, tail = stops[first], stops[first - 1 if first > 1 else size - 2]
            joints = problem.distance[vehicle.origin, head] + problem.distance[tail, vehicle.destination]
            guess = (joints - problem.distance[tail, head]) * noise * (1 + 0.5 * uniform(rng)) + 1e-9 * noise
            if guess < best:
                best, home, cut = guess, other, first
    forth, back = room[0], room[1]
    forth[0] = back[0] = problem.vehicles[home].origin
    forth[size - 1] = back[size - 1] = problem.vehicles[home].destination
    for at in range(1, size - 1):
        forth[at] = back[size - 1 - at] = stops[1 + (cut + at - 2) % (size - 2)]
    cost_forth, cost_back = route_cost(problem, home, forth, size), route_cost(problem, home, back, size)
    if min(cost_forth, cost_back) == math.inf:
        return False
    room[2, 0], room[2, 1] = stops[0], stops[size - 1]
    put(problem, plan, route, room[2], 2)
    put(problem, plan, home, forth if cost_forth <= cost_back else back, size)
    return True
