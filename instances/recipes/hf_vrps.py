"""HF-VRPS instances (Masmoudi, Hosny, Demir and Cheikhrouhou 2018, section 6.1), in km and seconds."""

import attrs
import numpy as np

from greenroute.instances.errors import InputError, require_one_of, whole
from greenroute.instances.fleet import VehicleType
from greenroute.instances.formats.vrps import HOURS_A_DAY
from greenroute.instances.fuel import Cmem
from greenroute.instances.instance import Instance
from greenroute.instances.sites import Depot, Visit

_DAY = HOURS_A_DAY * 3600.0
_FILE_KMH = 50  # turns a file's travel times into distances
_WIDTHS = {"S": (15, 30), "M": (15, 45), "L": (30, 90)}  # the range of a time window's width, in minutes


def _car(
    mass: float, area: float, drag: float, revs: float, friction: float, litres: float, co2: float
) -> VehicleType:
    body = {"curb_weight": mass, "frontal_area": area, "drag": drag}
    engine = {"engine_speed": revs, "engine_friction": friction, "displacement": litres}
    fuel = Cmem(**body, **engine, drivetrain_efficiency=0.45, heating_value=41.5)
    return VehicleType(fuel=fuel, co2_per_litre=co2, max_duration=_DAY)


_CARS = (  # Table 2, with the CO2 of Table 11
    _car(1592, 2.12, 0.28, 66.66, 0.38, 2.0, 2.65),
    _car(1845, 2.51, 0.25, 63.33, 0.50, 2.1, 2.65),
    _car(2095, 2.35, 0.34, 65.50, 0.85, 3.0, 2.62),
)


def hf_vrps(
    source: Instance | None,
    rng: np.random.Generator,
    set: str | None = None,
    patients: int | None = None,
    windows: str | None = None,
) -> Instance:
    """Small, medium and large cars in turn. The set A4 needs no source."""
    if set is not None:
        require_one_of("set", set, ("A4",))
        require_one_of("windows", windows or "M", _WIDTHS)
        if source is not None:
            raise InputError("the set A4 is drawn from the seed alone, and takes no instance", ("set",))
        count = int(rng.integers(80, 141)) if patients is None else whole("patients", patients, 1, 5_000)
        instance = _group_a4(count, _WIDTHS[windows or "M"], rng)
    elif patients is not None or windows is not None:
        raise InputError("only the set A4 takes patients and windows", ("set",))
    else:
        instance = _in_km_and_seconds(source)
    return instance.replace(
        objective="cost",
        vehicle_types=[attrs.evolve(_CARS[k % 3], depot=v.depot) for k, v in enumerate(instance.vehicles)],
        metres_per_unit=1000,
        seconds_per_unit=1,
        speed_levels_kmh=range(20, 91, 10),
        fuel_price=1.4,
        wage=0.0022,
    )


def _in_km_and_seconds(source: Instance | None) -> Instance:
    if source is None or source.durations is None or source.seconds_per_unit is None or not source.visits:
        raise InputError("give a Bredström and Rönnqvist file to start from (--from FILE), or the set A4")
    tick = source.seconds_per_unit
    return Instance(
        depots=[attrs.evolve(d, early=tick * d.early, late=tick * d.late) for d in source.depots],
        vehicle_types=[VehicleType(depot=vehicle.depot) for vehicle in source.vehicles],
        visits=[
            Visit(v.id, v.place, early=tick * v.early, late=tick * v.late, service=tick * v.service)
            for v in source.visits
        ],
        pairs=source.pairs,
        distances=source.durations * tick * _FILE_KMH / 3600,
    )


def _group_a4(patients: int, widths: tuple[int, int], rng: np.random.Generator) -> Instance:
    """A tenth of the patients need two nurses. There is a car for every five patients."""
    visits, pairs = [], []
    for patient in range(1, patients + 1):
        early = 60 * int(rng.integers(60, HOURS_A_DAY * 60 - 59))
        late = early + 60 * int(rng.integers(widths[0], widths[1] + 1))
        service = 60 * int(rng.integers(10, 31))
        names = [f"{patient}a", f"{patient}b"] if patient <= round(patients / 10) else [str(patient)]
        visits += [Visit(name, patient, early=early, late=late, service=service) for name in names]
        pairs += [(names[0], names[1])] if len(names) == 2 else []
    return Instance(
        depots=[Depot(0, 0, late=_DAY)],
        vehicle_types=[VehicleType(count=max(2, -(-patients // 5)))],
        visits=visits,
        pairs=pairs,
        coordinates=np.vstack([(0, 0), rng.uniform(-10, 10, (patients, 2)).round(3)]),
    )
