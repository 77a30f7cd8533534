"""What is to be planned: depots, jobs, vehicles and the distances between their places."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Self

import attrs
import numpy as np
from attrs import field, frozen

from greenroute.instances import fields as f
from greenroute.instances.errors import Field, InputError, one_of
from greenroute.instances.fleet import VehicleType
from greenroute.instances.fuel import Cmem, Naei, require_naei_speed
from greenroute.instances.sites import Depot, Request, Site, Station, Visit

OBJECTIVES = ("distance", "vehicles", "fuel", "co2")
TOLERANCE = 1e-6  # by how much a plan may break a limit and still count as feasible


@frozen(kw_only=True, repr=False)
class Instance:
    """A routing problem. It cannot be changed: `replace` makes a changed copy.

    Give `coordinates` (one x, y a place), a matrix of `distances`, or both. Without the matrix, distances
    are straight lines. Without `durations`, a leg takes its distance divided by `speed`. A matrix row is
    where a leg starts. `seat_upgrades` applies to four kinds of seat (staff, patient, stretcher,
    wheelchair): staff may take a patient's seat, and both may take a stretcher.

    The jobs are `requests` or `visits`. Units are your own, but the fuel models that depend on speed need to
    know them: `metres_per_unit` of distance and `seconds_per_unit` of time.
    """

    name: str = field(default="", validator=f.text)
    objective: str = field(default="distance", validator=f.choice(OBJECTIVES))
    depots: tuple[Depot, ...] = field(converter=f.to_tuple, validator=f.list_of(Depot))
    vehicle_types: tuple[VehicleType, ...] = field(converter=f.to_tuple, validator=f.list_of(VehicleType))
    requests: tuple[Request, ...] = field(default=(), converter=f.to_tuple, validator=f.list_of(Request))
    visits: tuple[Visit, ...] = field(default=(), converter=f.to_tuple, validator=f.list_of(Visit))
    stations: tuple[Station, ...] = field(default=(), converter=f.to_tuple, validator=f.list_of(Station))
    seat_upgrades: bool = field(default=False, validator=f.flag)
    refuel_with_riders: bool = field(default=True, validator=f.flag)
    metres_per_unit: float | None = field(
        default=None, converter=f.to_float, validator=f.optional(f.positive)
    )
    seconds_per_unit: float | None = field(
        default=None, converter=f.to_float, validator=f.optional(f.positive)
    )
    speed: float = field(default=1.0, converter=f.to_float, validator=f.positive)
    coordinates: f.Table | None = field(
        default=None, converter=f.to_table, validator=f.table(lowest=-f.LARGEST), eq=f.same_table, hash=False
    )
    distances: f.Table | None = field(
        default=None, converter=f.to_table, validator=f.table(lowest=0), eq=f.same_table, hash=False
    )
    durations: f.Table | None = field(
        default=None, converter=f.to_table, validator=f.table(lowest=0), eq=f.same_table, hash=False
    )

    def __attrs_post_init__(self) -> None:
        if not self.depots:
            raise InputError("there must be a depot", ("depots",))
        if not any(kind.count != 0 for kind in self.vehicle_types):
            raise InputError("there must be a vehicle", ("vehicle_types",))
        if self.requests and self.visits:
            raise InputError("requests and visits cannot be mixed in one instance", ("visits",))
        self._check_sites(self._count_places())
        self._check_fleet()
        for number, kind in enumerate(self.vehicle_types):
            self._check_fuel(kind, ("vehicle_types", number, "fuel"))

    def __repr__(self) -> str:
        jobs = f"{len(self.visits)} visits" if self.visits else f"{len(self.requests)} requests"
        counts = f"{jobs}, {len(self.vehicles)} vehicles, {len(self.depots)} depots"
        return f"<Instance {self.name!r}: {counts}>"

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        return attrs.evolve(self, **changes)

    @cached_property
    def vehicles(self) -> tuple[VehicleType, ...]:
        """Each vehicle's type, by its number, with a count of 1 and its depot named.

        A type without a count has one vehicle for each job.
        """
        jobs = len(self.requests) + len(self.visits)
        vehicles: list[VehicleType] = []
        for kind in self.vehicle_types:
            one = attrs.evolve(kind, count=1, depot=kind.depot or self.depots[0].id)
            vehicles += [one] * (max(1, jobs) if kind.count is None else kind.count)
        return tuple(vehicles)

    def _distances_between(self, places: list[int]) -> f.Table:
        if self.distances is not None:
            return self.distances[np.ix_(places, places)]
        assert self.coordinates is not None
        x, y = self.coordinates[places].T
        distances: f.Table = np.hypot(x[:, None] - x, y[:, None] - y)
        return distances

    def _sites(self) -> Iterator[tuple[Field, Site]]:
        for name in "depots", "visits", "stations":
            yield from (((name, number), site) for number, site in enumerate(getattr(self, name)))
        for number, request in enumerate(self.requests):
            yield ("requests", number, "pickup"), request.pickup
            yield ("requests", number, "delivery"), request.delivery

    def _count_places(self) -> int:
        first = self.distances if self.coordinates is None else self.coordinates
        if first is None:
            raise InputError("give coordinates, or a matrix of distances")
        places = len(first)
        for name, width in ("coordinates", 2), ("distances", places), ("durations", places):
            table = getattr(self, name)
            if table is not None and table.shape != (places, width):
                cause = f"expected {places} rows of {width}, found {table.shape[0]} of {table.shape[1]}"
                raise InputError(cause, (name,))
        return places

    def _check_sites(self, places: int) -> None:
        seen = set()
        for where, site in self._sites():
            if site.id in seen:
                raise InputError(f"the id {site.id!r} is used twice", (*where, "id"))
            if site.place >= places:
                cause = f"there is no place {site.place}: places run from 0 to {places - 1}"
                raise InputError(cause, (*where, "place"))
            seen.add(site.id)
        for number, kind in enumerate(self.vehicle_types):
            for at, rest in enumerate(kind.breaks):
                if rest.id in seen or any(rest.id == other.id for other in kind.breaks[:at]):
                    where = "vehicle_types", number, "breaks", at, "id"
                    raise InputError(f"the id {rest.id!r} is used twice", where)

    def _check_fleet(self) -> None:
        depots = [depot.id for depot in self.depots]
        seats = len(self.vehicle_types[0].capacity)
        expected = f"expected {seats} number(s), one for each kind of seat in the first vehicle type"
        for number, kind in enumerate(self.vehicle_types):
            if kind.depot is not None and kind.depot not in depots:
                raise InputError(one_of(kind.depot, depots), ("vehicle_types", number, "depot"))
            if len(kind.capacity) != seats:
                raise InputError(expected, ("vehicle_types", number, "capacity"))
        for number, request in enumerate(self.requests):
            if len(request.load) != seats:
                raise InputError(expected, ("requests", number, "load"))
        if self.seat_upgrades and seats != 4:
            raise InputError(f"upgrades need four kinds of seat, not {seats}", ("seat_upgrades",))

    def _check_fuel(self, kind: VehicleType, where: Field) -> None:
        if kind.fuel is None and self.objective in ("fuel", "co2"):
            raise InputError(f"the objective {self.objective} needs a fuel model for every vehicle", where)
        if not isinstance(kind.fuel, Cmem | Naei):
            return
        if self.metres_per_unit is None or self.seconds_per_unit is None:
            raise InputError("this model depends on speed: give metres_per_unit and seconds_per_unit", where)
        speed = self.speed
        if self.durations is not None:
            distances = self._distances_between(list(range(len(self.durations))))
            if len(instant := np.argwhere((distances > 0) & (self.durations == 0))):
                cause = "this leg has a length and takes no time, so it has no speed for the fuel model"
                raise InputError(cause, ("durations", *instant[0].tolist()))
            speed = np.max(distances[distances > 0] / self.durations[distances > 0], initial=0)
        if isinstance(kind.fuel, Naei):
            require_naei_speed(speed * self.metres_per_unit / self.seconds_per_unit, where)
