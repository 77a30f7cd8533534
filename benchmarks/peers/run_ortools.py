"""OR-Tools as its routing guide has it: dimensions, parallel cheapest insertion and guided local search."""

from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from problem import Orders, Problem, serve


def solve(p: Problem) -> Orders:
    depots = [vehicle.depot for vehicle in p.vehicles]
    nodes = pywrapcp.RoutingIndexManager(len(p.distance), len(depots), depots, depots)
    model = pywrapcp.RoutingModel(nodes)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(p.distance.tolist()))
    model.SetFixedCostOfAllVehicles(p.fixed_cost)
    for seat, loads in enumerate(p.load.T.tolist()):
        room = [vehicle.capacity[seat] for vehicle in p.vehicles]
        model.AddDimensionWithVehicleCapacity(
            model.RegisterUnaryTransitVector(loads), 0, room, True, f"{seat}"
        )
    if p.is_timed:
        _add_times(p, nodes, model)
    # Without leave to drop a job, the first solution often fails on a tight fleet.
    for stop in p.stops:
        model.AddDisjunction([nodes.NodeToIndex(stop)], 10 * p.fixed_cost + 100 * int(p.distance.max()))

    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(int(1000 * p.seconds))
    solution, orders = model.SolveWithParameters(settings), {}
    for vehicle in range(len(depots)) if solution else ():
        orders[vehicle], at = [], model.Start(vehicle)
        while not model.IsEnd(at := solution.Value(model.NextVar(at))):
            orders[vehicle].append(nodes.IndexToNode(at))
    return orders


def _add_times(p: Problem, nodes: pywrapcp.RoutingIndexManager, model: pywrapcp.RoutingModel) -> None:
    horizon = max(p.late)
    legs = [[leg + wait for leg in row] for row, wait in zip(p.duration.tolist(), p.service, strict=True)]
    model.AddDimension(model.RegisterTransitMatrix(legs), horizon, horizon, False, "time")
    time, solver = model.GetDimensionOrDie("time"), model.solver()
    for stop in p.stops:
        time.CumulVar(nodes.NodeToIndex(stop)).SetRange(p.early[stop], p.late[stop])
    for number, vehicle in enumerate(p.vehicles):
        for end in model.Start(number), model.End(number):
            time.CumulVar(end).SetRange(p.early[vehicle.depot], p.late[vehicle.depot])
        if vehicle.shift < horizon:
            time.SetSpanUpperBoundForVehicle(vehicle.shift, number)
    for pickup, delivery, max_ride in p.requests:
        first, second = nodes.NodeToIndex(pickup), nodes.NodeToIndex(delivery)
        model.AddPickupAndDelivery(first, second)
        solver.Add(model.VehicleVar(first) == model.VehicleVar(second))
        solver.Add(time.CumulVar(first) <= time.CumulVar(second))
        if max_ride < horizon:
            solver.Add(time.CumulVar(second) <= time.CumulVar(first) + p.service[pickup] + max_ride)


if __name__ == "__main__":
    serve(solve)
