"""The rules of jobs: each served once, pairing and precedence, capacity, ride time and route duration."""

import math
from collections import defaultdict
from collections.abc import Iterator

from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import TOLERANCE, Instance
from greenroute.instances.sites import Request
from greenroute.plans.checker.steps import ResolvedStep, Trip
from greenroute.plans.checker.times import Span
from greenroute.plans.checker.verdict import Fault, Violation

# With upgrades, these kinds of seat are counted together.
_UPGRADES = {
    "staff, patients and stretchers": (0, 1, 2),
    "patients and stretchers": (1, 2),
    "stretchers": (2,),
    "wheelchairs": (3,),
}


def job_violations(instance: Instance, trips: list[Trip]) -> Iterator[Violation]:
    seen: dict[str, list[tuple[int, int]]] = defaultdict(list)  # a stop's routes, and its positions there
    for route, trip in enumerate(trips):
        for position, step in enumerate(trip.steps):
            seen[step.id].append((route, position))
    for request in instance.requests:
        pickups, deliveries = seen[request.pickup.id], seen[request.delivery.id]
        vehicle = next((trips[route].number for route, _ in deliveries + pickups), None)
        yield from (fault.on(vehicle) for fault in _request_faults(request, pickups, deliveries))
    for visit in instance.visits:
        served = seen[visit.id]
        if not served:
            yield Fault("unserved", visit.id, 1, f"visit {visit.id} is not served").on(None)
        yield from (fault.on(trips[served[-1][0]].number) for fault in _repeats(visit.id, served))


def _repeats(stop: str, steps: list[tuple[int, int]]) -> Iterator[Fault]:
    if len(steps) > 1:
        yield Fault("repeated", stop, len(steps) - 1, f"stop {stop} is served {len(steps)} times")


def _request_faults(
    request: Request, pickups: list[tuple[int, int]], deliveries: list[tuple[int, int]]
) -> Iterator[Fault]:
    pickup, delivery = request.pickup.id, request.delivery.id
    yield from _repeats(pickup, pickups)
    yield from _repeats(delivery, deliveries)
    if not pickups and not deliveries:
        yield Fault("unserved", pickup, 1, f"request {pickup} is not served")
    elif not deliveries:
        yield Fault("pairing", delivery, 1, f"pickup {pickup} is served, but not its delivery {delivery}")
    elif not pickups:
        yield Fault("pairing", pickup, 1, f"delivery {delivery} is served, but not its pickup {pickup}")
    elif pickups[0][0] != deliveries[0][0]:
        message = f"pickup {pickup} and delivery {delivery} are on different routes"
        yield Fault("pairing", delivery, 1, message)
    elif pickups[0][1] > deliveries[0][1]:
        yield Fault("precedence", delivery, 1, f"delivery {delivery} comes before its pickup {pickup}")


def on_board(steps: list[ResolvedStep]) -> Iterator[list[Request]]:
    """The requests on board on leaving each step."""
    riders: list[Request] = []
    for step in steps:
        riders = [rider for rider in riders if rider is not step.request]
        if step.request and step.kind == "pickup":
            riders.append(step.request)
        yield riders


def not_empty_faults(instance: Instance, steps: list[ResolvedStep]) -> Iterator[Fault]:
    """Riders on board during a break at the depot, or during a fill where that is forbidden."""
    for step, riders in zip(steps, on_board(steps), strict=True):
        at_depot = step.kind == "break" and not step.anywhere
        if riders and (at_depot or (step.kind == "station" and not instance.refuel_with_riders)):
            names = ", ".join(rider.id for rider in riders)
            message = f"the vehicle must be empty at {step.kind} {step.id}, and has {names} on board"
            yield Fault("not-empty", step.id, len(riders), message)


def capacity_faults(instance: Instance, vehicle: VehicleType, steps: list[ResolvedStep]) -> Iterator[Fault]:
    seats = len(vehicle.capacity)
    alone = {"load" if seats == 1 else f"seat kind {seat}": (seat,) for seat in range(seats)}
    for step, riders in zip(steps, on_board(steps), strict=True):
        if step.kind != "pickup":
            continue
        for name, group in (_UPGRADES if instance.seat_upgrades else alone).items():
            used = math.fsum(rider.load[seat] for rider in riders for seat in group)
            room = sum(vehicle.capacity[seat] for seat in group)
            if used > room + TOLERANCE:
                message = f"after {step.id} the vehicle holds {used:g} and has room for {room:g} ({name})"
                yield Fault("capacity", step.id, used - room, message)


def spans(vehicle: VehicleType, steps: list[ResolvedStep]) -> list[Span]:
    """The limits on ride times and on route duration."""
    found = []
    boarded: dict[Request, int] = {}
    for position, step in enumerate(steps):
        if step.request and step.kind == "pickup":
            boarded[step.request] = position
        elif step.request and step.request in boarded:
            name = f"the ride of request {step.request.id}"
            found.append(Span("ride-time", name, boarded[step.request], position, step.request.max_ride))
    found.append(Span("duration", "the route", 0, len(steps) - 1, vehicle.max_duration))
    return [span for span in found if span.limit < math.inf]
