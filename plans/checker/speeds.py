"""The rules of chosen speeds, and of a cap on them that changes through the day."""

import math
from collections.abc import Iterator
from itertools import pairwise

from greenroute.instances.instance import TOLERANCE, Instance
from greenroute.plans.checker.calls import Atlas, Call
from greenroute.plans.checker.times import said, tolerance
from greenroute.plans.checker.verdict import Fault


def cap_at(instance: Instance, time: float) -> float:
    """The highest within the rounding of the time."""
    return max(_cap(instance, time + steps * math.ulp(time)) for steps in (-4, 0, 4))


def _cap(instance: Instance, time: float) -> float:
    points = instance.speed_cap_kmh
    for (before, first), (after, second) in pairwise(points):
        if before <= time <= after:
            return first + (second - first) * (time - before) / (after - before)
    return points[0 if time < points[0][0] else -1][1]


def through_the_day(atlas: Atlas, calls: list[Call]) -> list[Call]:
    """Give each call a start and a speed, where it has none: at once, and the highest level allowed."""
    driven: list[Call] = []
    for call in calls:
        start = call.start
        if start is None:
            start = _arrival(atlas, driven[-1], call) if driven else call.early
        cap = cap_at(atlas.instance, start + call.service)
        highest = max(level for level in atlas.instance.speed_levels_kmh if level <= cap + TOLERANCE)
        driven.append(call._replace(start=start, speed=call.speed or highest))
    return driven


def speed_faults(atlas: Atlas, calls: list[Call]) -> Iterator[Fault]:
    instance = atlas.instance
    for here, there in pairwise(calls):
        if here.speed is not None and atlas.leg(here, there).distance > 0:
            yield from _leg_faults(instance, here, here.speed)
    if instance.speed_cap_kmh:
        arrivals = [calls[0].early, *(_arrival(atlas, here, there) for here, there in pairwise(calls))]
        for call, arrival in zip(calls, arrivals, strict=True):
            if (wait := (call.start or 0) - arrival) > tolerance(arrival):
                message = (
                    f"{call.id} starts {wait:g} after {said(arrival)}, and nobody may wait under a speed cap"
                )
                yield Fault("waiting", call.id, wait, message)


def _leg_faults(instance: Instance, call: Call, speed: float) -> Iterator[Fault]:
    leaves = f"the vehicle leaves {call.id} at {speed:g} km/h"
    if instance.speed_range_kmh:
        slowest, fastest = instance.speed_range_kmh
        miss, rule = max(slowest - speed, speed - fastest), f"speeds run from {slowest:g} to {fastest:g}"
    elif instance.speed_levels_kmh:
        miss, rule = min(abs(speed - level) for level in instance.speed_levels_kmh), "that is not a level"
    else:
        miss, rule = 1, "this instance has no choice of speeds"
    if miss > TOLERANCE:
        yield Fault("speed", call.id, miss, f"{leaves}, but {rule}")
    if instance.speed_cap_kmh:
        departure = (call.start or 0) + call.service
        if speed > (cap := cap_at(instance, departure)) + TOLERANCE:
            yield Fault(
                "speed-cap", call.id, speed - cap, f"{leaves}, and the cap at {said(departure)} is {cap:g}"
            )


def _arrival(atlas: Atlas, here: Call, there: Call) -> float:
    return (here.start or 0) + here.service + atlas.leg(here, there).duration
