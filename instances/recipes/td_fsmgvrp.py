"""TD-FSMGVRP instances (Alinaghian, Jamshidian and Tirkolaee 2022), in km, seconds and kilograms."""

from collections.abc import Iterable

import attrs
import numpy as np

from greenroute.instances import fields as f
from greenroute.instances.errors import InputError, whole
from greenroute.instances.fleet import VehicleType
from greenroute.instances.fuel import Cmem
from greenroute.instances.instance import Instance
from greenroute.instances.sites import Depot, Visit

_KILOGRAMS_A_UNIT, _SECONDS_A_KILOGRAM = 50, 0.48
_PROFILE = ((0, 30), (4, 70), (6, 70), (10, 30), (14, 70))  # the time-dependent speed cap: hours and km/h
_STEEPEST = 30  # per cent


def _truck(payload: float, fixed_cost: float, *engine: float) -> VehicleType:
    names = "curb_weight engine_friction engine_speed displacement drag frontal_area drivetrain_efficiency"
    fuel = Cmem(load_weight=1, **dict(zip(names.split(), engine, strict=True)))
    return VehicleType(count=None, capacity=payload, fixed_cost=fixed_cost, fuel=fuel)


_TRUCKS = (  # Table 2
    _truck(2585, 41.68, 4672, 0.25, 39, 2.77, 0.6, 9, 0.4),
    _truck(5080, 59.9, 6328, 0.2, 33, 5, 0.6, 9, 0.45),
    _truck(17236, 93.92, 13154, 0.15, 30.2, 6.66, 0.7, 9.8, 0.5),
)


def td_fsmgvrp(
    source: Instance | None,
    rng: np.random.Generator,
    customers: int | None = None,
    depots: int | None = None,
    profile: str | Iterable[tuple[float, float]] = _PROFILE,
    slopes: float = 0.0,
) -> Instance:
    """Any number of light, medium and heavy trucks at each depot.

    `profile` has points (hour, km/h), or is text like `0:30,4:70`. `slopes` is the steepest, in per cent.
    """
    if source is None or source.coordinates is None or not source.visits:
        raise InputError("give a file of customers with coordinates to start from (--from FILE)")
    kept = None if customers is None else whole("customers", customers, 1, len(source.visits))
    visits = source.visits[:kept]
    bases = source.depots[: None if depots is None else whole("depots", depots, 1, len(source.depots))]
    kilograms = [_KILOGRAMS_A_UNIT * visit.demand for visit in visits]
    cap = _cap(profile)
    try:
        return Instance(
            objective="cost",
            depots=[Depot(depot.id, len(visits) + at) for at, depot in enumerate(bases)],
            vehicle_types=[attrs.evolve(truck, depot=depot.id) for depot in bases for truck in _TRUCKS],
            visits=[
                Visit(visit.id, at, demand=load, service=_SECONDS_A_KILOGRAM * load)
                for at, (visit, load) in enumerate(zip(visits, kilograms, strict=True))
            ],
            metres_per_unit=1000,
            seconds_per_unit=1,
            speed_levels_kmh=range(20, 71, 10),
            speed_cap_kmh=cap,
            fuel_price=1.4,
            wage=0.0022,
            coordinates=source.coordinates[[site.place for site in (*visits, *bases)]],
            slopes=_slopes(slopes, len(visits) + len(bases), rng),
        )
    except InputError as error:
        raise InputError(error._cause, ("profile",)) if "speed_cap_kmh" in error._field else error from None


def _cap(profile: str | Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    try:
        points = [point.split(":") for point in profile.split(",")] if isinstance(profile, str) else profile
        if cap := [(3600 * float(hour), float(kmh)) for hour, kmh in points]:
            return cap
    except (TypeError, ValueError):
        pass
    raise InputError(f"expected hours and km/h, like 0:30,4:70, found {profile!r:.60}", ("profile",))


def _slopes(steepest: float, places: int, rng: np.random.Generator) -> f.Table | None:
    """A matrix of uniformly drawn slopes, in radians. The way back has the opposite slope."""
    if not isinstance(steepest := f.to_float(steepest), float) or not 0 <= steepest <= _STEEPEST:
        raise InputError(f"expected a number from 0 to {_STEEPEST}, found {steepest!r:.40}", ("slopes",))
    if not steepest:
        return None
    up = np.triu(np.arctan(rng.uniform(-steepest, steepest, (places, places)) / 100), 1).round(6)
    return up - up.T
