"""The checker's own fuel formulas (constant, linear, NAEI and CMEM), and the rules of tanks and fills."""

import math
from collections.abc import Iterator

from greenroute.instances import fuel as models
from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import TOLERANCE, Instance
from greenroute.plans.checker.steps import Leg, ResolvedStep
from greenroute.plans.checker.verdict import Fault


def litres(instance: Instance, vehicle: VehicleType, leg: Leg, load: float) -> float:
    model = vehicle.fuel
    if model is None or leg.distance == 0:
        return 0.0
    if isinstance(model, models.ConstantFuel):
        return model.rate * leg.distance
    if isinstance(model, models.LinearFuel):
        share = load / sum(vehicle.capacity) if any(vehicle.capacity) else 0
        return (model.empty + (model.full - model.empty) * share) * leg.distance
    assert instance.metres_per_unit is not None
    assert instance.seconds_per_unit is not None
    metres, seconds = leg.distance * instance.metres_per_unit, leg.duration * instance.seconds_per_unit
    if isinstance(model, models.Naei):
        kmh = 3.6 * metres / seconds
        terms = (factor * kmh ** (power - 1) for power, factor in enumerate(models.NAEI_COEFFICIENTS))
        return models.NAEI_FACTOR * math.fsum(terms) * metres / 100_000
    weight = (model.curb_weight + model.load_weight * load) * models.GRAVITY
    rolling = max(0, weight * math.sin(leg.slope) + weight * math.cos(leg.slope) * models.ROLLING_RESISTANCE)
    air = model.drag * models.AIR_DENSITY * model.frontal_area * (metres / seconds) ** 2 / 2
    kilojoules = (rolling + air) * metres / 1000 / model.drivetrain_efficiency / model.engine_efficiency
    kilojoules += model.engine_friction * model.engine_speed * model.displacement * seconds
    return kilojoules / model.heating_value / models.GRAMS_PER_LITRE


def tank_faults(vehicle: VehicleType, steps: list[ResolvedStep], burnt: list[float]) -> Iterator[Fault]:
    """`burnt` has the litres of each leg."""
    needed, dry = 0.0, None
    for at, (step, litres) in enumerate(zip(steps[1:], burnt, strict=True), 1):
        needed += litres
        if needed > vehicle.tank + TOLERANCE:
            dry = dry or step.id
        if step.kind == "station" or at == len(burnt):
            if dry:
                reach = f"reaching {step.id} takes {needed:g} litres, and it holds {vehicle.tank:g}"
                yield Fault("fuel", dry, needed - vehicle.tank, f"the tank runs dry before {dry}: {reach}")
            needed, dry = 0.0, None


def station_faults(instance: Instance, vehicle: VehicleType, steps: list[ResolvedStep]) -> Iterator[Fault]:
    for step in steps:
        if step.kind != "station":
            continue
        if vehicle.tank == math.inf:
            yield Fault("station", step.id, 1, f"the vehicle has no tank to fill at {step.id}")
        elif step.id != vehicle.depot and any(step.id == depot.id for depot in instance.depots):
            yield Fault("station", step.id, 1, f"the vehicle fills up at {step.id}, which is not its depot")
