"""A plan, stop by stop, with all that a table or a picture shows of it."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from greenroute.instances.errors import InputError
from greenroute.instances.instance import TOLERANCE, Instance
from greenroute.plans.checker.calls import Atlas
from greenroute.plans.checker.driving import Driver
from greenroute.plans.solution import Route, Solution


class Halt(NamedTuple):
    """Times are NaN in a plan that has none. `distance`, `litres` and `speed` are of the leg that leaves.

    A closed leg has an infinite distance, and no litres or speed.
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


class Spell(NamedTuple):
    """A part of a vehicle's day. `halt` is where it is spent, or where it leads."""

    activity: str  # driving, waiting, service, break or filling up
    start: float
    end: float
    halt: Halt


def schedule(instance: Instance, plan: object) -> dict[int, list[Halt]]:
    """By vehicle. `plan` is a result or a solution. Stops that the instance lacks are left out."""
    solution = getattr(plan, "solution", plan)
    if not isinstance(instance, Instance) or not isinstance(solution, Solution):
        raise InputError("expected an Instance, and then a Result or a Solution")
    atlas = Atlas(instance)
    return {route.vehicle: halts for route in solution.routes if (halts := list(_halts(atlas, route)))}


def spells(route: list[Halt]) -> Iterator[Spell]:
    """In order. Work at a stop is listed even if it takes no time."""
    for here, there in pairwise(route):
        on_the_way = ("driving", here.departure, there.arrival), ("waiting", there.arrival, there.start)
        yield from (
            Spell(name, start, end, there) for name, start, end in on_the_way if end - start > TOLERANCE
        )
        if there.kind != "depot":
            activity = {"break": "break", "station": "filling up"}.get(there.kind, "service")
            yield Spell(activity, there.start, there.departure, there)


def _halts(atlas: Atlas, route: Route) -> Iterator[Halt]:
    vehicle = atlas.instance.vehicles[min(route.vehicle, len(atlas.instance.vehicles) - 1)]
    driver, calls = (
        Driver(atlas, vehicle),
        [call for step in route.stops if (call := atlas.call(step, vehicle))],
    )
    calls = [call for call in driver.completed(calls) if call.at] if calls else []
    legs, arrival = atlas.legs(calls), math.nan
    burnt = driver.burnt(calls, legs) if vehicle.fuel else [math.nan] * len(legs)
    for at, (call, load) in enumerate(zip(calls, driver.loads(calls), strict=True)):
        start, is_last = math.nan if call.start is None else call.start, at == len(legs)
        distance, duration, litres = (0.0, 0.0, 0.0) if is_last else (*legs[at][:2], burnt[at])
        if not is_last and legs[at].is_closed:  # only in a plan that breaks a rule
            distance, duration, litres = math.inf, math.nan, math.nan
        site = atlas.sites[call.at or ""]
        yield Halt(
            vehicle=route.vehicle,
            kind=call.kind,
            id=call.id,
            name="" if call.kind == "break" else site.name,
            place=site.place,
            early=call.early,
            late=call.late,
            arrival=min(start, arrival),
            start=start,
            departure=start + call.service,
            load=load,
            distance=distance,
            litres=litres,
            speed=distance / duration if duration else math.nan,
        )
        arrival = start + call.service + duration
