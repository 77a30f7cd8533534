"""The rules of jobs: who is served, by whom, in which seat and for how long."""

import math
from collections import defaultdict
from collections.abc import Iterator

from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import TOLERANCE, Instance
from greenroute.instances.sites import Request
from greenroute.plans.checker.calls import Call
from greenroute.plans.checker.times import Span
from greenroute.plans.checker.verdict import Fault, Violation

# With upgrades, these kinds of seat are counted together.
_UPGRADES = {
    "staff, patients and stretchers": (0, 1, 2),
    "patients and stretchers": (1, 2),
    "stretchers": (2,),
    "wheelchairs": (3,),
}


def job_violations(instance: Instance, driven: list[tuple[int, list[Call]]]) -> Iterator[Violation]:
    seen: dict[str, list[tuple[int, int]]] = defaultdict(list)  # a stop's routes, and its positions there
    for route, (_, calls) in enumerate(driven):
        for position, call in enumerate(calls):
            seen[call.id].append((route, position))
    for request in instance.requests:
        pickups, deliveries = seen[request.pickup.id], seen[request.delivery.id]
        vehicle = next((driven[route][0] for route, _ in deliveries + pickups), None)
        yield from (fault.on(vehicle) for fault in _pair_faults(request, pickups, deliveries))
    for visit in instance.visits:
        if not seen[visit.id]:
            yield Fault("unserved", visit.id, 1, f"visit {visit.id} is not served").on(None)
        yield from (
            fault.on(driven[seen[visit.id][-1][0]][0]) for fault in _repeats(visit.id, seen[visit.id])
        )


def _repeats(stop: str, calls: list[tuple[int, int]]) -> Iterator[Fault]:
    if len(calls) > 1:
        yield Fault("repeated", stop, len(calls) - 1, f"stop {stop} is served {len(calls)} times")


def _pair_faults(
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
        yield Fault(
            "pairing", delivery, 1, f"pickup {pickup} and delivery {delivery} are on different routes"
        )
    elif pickups[0][1] > deliveries[0][1]:
        yield Fault("precedence", delivery, 1, f"delivery {delivery} comes before its pickup {pickup}")


def on_board(calls: list[Call]) -> Iterator[list[Request]]:
    """Who is in the vehicle as it leaves each call."""
    riders: list[Request] = []
    for call in calls:
        riders = [rider for rider in riders if rider is not call.request]
        if call.request and call.kind == "pickup":
            riders.append(call.request)
        yield riders


def company_faults(instance: Instance, calls: list[Call]) -> Iterator[Fault]:
    """Calls at which the vehicle must be empty."""
    for call, riders in zip(calls, on_board(calls), strict=True):
        at_depot = call.kind == "break" and not call.anywhere
        if riders and (at_depot or (call.kind == "station" and not instance.refuel_with_riders)):
            names = ", ".join(rider.id for rider in riders)
            message = f"the vehicle must be empty at {call.kind} {call.id}, and has {names} on board"
            yield Fault("not-empty", call.id, len(riders), message)


def capacity_faults(instance: Instance, vehicle: VehicleType, calls: list[Call]) -> Iterator[Fault]:
    seats = len(vehicle.capacity)
    alone = {"load" if seats == 1 else f"seat kind {seat}": (seat,) for seat in range(seats)}
    for call, riders in zip(calls, on_board(calls), strict=True):
        if call.kind != "pickup":
            continue
        for name, group in (_UPGRADES if instance.seat_upgrades else alone).items():
            used = math.fsum(rider.load[seat] for rider in riders for seat in group)
            room = sum(vehicle.capacity[seat] for seat in group)
            if used > room + TOLERANCE:
                message = f"after {call.id} the vehicle holds {used:g} and has room for {room:g} ({name})"
                yield Fault("capacity", call.id, used - room, message)


def spans(vehicle: VehicleType, calls: list[Call]) -> list[Span]:
    """The limits on each ride, and on the whole route."""
    found = []
    boarded: dict[Request, int] = {}
    for position, call in enumerate(calls):
        if call.request and call.kind == "pickup":
            boarded[call.request] = position
        elif call.request and call.request in boarded:
            name = f"the ride of request {call.request.id}"
            found.append(Span("ride-time", name, boarded[call.request], position, call.request.max_ride))
    found.append(Span("duration", "the route", 0, len(calls) - 1, vehicle.max_duration))
    return [span for span in found if span.limit < math.inf]
