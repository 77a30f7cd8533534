"""VROOM at its highest level of exploration, on one thread. It may end before the time is up."""

from datetime import timedelta

import numpy as np
import vroom
from problem import Orders, Problem, serve


def solve(p: Problem) -> Orders:
    model = vroom.Input()
    model.set_durations_matrix("car", p.duration.astype(np.uint32))
    model.set_costs_matrix("car", p.distance.astype(np.uint32))

    def window(node: int) -> vroom.TimeWindow:
        return vroom.TimeWindow(p.early[node], p.late[node])

    def step(node: int) -> vroom.ShipmentStep:
        return vroom.ShipmentStep(node, node, default_service=p.service[node], time_windows=[window(node)])

    for number, vehicle in enumerate(p.vehicles):
        # Where nobody waits, a limit on the shift is a window.
        hours = vroom.TimeWindow(
            p.early[vehicle.depot], min(p.late[vehicle.depot], p.early[vehicle.depot] + vehicle.shift)
        )
        model.add_vehicle(
            vroom.Vehicle(
                number,
                vehicle.depot,
                vehicle.depot,
                capacity=vehicle.capacity,
                time_window=hours if p.is_timed else None,
                costs=vroom.VehicleCosts(fixed=p.fixed_cost),
            )
        )
    for pickup, delivery, _ in p.requests:
        model.add_shipment(step(pickup), step(delivery), vroom.Amount(p.load[pickup].tolist()))
    for stop in [] if p.requests else p.stops:
        model.add_job(
            vroom.Job(
                stop, stop, default_service=p.service[stop], delivery=vroom.Amount(p.load[stop].tolist())
            )
        )
    steps = model.solve(5, nb_threads=1, timeout=timedelta(seconds=p.seconds)).routes
    steps = steps[~steps["type"].isin(["start", "end"])]
    return {int(vehicle): route["location_index"].tolist() for vehicle, route in steps.groupby("vehicle_id")}


if __name__ == "__main__":
    serve(solve)
