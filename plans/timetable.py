"""A plan step by step, with all that tables and plots show of it: arrivals, loads, legs and activities."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from greenroute.instances.errors import InputError
from greenroute.instances.instance import TOLERANCE, Instance
from greenroute.plans.checker.driving import Driver
from greenroute.plans.checker.steps import Lookup
from greenroute.plans.solution import Route, Solution


class TimedStep(NamedTuple):
    """A step with its times. `distance`, `litres` and `speed` are those of the leg that leaves it.

    Times are NaN in a plan that has none. A closed leg has an infinite distance, and no litres or speed.
    """

    vehicle: int
    kind: str
    id: str
    name: str
    place: int
    early: float
    late: float
    arrival: float
    start: float
    departure: float
    load: float
    distance: float
    litres: float
    speed: float  # in the instance's units


class Activity(NamedTuple):
    """A part of a vehicle's day. `step` is where it is spent, or where it leads."""

    kind: str  # driving, waiting, service, break or filling up
    start: float
    end: float
    step: TimedStep


def timetable(instance: Instance, plan: object) -> dict[int, list[TimedStep]]:
    """Each vehicle's timed steps. `plan` is a result or a solution. Stops the instance lacks are left out."""
    solution = getattr(plan, "solution", plan)
    if not isinstance(instance, Instance) or not isinstance(solution, Solution):
        raise InputError("expected an Instance, and then a Result or a Solution")
    lookup = Lookup(instance)
    return {route.vehicle: steps for route in solution.routes if (steps := list(_timed_steps(lookup, route)))}


def activities(route: list[TimedStep]) -> Iterator[Activity]:
    """A vehicle's activities, in order. Service, breaks and fills are listed even if they take no time."""
    for here, there in pairwise(route):
        on_the_way = ("driving", here.departure, there.arrival), ("waiting", there.arrival, there.start)
        for name, start, end in on_the_way:
            if end - start > TOLERANCE:
                yield Activity(name, start, end, there)
        if there.kind != "depot":
            kind = {"break": "break", "station": "filling up"}.get(there.kind, "service")
            yield Activity(kind, there.start, there.departure, there)


def _timed_steps(lookup: Lookup, route: Route) -> Iterator[TimedStep]:
    vehicle = lookup.instance.vehicles[min(route.vehicle, len(lookup.instance.vehicles) - 1)]
    driver = Driver(lookup, vehicle)
    steps = [step for given in route.stops if (step := lookup.resolve(given, vehicle))]
    steps = [step for step in driver.completed(steps) if step.at] if steps else []
    legs, arrival = lookup.legs(steps), math.nan
    burnt = driver.burnt(steps, legs) if vehicle.fuel else [math.nan] * len(legs)
    for at, (step, load) in enumerate(zip(steps, driver.loads(steps), strict=True)):
        start, is_last = math.nan if step.start is None else step.start, at == len(legs)
        distance, duration, litres = (0.0, 0.0, 0.0) if is_last else (*legs[at][:2], burnt[at])
        if not is_last and legs[at].is_closed:  # only in a plan that breaks a rule
            distance, duration, litres = math.inf, math.nan, math.nan
        site = lookup.sites[step.at or ""]
        yield TimedStep(
            vehicle=route.vehicle,
            kind=step.kind,
            id=step.id,
            name="" if step.kind == "break" else site.name,
            place=site.place,
            early=step.early,
            late=step.late,
            arrival=min(start, arrival),
            start=start,
            departure=start + step.service,
            load=load,
            distance=distance,
            litres=litres,
            speed=distance / duration if duration else math.nan,
        )
        arrival = start + step.service + duration
