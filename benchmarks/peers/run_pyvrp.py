"""PyVRP with its default parameters."""

from itertools import groupby

import pyvrp
from problem import Orders, Problem, serve
from pyvrp.stop import MaxRuntime


def solve(p: Problem) -> Orders:
    depots = sorted({vehicle.depot for vehicle in p.vehicles})
    fleets = [
        (kind, [k for k, _ in same]) for kind, same in groupby(enumerate(p.vehicles), lambda each: each[1])
    ]

    def times(node: int) -> tuple[int, int, int]:
        return p.early[node], p.late[node], p.service[node]

    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(*point) for point in p.points],
        clients=[
            pyvrp.Client(stop, p.load[stop].tolist(), [], p.service[stop], p.early[stop], p.late[stop])
            for stop in ([] if p.requests else p.stops)
        ],
        depots=[pyvrp.Depot(depot, *times(depot)) for depot in depots],
        vehicle_types=[
            pyvrp.VehicleType(
                len(numbers),
                kind.capacity,
                depots.index(kind.depot),
                depots.index(kind.depot),
                p.fixed_cost,
                *times(kind.depot)[:2],
                shift_duration=kind.shift,
            )
            for kind, numbers in fleets
        ],
        distance_matrices=[p.distance],
        duration_matrices=[p.duration * p.is_timed],
        shipments=[pyvrp.Shipment(a, b, *times(a), *times(b), p.load[a].tolist()) for a, b, _ in p.requests],
    )
    best = pyvrp.solve(data, MaxRuntime(p.seconds), seed=p.seed, collect_stats=False).best

    def node(activity: pyvrp.ScheduledActivity) -> int:
        return p.requests[activity.idx][activity.is_delivery()] if p.requests else p.stops[activity.idx]

    return {
        fleets[route.vehicle_type()][1].pop(): [
            node(each) for each in route.schedule() if not each.is_depot()
        ]
        for route in best.routes()
    }


if __name__ == "__main__":
    serve(solve)
