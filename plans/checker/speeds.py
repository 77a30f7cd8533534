"""The rules of chosen speeds, and of a time-dependent speed cap."""

import math
from collections.abc import Iterator
from itertools import pairwise

from greenroute.instances.instance import TOLERANCE, Instance
from greenroute.plans.checker.steps import Lookup, ResolvedStep
from greenroute.plans.checker.times import format_time, tolerance
from greenroute.plans.checker.verdict import Fault


def cap_at(instance: Instance, time: float) -> float:
    """The highest speed cap within the rounding error of `time`."""
    return max(_cap(instance, time + ulps * math.ulp(time)) for ulps in (-4, 0, 4))


def _cap(instance: Instance, time: float) -> float:
    points = instance.speed_cap_kmh
    for (before, first), (after, second) in pairwise(points):
        if before <= time <= after:
            return first + (second - first) * (time - before) / (after - before)
    return points[0 if time < points[0][0] else -1][1]


def with_times_and_speeds(lookup: Lookup, steps: list[ResolvedStep]) -> list[ResolvedStep]:
    """Fill in missing starts and speeds: start on arrival, and leave at the highest level under the cap."""
    driven: list[ResolvedStep] = []
    for step in steps:
        start = step.start
        if start is None:
            start = _arrival(lookup, driven[-1], step) if driven else step.early
        cap = cap_at(lookup.instance, start + step.service)
        highest = max(level for level in lookup.instance.speed_levels_kmh if level <= cap + TOLERANCE)
        driven.append(step._replace(start=start, speed=step.speed or highest))
    return driven


def speed_faults(lookup: Lookup, steps: list[ResolvedStep]) -> Iterator[Fault]:
    instance = lookup.instance
    for here, there in pairwise(steps):
        if here.speed is not None and lookup.leg(here, there).distance > 0:
            yield from _leg_faults(instance, here, here.speed)
    if instance.speed_cap_kmh:
        arrivals = [steps[0].early, *(_arrival(lookup, here, there) for here, there in pairwise(steps))]
        for step, arrival in zip(steps, arrivals, strict=True):
            if (wait := (step.start or 0) - arrival) > tolerance(arrival):
                waits = f"{step.id} starts {wait:g} after {format_time(arrival)}"
                yield Fault("waiting", step.id, wait, f"{waits}, and nobody may wait under a speed cap")


def _leg_faults(instance: Instance, step: ResolvedStep, speed: float) -> Iterator[Fault]:
    leaves = f"the vehicle leaves {step.id} at {speed:g} km/h"
    if instance.speed_range_kmh:
        slowest, fastest = instance.speed_range_kmh
        miss, rule = max(slowest - speed, speed - fastest), f"speeds run from {slowest:g} to {fastest:g}"
    elif instance.speed_levels_kmh:
        miss, rule = min(abs(speed - level) for level in instance.speed_levels_kmh), "that is not a level"
    else:
        miss, rule = 1, "this instance has no choice of speeds"
    if miss > TOLERANCE:
        yield Fault("speed", step.id, miss, f"{leaves}, but {rule}")
    if instance.speed_cap_kmh:
        departure = (step.start or 0) + step.service
        if speed > (cap := cap_at(instance, departure)) + TOLERANCE:
            message = f"{leaves}, and the cap at {format_time(departure)} is {cap:g}"
            yield Fault("speed-cap", step.id, speed - cap, message)


def _arrival(lookup: Lookup, here: ResolvedStep, there: ResolvedStep) -> float:
    return (here.start or 0) + here.service + lookup.leg(here, there).duration
