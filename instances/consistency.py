"""The rules that tie an instance's fields together, and which family of problems it belongs to."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from greenroute.instances.errors import Field, InputError, one_of
from greenroute.instances.fleet import VehicleType
from greenroute.instances.fuel import Cmem, Naei, require_naei_speed

if TYPE_CHECKING:
    from greenroute.instances.instance import Instance


def require_consistent(instance: Instance) -> None:
    if not instance.depots:
        raise InputError("there must be a depot", ("depots",))
    if not any(kind.count != 0 for kind in instance.vehicle_types):
        raise InputError("there must be a vehicle", ("vehicle_types",))
    _check_sites(instance, _count_places(instance))
    _check_fleet(instance)
    _check_units(instance)
    _check_pairs(instance)
    _check_speeds(instance)
    for number, kind in enumerate(instance.vehicle_types):
        _check_fuel(instance, kind, ("vehicle_types", number, "fuel"))
    family(instance)


def family(instance: Instance) -> str:
    """Features combine freely within a family. A mix that no family covers is refused."""
    kinds, visits = instance.vehicle_types, instance.visits
    of_rides = {
        "requests": instance.requests,
        "breaks": any(kind.breaks for kind in kinds),
        "tanks": any(kind.tank < math.inf for kind in kinds),
    }
    of_visits = {
        "windows on visits": any(visit.early or visit.late < math.inf for visit in visits),
        "pairs": instance.pairs,
        "a speed range": instance.speed_range_kmh,
    }
    not_of_rides = {
        "visits": visits and instance.requests,
        "demands": any(visit.demand for visit in visits),
        "pairs": instance.pairs,
        "a choice of speeds": instance._speeds,
        "slopes": instance.heights is not None or instance.slopes is not None,
        "a wage, a fuel price or fixed costs": instance.wage
        or instance.fuel_price
        or any(k.fixed_cost for k in kinds),
        f"the objective {instance.objective}": instance.objective in ("cost", "time"),
    }
    for ours, others in (of_rides, not_of_rides), ({"a speed cap": instance.speed_cap_kmh}, of_visits):
        if any(ours.values()) and any(others.values()):
            one, other = (next(name for name, present in each.items() if present) for each in (ours, others))
            raise InputError(f"no family of problems has {one} together with {other}")
    if any(of_rides.values()):
        return "rides"
    return (
        "visits"
        if any(of_visits.values()) or (instance._speeds and not instance.speed_cap_kmh)
        else "freight"
    )


def _count_places(instance: Instance) -> int:
    first = instance.distances if instance.coordinates is None else instance.coordinates
    if first is None:
        raise InputError("give coordinates, or a matrix of distances")
    places = len(first)
    for name, width in ("coordinates", 2), ("distances", places), ("durations", places), ("slopes", places):
        table = getattr(instance, name)
        if table is not None and table.shape != (places, width):
            cause = f"expected {places} rows of {width}, found {table.shape[0]} of {table.shape[1]}"
            raise InputError(cause, (name,))
    if instance.heights is not None and len(instance.heights) != places:
        raise InputError(
            f"expected {places}, one for each place, found {len(instance.heights)}", ("heights",)
        )
    return places


def _check_sites(instance: Instance, places: int) -> None:
    seen = set()
    for where, site in instance._sites():
        if site.id in seen:
            raise InputError(f"the id {site.id!r} is used twice", (*where, "id"))
        if site.place >= places:
            cause = f"there is no place {site.place}: places run from 0 to {places - 1}"
            raise InputError(cause, (*where, "place"))
        seen.add(site.id)
    for number, kind in enumerate(instance.vehicle_types):
        for at, rest in enumerate(kind.breaks):
            if rest.id in seen or any(rest.id == other.id for other in kind.breaks[:at]):
                where = "vehicle_types", number, "breaks", at, "id"
                raise InputError(f"the id {rest.id!r} is used twice", where)


def _check_units(instance: Instance) -> None:
    if instance.clock_times and instance.seconds_per_unit is None:
        raise InputError("times on the clock need seconds_per_unit", ("clock_times",))
    if not instance.geographic or instance.coordinates is None:
        return
    if instance.distances is None and instance.metres_per_unit is None:
        raise InputError("great circles need metres_per_unit", ("geographic",))
    for place, axis in np.argwhere(np.abs(instance.coordinates) > (180, 90)).tolist()[:1]:
        cause = ("a longitude lies between -180 and 180", "a latitude lies between -90 and 90")[axis]
        raise InputError(cause, ("coordinates", place, axis))


def _check_fleet(instance: Instance) -> None:
    depots = [depot.id for depot in instance.depots]
    seats = len(instance.vehicle_types[0].capacity)
    expected = f"expected {seats} number(s), one for each kind of seat in the first vehicle type"
    for number, kind in enumerate(instance.vehicle_types):
        if kind.depot is not None and kind.depot not in depots:
            raise InputError(one_of(kind.depot, depots), ("vehicle_types", number, "depot"))
        if len(kind.capacity) != seats:
            raise InputError(expected, ("vehicle_types", number, "capacity"))
    for number, request in enumerate(instance.requests):
        if len(request.load) != seats:
            raise InputError(expected, ("requests", number, "load"))
    if instance.seat_upgrades and seats != 4:
        raise InputError(f"upgrades need four kinds of seat, not {seats}", ("seat_upgrades",))


def _check_fuel(instance: Instance, kind: VehicleType, where: Field) -> None:
    if kind.fuel is None and instance.objective in ("fuel", "co2"):
        raise InputError(f"the objective {instance.objective} needs a fuel model for every vehicle", where)
    if kind.fuel is None and instance.objective == "cost" and instance.fuel_price:
        raise InputError("with a fuel_price, the objective cost needs a fuel model for every vehicle", where)
    if isinstance(kind.fuel, Naei) and instance._speeds:
        raise InputError("speeds cannot be chosen under the NAEI model: use CMEM", where)
    if not isinstance(kind.fuel, Cmem | Naei):
        return
    if instance.metres_per_unit is None or instance.seconds_per_unit is None:
        raise InputError("this model depends on speed: give metres_per_unit and seconds_per_unit", where)
    speed = instance.speed
    if instance.durations is not None:
        distances = instance._distances_between(list(range(len(instance.durations))))
        if len(instant := np.argwhere((distances > 0) & (instance.durations == 0))):
            cause = "this leg has a length and takes no time, so it has no speed for the fuel model"
            raise InputError(cause, ("durations", *instant[0].tolist()))
        speed = np.max(distances[distances > 0] / instance.durations[distances > 0], initial=0)
    if isinstance(kind.fuel, Naei):
        require_naei_speed(speed * instance.metres_per_unit / instance.seconds_per_unit, where)


def _check_pairs(instance: Instance) -> None:
    visits, paired = {visit.id for visit in instance.visits}, set()
    for number, pair in enumerate(instance.pairs):
        for at, visit in enumerate(pair):
            if visit not in visits:
                raise InputError(f"there is no visit {visit!r}", ("pairs", number, at))
            if visit in paired:
                raise InputError(f"visit {visit!r} is already in a pair", ("pairs", number, at))
            paired.add(visit)


def _check_speeds(instance: Instance) -> None:
    levels, span, cap = instance.speed_levels_kmh, instance.speed_range_kmh, instance.speed_cap_kmh
    name = "speed_levels_kmh" if levels else "speed_range_kmh"
    if levels and span:
        raise InputError("give speed levels or a speed range, not both", (name,))
    if any(slower >= faster for slower, faster in pairwise(instance._speeds)):
        raise InputError("the speeds must rise", (name,))
    if instance._speeds and instance.durations is not None:
        raise InputError("chosen speeds settle the times, so there can be no matrix of durations", (name,))
    if instance._speeds and (instance.metres_per_unit is None or instance.seconds_per_unit is None):
        raise InputError("speeds in km/h need metres_per_unit and seconds_per_unit", (name,))
    if instance.heights is not None and instance.slopes is not None:
        raise InputError("give heights or slopes, not both", ("slopes",))
    if cap and not levels:
        raise InputError("a cap needs speed_levels_kmh", ("speed_cap_kmh",))
    for at, (time, kmh) in enumerate(cap):
        if at and time <= cap[at - 1][0]:
            raise InputError("the times must rise", ("speed_cap_kmh", at, 0))
        if kmh < levels[0]:
            cause = f"a cap of {kmh:g} is under the lowest level, {levels[0]:g}, and nobody may wait"
            raise InputError(cause, ("speed_cap_kmh", at, 1))
