"""The rules of visits: demands that are loaded at the depot, and synchronised pairs."""

import math
from collections.abc import Iterator
from itertools import accumulate

from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import TOLERANCE
from greenroute.plans.checker.steps import Lookup, ResolvedStep, Trip
from greenroute.plans.checker.times import format_time, tolerance
from greenroute.plans.checker.verdict import Fault, Violation

_ROUNDING = 1e-9

Position = tuple[int, int]  # the index of a trip, and of a step in it


def undelivered(steps: list[ResolvedStep]) -> list[float]:
    """The demand still on board on leaving each step."""
    return list(accumulate((step.demand for step in reversed(steps)), initial=0.0))[-2::-1]


def load_faults(vehicle: VehicleType, steps: list[ResolvedStep]) -> Iterator[Fault]:
    load, room = math.fsum(step.demand for step in steps), vehicle.capacity[0]
    if load > room + TOLERANCE:
        message = f"the vehicle leaves {steps[0].id} with {load:g}, and has room for {room:g}"
        yield Fault("capacity", steps[0].id, load - room, message)


def synchronised(lookup: Lookup, trips: list[Trip]) -> tuple[list[Trip], list[float], list[Violation]]:
    """Synchronise the pairs. Returns the trips, each trip's return time, and the pairs' violations.

    On a trip without times, a paired visit's time window is narrowed to open when both visits can start.
    """
    where = {step.id: (t, at) for t, trip in enumerate(trips) for at, step in enumerate(trip.steps)}
    served = [(where[a], where[b]) for a, b in lookup.instance.pairs if a in where and b in where]
    pairs = [(one, other) for one, other in served if one[0] != other[0]]
    faults = [
        (one, "same-vehicle", 1.0, "pair {} and {} need two vehicles", other)
        for one, other in served
        if one[0] == other[0]
    ]
    drives = [[leg.duration for leg in lookup.legs(trip.steps)] for trip in trips]
    times, stuck = _earliest(trips, drives, pairs, with_limits=False)
    if stuck:
        message = "pair {} and {} never start: their routes wait for each other in a circle"
        faults.append((stuck[0], "deadlock", 1.0, message, stuck[1]))
        times, _ = _earliest(trips, drives, [], with_limits=False)
    elif any(trip.steps[0].start is None for trip in trips):
        delayed, stuck = _earliest(trips, drives, pairs, with_limits=True)
        times = times if stuck else delayed
        if stuck:
            message = "waiting for pair {} and {} makes a route too long, however late it leaves"
            faults.append((stuck[0], "duration", 1.0, message, stuck[1]))

    times = [
        found if trip.steps[0].start is None else [step.start or 0.0 for step in trip.steps]
        for trip, found in zip(trips, times, strict=True)
    ]
    trips = [trip._replace(steps=list(trip.steps)) for trip in trips]
    for one, other in pairs:
        first, second = (times[t][at] for t, at in (one, other))
        if abs(first - second) > tolerance(first) and not stuck:
            message = f"pair {{}} and {{}} start at {format_time(first)} and at {format_time(second)}"
            faults.append((one, "synchronisation", abs(first - second), message, other))
        for t, at in (visit for visit in (one, other) if trips[visit[0]].steps[0].start is None):
            trips[t].steps[at] = trips[t].steps[at]._replace(early=times[t][at])

    violations = []
    for one, kind, size, message, other in faults:
        names = [trips[t].steps[at].id for t, at in (one, other)]
        violations.append(Fault(kind, names[0], size, message.format(*names)).on(trips[one[0]].number))
    return trips, [found[-1] for found in times], violations


def _earliest(
    trips: list[Trip], drives: list[list[float]], pairs: list[tuple[Position, Position]], *, with_limits: bool
) -> tuple[list[list[float]], tuple[Position, Position] | None]:
    """Earliest start times, propagated along the trips and across the pairs until they settle.

    If they never do, a pair that keeps moving is returned too. `with_limits` delays departures as far as the
    limits on route duration require.
    """
    times = [[max(step.early, step.start or 0.0) for step in trip.steps] for trip in trips]
    moved = None
    for _ in range(len(pairs) + 2):
        for trip, legs, starts in zip(trips, drives, times, strict=True):
            _push_forward(trip.steps, legs, starts)
            work = math.fsum([*legs, *(step.service for step in trip.steps)])
            if with_limits and work <= trip.vehicle.max_duration + TOLERANCE:  # else time_faults reports it
                starts[0] = max(starts[0], starts[-1] - max(work, trip.vehicle.max_duration))
                _push_forward(trip.steps, legs, starts)
        moved = None
        for one, other in pairs:
            first, second = times[one[0]][one[1]], times[other[0]][other[1]]
            if abs(first - second) > _ROUNDING + 4 * math.ulp(first):
                times[one[0]][one[1]] = times[other[0]][other[1]] = max(first, second)
                moved = one, other
        if moved is None:
            break
    return times, moved


def _push_forward(steps: list[ResolvedStep], drives: list[float], starts: list[float]) -> None:
    for at, drive in enumerate(drives):
        starts[at + 1] = max(starts[at + 1], starts[at] + steps[at].service + drive)
