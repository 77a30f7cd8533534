"""A route's steps and legs, joined with the instance's data on each."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from greenroute.instances.data import EARTH_RADIUS
from greenroute.instances.fleet import Break, VehicleType
from greenroute.instances.instance import Instance
from greenroute.instances.sites import Request
from greenroute.plans.solution import Step


class ResolvedStep(NamedTuple):
    """A step of a plan, with its time window, service time and load from the instance."""

    kind: str
    id: str
    at: str | None  # the id of the site where the vehicle stands; None for a break that is not yet placed
    early: float = 0.0
    late: float = math.inf
    service: float = 0.0
    request: Request | None = None
    start: float | None = None
    anywhere: bool = False  # a break that is taken wherever the vehicle stands, not at its depot
    demand: float = 0.0
    speed: float | None = None  # in km/h, on leaving


class Trip(NamedTuple):
    """A route of resolved steps. `number` is that of its vehicle."""

    number: int
    vehicle: VehicleType
    steps: list[ResolvedStep]


class Leg(NamedTuple):
    distance: float
    duration: float
    slope: float = 0.0
    is_closed: bool = False  # a closed leg is given no distance and no duration


def break_step(rest: Break, vehicle: VehicleType) -> ResolvedStep:
    at = vehicle.depot if rest.at_depot else None
    return ResolvedStep(
        "break", rest.id, at, rest.early, rest.late, rest.duration, anywhere=not rest.at_depot
    )


def _great_circle(one: Sequence[float], other: Sequence[float]) -> float:
    """The distance in metres between two points of longitude and latitude, by way of their chord."""
    angles = (map(math.radians, point) for point in (one, other))
    ends = [
        (math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north))
        for east, north in angles
    ]
    return 2 * EARTH_RADIUS * math.asin(min(1, math.dist(*ends) / 2))


class Lookup:
    """Looks up steps by their id, and the legs between them."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.sites = {site.id: site for _, site in instance._sites()}
        steps = [ResolvedStep("depot", d.id, d.id, d.early, d.late) for d in instance.depots]
        steps += [ResolvedStep("station", s.id, s.id) for s in instance.stations]
        steps += [
            ResolvedStep("visit", v.id, v.id, v.early, v.late, v.service, demand=v.demand)
            for v in instance.visits
        ]
        for request in instance.requests:
            for kind, s in ("pickup", request.pickup), ("delivery", request.delivery):
                steps.append(ResolvedStep(kind, s.id, s.id, s.early, s.late, s.service, request))
        self._steps = {step.id: step for step in steps}

    def resolve(self, given: Step, vehicle: VehicleType) -> ResolvedStep | None:
        """None if neither the instance nor the vehicle knows the step's id."""
        step = self._steps.get(given.id)
        if step is None:
            step = next((break_step(rest, vehicle) for rest in vehicle.breaks if rest.id == given.id), None)
            if step is not None and step.anywhere and given.at in self.sites:
                step = step._replace(at=given.at)
        elif step.kind == "station" or (step.kind == "depot" and given.kind == "station"):
            step = ResolvedStep("station", step.id, step.id, service=vehicle.fill_time)
        return step and step._replace(start=given.start, speed=given.speed_kmh)

    def legs(self, steps: list[ResolvedStep]) -> list[Leg]:
        return [self.leg(here, there) for here, there in pairwise(steps)]

    def leg(self, here: ResolvedStep, there: ResolvedStep) -> Leg:
        """Where speeds are chosen and the plan gives none, the leg is driven at the highest."""
        if here.at == there.at or here.at is None or there.at is None:
            return Leg(0.0, 0.0)
        instance, places = self.instance, (self.sites[here.at].place, self.sites[there.at].place)
        if instance.distances is not None:
            distance = float(instance.distances[places])
        else:
            assert instance.coordinates is not None
            ends = [instance.coordinates[place] for place in places]
            distance = (
                _great_circle(*ends) / (instance.metres_per_unit or 1)
                if instance.geographic
                else math.dist(*ends)
            )
        if distance == math.inf or (
            instance.durations is not None and instance.durations[places] == math.inf
        ):
            return Leg(0.0, 0.0, is_closed=True)
        metres, slope = distance * (instance.metres_per_unit or 1), 0.0
        if instance.heights is not None:
            slope = math.atan2(instance.heights[places[1]] - instance.heights[places[0]], metres)
        elif instance.slopes is not None:
            slope = float(instance.slopes[places])
        if instance.durations is not None:
            return Leg(distance, float(instance.durations[places]), slope)
        if instance._speeds:
            seconds = 3.6 * metres / (here.speed or max(instance._speeds))
            return Leg(distance, seconds / (instance.seconds_per_unit or 1), slope)
        return Leg(distance, distance / instance.speed, slope)
