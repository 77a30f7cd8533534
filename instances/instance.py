"""What is to be planned: depots, requests, vehicles and the distances between their places."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, Self

import attrs
from attrs import field, frozen

from greenroute.instances import fields as f
from greenroute.instances.errors import Field, InputError, one_of

OBJECTIVES = ("distance", "vehicles")
TOLERANCE = 1e-6  # by how much a plan may break a limit and still count as feasible


@frozen
class _Site:
    id: str = field(converter=f.to_id, validator=f.identifier)
    place: int = field(converter=f.to_int, validator=f.index)
    early: float = field(default=0.0, converter=f.to_float, validator=f.amount, kw_only=True)
    late: float = field(default=math.inf, converter=f.to_float, validator=f.limit, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.late < self.early:
            cause = f"the window ends at {self.late:g}, before it starts at {self.early:g}"
            raise InputError(cause, ("late",))


@frozen
class Depot(_Site):
    """Where vehicles start and end. They leave at `early` or after, and are back by `late`.

    `place` is a row of the instance's coordinates or matrices.
    """


@frozen
class Stop(_Site):
    """One end of a request. Service starts between `early` and `late`, and takes `service`.

    `place` is a row of the instance's coordinates or matrices. Stops may share a place.
    """

    service: float = field(default=0.0, converter=f.to_float, validator=f.amount, kw_only=True)


@frozen
class Request:
    """A ride from `pickup` to `delivery`, in one vehicle. It is known by its pickup's id.

    `load` is a number, or one number for each kind of seat. `max_ride` limits the time from the end of
    service at the pickup to the start of service at the delivery.
    """

    pickup: Stop = field(validator=f.a(Stop))
    delivery: Stop = field(validator=f.a(Stop))
    load: tuple[float, ...] = field(default=(1.0,), converter=f.to_amounts, validator=f.amounts, kw_only=True)
    max_ride: float = field(default=math.inf, converter=f.to_float, validator=f.limit, kw_only=True)

    @property
    def id(self) -> str:
        return self.pickup.id


@frozen(kw_only=True)
class VehicleType:
    """`count` vehicles that are alike, or as many as are needed if `count` is None.

    `depot` is a depot's id, by default the first. `max_duration` limits the time from departure to return.
    """

    capacity: tuple[float, ...] = field(converter=f.to_amounts, validator=f.amounts)
    count: int | None = field(default=1, converter=f.to_int, validator=f.optional(f.count))
    depot: str | None = field(default=None, converter=f.to_id, validator=f.optional(f.identifier))
    max_duration: float = field(default=math.inf, converter=f.to_float, validator=f.limit)


@frozen(kw_only=True, repr=False)
class Instance:
    """A routing problem. It cannot be changed: `replace` makes a changed copy.

    Give `coordinates` (one x, y a place), a matrix of `distances`, or both. Without the matrix, distances
    are straight lines. Without `durations`, a leg takes its distance divided by `speed`. A matrix row is
    where a leg starts. `seat_upgrades` applies to four kinds of seat (staff, patient, stretcher,
    wheelchair): staff may take a patient's seat, and both may take a stretcher.
    """

    name: str = field(default="", validator=f.text)
    objective: str = field(default="distance", validator=f.choice(OBJECTIVES))
    depots: tuple[Depot, ...] = field(converter=f.to_tuple, validator=f.list_of(Depot))
    vehicle_types: tuple[VehicleType, ...] = field(converter=f.to_tuple, validator=f.list_of(VehicleType))
    requests: tuple[Request, ...] = field(default=(), converter=f.to_tuple, validator=f.list_of(Request))
    seat_upgrades: bool = field(default=False, validator=f.flag)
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
        self._check_sites(self._count_places())
        self._check_fleet()

    def __repr__(self) -> str:
        counts = f"{len(self.requests)} requests, {len(self.vehicles)} vehicles, {len(self.depots)} depots"
        return f"<Instance {self.name!r}: {counts}>"

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        return attrs.evolve(self, **changes)

    @cached_property
    def vehicles(self) -> tuple[VehicleType, ...]:
        """Each vehicle's type, by its number, with a count of 1 and its depot named.

        A type without a count has one vehicle for each request.
        """
        vehicles: list[VehicleType] = []
        for kind in self.vehicle_types:
            one = attrs.evolve(kind, count=1, depot=kind.depot or self.depots[0].id)
            vehicles += [one] * (max(1, len(self.requests)) if kind.count is None else kind.count)
        return tuple(vehicles)

    def _sites(self) -> Iterator[tuple[Field, _Site]]:
        for number, depot in enumerate(self.depots):
            yield ("depots", number), depot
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
