"""`Plan`: a result joined with its instance, from which every form of report is made."""

import math
from collections import Counter
from typing import NamedTuple

from greenroute.instances.errors import InputError
from greenroute.instances.instance import Instance
from greenroute.instances.sites import Site
from greenroute.instances.units import has_only_times
from greenroute.plans.checker import check
from greenroute.plans.result import Certificate, Result
from greenroute.plans.timetable import TimedStep, timetable


class Shift(NamedTuple):
    """One vehicle's day. `litres` and `co2` are NaN for a vehicle without a fuel model."""

    vehicle: int
    name: str  # of its type
    title: str  # what the reports call this vehicle
    steps: list[TimedStep]
    distance: float
    litres: float
    co2: float

    @property
    def jobs(self) -> int:
        return sum(step.kind in ("pickup", "visit") for step in self.steps)


class Plan(NamedTuple):
    instance: Instance
    result: Result
    shifts: list[Shift]
    sites: dict[str, Site]
    partners: dict[str, str]  # the other stop of a request, or the other visit of a pair
    has_only_times: bool  # so what is called distance is driving time

    @property
    def jobs(self) -> int:
        return len(self.instance.requests) + len(self.instance.visits)

    @property
    def routes(self) -> dict[int, list[TimedStep]]:
        return {shift.vehicle: shift.steps for shift in self.shifts}

    @property
    def notes(self) -> list[str]:
        """The instance's notes too, which a result that was saved or made by hand may lack."""
        return list(dict.fromkeys([*self.instance._notes, *self.result.notes]))

    @property
    def has_times(self) -> bool:
        return bool(self.shifts) and not any(math.isnan(shift.steps[0].start) for shift in self.shifts)

    @property
    def has_fuel(self) -> bool:
        return any(not math.isnan(shift.litres) for shift in self.shifts)

    def label(self, stop: str) -> str:
        """A stop's name and id, or only its id."""
        name = self.sites[stop].name if stop in self.sites else ""
        return f"{name} ({stop})" if name and name != stop else stop


def plan_of(instance: Instance, result: Result) -> Plan:
    if not isinstance(instance, Instance) or not isinstance(result, Result):
        raise InputError("write_report takes an Instance, then the Result of solving it, then a path")
    if mismatch := _mismatch(instance, result):
        raise InputError(f"it does not belong to this instance: {mismatch}", ("result",))
    pairs = [*instance.pairs, *((request.pickup.id, request.delivery.id) for request in instance.requests)]
    names = Counter(vehicle.name for vehicle in instance.vehicles)
    return Plan(
        instance,
        result,
        [_shift(instance, vehicle, steps, names) for vehicle, steps in timetable(instance, result).items()],
        {site.id: site for _, site in instance._sites()},
        {one: other for pair in pairs for one, other in (pair, pair[::-1])},
        has_only_times(instance),
    )


def _shift(instance: Instance, vehicle: int, steps: list[TimedStep], names: Counter[str]) -> Shift:
    kind = instance.vehicles[min(vehicle, len(instance.vehicles) - 1)]
    title = kind.name if names[kind.name] == 1 else kind.name and f"{kind.name} (vehicle {vehicle})"
    distance = math.fsum(step.distance for step in steps)
    litres = math.fsum(step.litres for step in steps) if kind.fuel else math.nan
    co2 = litres * kind.co2_per_litre
    return Shift(vehicle, kind.name, title or f"Vehicle {vehicle}", steps, distance, litres, co2)


def _mismatch(instance: Instance, result: Result) -> str | None:
    """Why the result cannot be of this instance, or None."""
    verdict = check(instance, result.solution)
    faults = [violation.message for violation in verdict if violation.kind != "unserved"]
    admits_faults = isinstance(result, Certificate) and result.status == "unknown"
    if faults and not admits_faults:
        return faults[0]
    missing = {violation.stop or "" for violation in verdict if violation.kind == "unserved"}
    listed = {job.id for job in result.unserved}
    if missing - listed:
        return f"it says nothing of job {min(missing - listed)}"
    if listed - missing:
        return f"the instance has no job {min(listed - missing)}"
    for name in "distance", "litres":
        given, found = getattr(result, name), getattr(verdict, name)
        if given is not None and not math.isclose(given, found or 0, rel_tol=1e-6, abs_tol=1e-6):
            return f"it gives {given:g} as the {name}, and here its routes come to {found or 0:g}"
    return None
