"""The rules that tie an instance's fields together, and which family of problems it belongs to."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise

import numpy as np

from greenroute.instances.data import InstanceData
from greenroute.instances.errors import Field, InputError, one_of
from greenroute.instances.fuel import Cmem, Naei, require_naei_speed

MOST_SITES = 12_000  # a distance matrix of this size takes 1.2 GB
MOST_VEHICLES = 200_000
_MOST_PROBLEMS = 250

Problems = Iterator[InputError]
_Features = dict[str, Field | None]  # the field in which each feature is first used, or None


class Inconsistent(InputError):
    """The message is that of the first problem found. `problems` holds all, up to a limit."""

    problems: list[InputError]


def require_consistent(instance: InstanceData) -> None:
    if not instance.depots:
        raise InputError("there must be a depot", ("depots",))
    if not any(kind.count != 0 for kind in instance.vehicle_types):
        raise InputError("there must be a vehicle", ("vehicle_types",))
    places = _count_places(instance)
    _check_size(instance, places)
    checks = _fleet_problems, _unit_problems, _pair_problems, _speed_problems, _fuel_problems, _mix_problems
    found = chain(_site_problems(instance, places), *(check(instance) for check in checks))
    if problems := list(islice(found, _MOST_PROBLEMS)):
        error = Inconsistent(problems[0]._cause, problems[0]._field)
        error.problems = problems
        raise error


def require_few_sites(count: int) -> None:
    """Readers call this as soon as they know the count, before they make a matrix."""
    if count > MOST_SITES:
        cause = f"an instance may have {MOST_SITES:,} stops, depots and stations, and as many places"
        raise InputError(f"too large: {cause}, not {count:,}")


def family(instance: InstanceData) -> str:
    if any(_ride_features(instance).values()):
        return "rides"
    has_uncapped_speeds = instance._speeds and not instance.speed_cap_kmh
    return "visits" if has_uncapped_speeds or any(_visit_features(instance).values()) else "freight"


def _first_use(name: str, field: str, uses: Iterable[object]) -> Field | None:
    return next(((name, number, field) for number, is_used in enumerate(uses) if is_used), None)


def _first_given(instance: InstanceData, *names: str) -> Field | None:
    values = ((name, getattr(instance, name)) for name in names)
    return next(((name,) for name, value in values if isinstance(value, np.ndarray) or value), None)


def _ride_features(instance: InstanceData) -> _Features:
    kinds = instance.vehicle_types
    return {
        "requests": _first_given(instance, "requests"),
        "breaks": _first_use("vehicle_types", "breaks", (kind.breaks for kind in kinds)),
        "tanks": _first_use("vehicle_types", "tank", (kind.tank < math.inf for kind in kinds)),
    }


def _non_ride_features(instance: InstanceData) -> _Features:
    fixed = _first_use("vehicle_types", "fixed_cost", (kind.fixed_cost for kind in instance.vehicle_types))
    objective = instance.objective
    return {
        "visits": _first_given(instance, "visits") if instance.requests else None,
        "demands": _first_use("visits", "demand", (visit.demand for visit in instance.visits)),
        "pairs": _first_given(instance, "pairs"),
        "a choice of speeds": _first_given(instance, "speed_levels_kmh", "speed_range_kmh"),
        "slopes": _first_given(instance, "heights", "slopes"),
        "a wage, a fuel price or fixed costs": _first_given(instance, "wage", "fuel_price") or fixed,
        f"the objective {objective}": ("objective",) if objective in ("cost", "time") else None,
    }


def _visit_features(instance: InstanceData) -> _Features:
    early = _first_use("visits", "early", (visit.early for visit in instance.visits))
    late = _first_use("visits", "late", (visit.late < math.inf for visit in instance.visits))
    return {
        "windows on visits": early or late,
        "pairs": _first_given(instance, "pairs"),
        "a speed range": _first_given(instance, "speed_range_kmh"),
    }


def _mix_problems(instance: InstanceData) -> Problems:
    """Features combine freely within a family. A mix that no family covers is refused."""
    rides, freight = _ride_features(instance), {"a speed cap": _first_given(instance, "speed_cap_kmh")}
    for ours, others in (rides, _non_ride_features(instance)), (freight, _visit_features(instance)):
        one = next((name for name, where in ours.items() if where), None)
        for other, where in others.items():
            if one and where:
                yield InputError(f"no family of problems has {one} together with {other}", where)


def _count_places(instance: InstanceData) -> int:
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
        cause = f"expected {places}, one for each place, found {len(instance.heights)}"
        raise InputError(cause, ("heights",))
    return places


def _check_size(instance: InstanceData, places: int) -> None:
    require_few_sites(max(places, sum(1 for _ in instance._sites())))
    jobs = len(instance.requests) + len(instance.visits)
    vehicles = sum(jobs if kind.count is None else kind.count for kind in instance.vehicle_types)
    if vehicles > MOST_VEHICLES:
        cause = f"too large: an instance may have {MOST_VEHICLES:,} vehicles, not {vehicles:,}"
        raise InputError(cause, ("vehicle_types",))


def _site_problems(instance: InstanceData, places: int) -> Problems:
    seen = set()
    for where, site in instance._sites():
        if site.id in seen:
            yield InputError(f"the id {site.id!r} is used twice", (*where, "id"))
        if site.place >= places:
            cause = f"there is no place {site.place}: places run from 0 to {places - 1}"
            yield InputError(cause, (*where, "place"))
        seen.add(site.id)
    for number, kind in enumerate(instance.vehicle_types):
        for at, rest in enumerate(kind.breaks):
            if rest.id in seen or any(rest.id == other.id for other in kind.breaks[:at]):
                where = "vehicle_types", number, "breaks", at, "id"
                yield InputError(f"the id {rest.id!r} is used twice", where)


def _unit_problems(instance: InstanceData) -> Problems:
    if instance.clock_times and instance.seconds_per_unit is None:
        yield InputError("times on the clock need seconds_per_unit", ("clock_times",))
    if not instance.geographic or instance.coordinates is None:
        return
    if instance.distances is None and instance.metres_per_unit is None:
        yield InputError("great circles need metres_per_unit", ("geographic",))
    for place, axis in np.argwhere(np.abs(instance.coordinates) > (180, 90)).tolist():
        cause = ("a longitude lies between -180 and 180", "a latitude lies between -90 and 90")[axis]
        yield InputError(cause, ("coordinates", place, axis))


def _fleet_problems(instance: InstanceData) -> Problems:
    depots = [depot.id for depot in instance.depots]
    seats = len(instance.vehicle_types[0].capacity)
    expected = f"expected {seats} number(s), one for each kind of seat in the first vehicle type"
    for number, kind in enumerate(instance.vehicle_types):
        if kind.depot is not None and kind.depot not in depots:
            yield InputError(one_of(kind.depot, depots), ("vehicle_types", number, "depot"))
        if len(kind.capacity) != seats:
            yield InputError(expected, ("vehicle_types", number, "capacity"))
    for number, request in enumerate(instance.requests):
        if len(request.load) != seats:
            yield InputError(expected, ("requests", number, "load"))
    if instance.seat_upgrades and seats != 4:
        yield InputError(f"upgrades need four kinds of seat, not {seats}", ("seat_upgrades",))


def _fuel_problems(instance: InstanceData) -> Problems:
    top_speed = instance.speed
    needs_speeds = any(isinstance(kind.fuel, Cmem | Naei) for kind in instance.vehicle_types)
    if instance.durations is not None and needs_speeds:
        distances = instance._distances_between(list(range(len(instance.durations))))
        moves = (distances > 0) & (distances < math.inf)
        for leg in np.argwhere(moves & (instance.durations == 0))[:_MOST_PROBLEMS].tolist():
            cause = "this leg has a length and takes no time, so it has no speed for the fuel model"
            yield InputError(cause, ("durations", *leg))
        timed = moves & (instance.durations > 0)
        top_speed = np.max(distances[timed] / instance.durations[timed], initial=0)
    for number, kind in enumerate(instance.vehicle_types):
        try:
            _check_fuel_model(instance, kind.fuel, top_speed, ("vehicle_types", number, "fuel"))
        except InputError as error:
            yield error


def _check_fuel_model(instance: InstanceData, fuel: object, top_speed: float, where: Field) -> None:
    if fuel is None and instance.objective in ("fuel", "co2"):
        raise InputError(f"the objective {instance.objective} needs a fuel model for every vehicle", where)
    if fuel is None and instance.objective == "cost" and instance.fuel_price:
        raise InputError("with a fuel_price, the objective cost needs a fuel model for every vehicle", where)
    if isinstance(fuel, Naei) and instance._speeds:
        raise InputError("speeds cannot be chosen under the NAEI model: use CMEM", where)
    if not isinstance(fuel, Cmem | Naei):
        return
    if instance.metres_per_unit is None or instance.seconds_per_unit is None:
        raise InputError("this model depends on speed: give metres_per_unit and seconds_per_unit", where)
    if isinstance(fuel, Naei):
        require_naei_speed(top_speed * instance.metres_per_unit / instance.seconds_per_unit, where)


def _pair_problems(instance: InstanceData) -> Problems:
    visits, paired = {visit.id for visit in instance.visits}, set()
    for number, pair in enumerate(instance.pairs):
        for at, visit in enumerate(pair):
            if visit not in visits:
                yield InputError(f"there is no visit {visit!r}", ("pairs", number, at))
            elif visit in paired:
                yield InputError(f"visit {visit!r} is already in a pair", ("pairs", number, at))
            paired.add(visit)


def _speed_problems(instance: InstanceData) -> Problems:
    levels, span, cap = instance.speed_levels_kmh, instance.speed_range_kmh, instance.speed_cap_kmh
    name = "speed_levels_kmh" if levels else "speed_range_kmh"
    if levels and span:
        yield InputError("give speed levels or a speed range, not both", (name,))
    for at, (slower, faster) in enumerate(pairwise(instance._speeds), 1):
        if slower >= faster:
            yield InputError("the speeds must rise", (name, at))
    if instance._speeds and instance.durations is not None:
        yield InputError("chosen speeds settle the times, so there can be no matrix of durations", (name,))
    if instance._speeds and (instance.metres_per_unit is None or instance.seconds_per_unit is None):
        yield InputError("speeds in km/h need metres_per_unit and seconds_per_unit", (name,))
    if instance.heights is not None and instance.slopes is not None:
        yield InputError("give heights or slopes, not both", ("slopes",))
    if cap and not levels:
        yield InputError("a cap needs speed_levels_kmh", ("speed_cap_kmh",))
    for at, (time, kmh) in enumerate(cap):
        if at and time <= cap[at - 1][0]:
            yield InputError("the times must rise", ("speed_cap_kmh", at, 0))
        if levels and kmh < min(levels):
            cause = f"a cap of {kmh:g} is under the lowest level, {min(levels):g}, and nobody may wait"
            yield InputError(cause, ("speed_cap_kmh", at, 1))
