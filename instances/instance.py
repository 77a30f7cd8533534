"""What is to be planned: depots, jobs, vehicles and the distances between their places."""

import copy
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import attrs
import numpy as np
from attrs import field, frozen

from greenroute.instances import consistency
from greenroute.instances import fields as f
from greenroute.instances.choices import OBJECTIVES
from greenroute.instances.errors import Field
from greenroute.instances.fleet import VehicleType
from greenroute.instances.sites import Depot, Request, Site, Station, Visit

if TYPE_CHECKING:
    import pandas

TOLERANCE = 1e-6  # by how much a plan may break a limit and still count as feasible
EARTH_RADIUS = 6_371_008.8  # metres


def angles_between(degrees: f.Table) -> f.Table:
    """In radians, along great circles, between points of longitude and latitude."""
    east, north = np.radians(degrees).T
    across = np.cos(north[:, None]) * np.cos(north) * np.sin((east[:, None] - east) / 2) ** 2
    haversine = np.sin((north[:, None] - north) / 2) ** 2 + across
    angles: f.Table = 2 * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return angles


@frozen(kw_only=True, repr=False)
class Instance:
    """A routing problem. It cannot be changed: `replace` makes a changed copy.

    Give `coordinates` (one x, y a place), a matrix of `distances`, or both. Without the matrix, distances
    are straight lines. Without `durations`, a leg takes its distance divided by `speed`. A matrix row is
    where a leg starts, and infinity in either matrix closes that leg. `seat_upgrades` applies to four kinds
    of seat (staff, patient, stretcher, wheelchair): staff may take a patient's seat, and both may take a
    stretcher.

    The jobs are `requests` or `visits`. The two visits of each of the `pairs` start together, on different
    vehicles. Units are your own, but speeds in km/h and the fuel models that depend on speed need to know
    them: `metres_per_unit` of distance and `seconds_per_unit` of time.

    With `geographic`, coordinates are longitude and latitude, and distances are great circles. With
    `clock_times`, times count from midnight, and tables and pictures show them on the clock.

    A speed is chosen for each leg if there are `speed_levels_kmh` or a `speed_range_kmh`. `speed_cap_kmh`
    has points (time, km/h) of a line that limits the level by the time of departure; nobody waits then. CMEM
    takes slopes from `heights`, in metres for each place, or from a matrix of `slopes` in radians. The
    objective `cost` adds fixed costs, a `fuel_price` a litre, and a `wage` for each unit of time until a
    vehicle is back.
    """

    name: str = field(default="", validator=f.text)
    objective: str = field(default="distance", validator=f.choice(OBJECTIVES))
    depots: tuple[Depot, ...] = field(converter=f.to_tuple, validator=f.list_of(Depot))
    vehicle_types: tuple[VehicleType, ...] = field(converter=f.to_tuple, validator=f.list_of(VehicleType))
    requests: tuple[Request, ...] = field(default=(), converter=f.to_tuple, validator=f.list_of(Request))
    visits: tuple[Visit, ...] = field(default=(), converter=f.to_tuple, validator=f.list_of(Visit))
    pairs: tuple[tuple[str, str], ...] = field(
        default=(), converter=f.to_rows_of_ids, validator=f.each(f.each(f.identifier, count=2))
    )
    stations: tuple[Station, ...] = field(default=(), converter=f.to_tuple, validator=f.list_of(Station))
    seat_upgrades: bool = field(default=False, validator=f.flag)
    refuel_with_riders: bool = field(default=True, validator=f.flag)
    geographic: bool = field(default=False, validator=f.flag)
    clock_times: bool = field(default=False, validator=f.flag)
    metres_per_unit: float | None = field(
        default=None, converter=f.to_float, validator=f.optional(f.positive)
    )
    seconds_per_unit: float | None = field(
        default=None, converter=f.to_float, validator=f.optional(f.positive)
    )
    speed: float = field(default=1.0, converter=f.to_float, validator=f.positive)
    speed_levels_kmh: tuple[float, ...] = field(
        default=(), converter=f.to_numbers, validator=f.each(f.positive)
    )
    speed_range_kmh: tuple[float, float] | None = field(
        default=None, converter=f.to_numbers, validator=f.optional(f.each(f.positive, count=2))
    )
    speed_cap_kmh: tuple[tuple[float, float], ...] = field(
        default=(), converter=f.to_rows_of_numbers, validator=f.each(f.each(f.amount, count=2))
    )
    fuel_price: float = field(default=0.0, converter=f.to_float, validator=f.amount)
    wage: float = field(default=0.0, converter=f.to_float, validator=f.amount)
    heights: tuple[float, ...] | None = field(
        default=None, converter=f.to_numbers, validator=f.optional(f.each(f.signed))
    )
    coordinates: f.Table | None = field(
        default=None, converter=f.to_table, validator=f.table(lowest=-f.LARGEST), eq=f.same_table, hash=False
    )
    distances: f.Table | None = field(
        default=None, converter=f.to_legs, validator=f.legs, eq=f.same_table, hash=False
    )
    durations: f.Table | None = field(
        default=None, converter=f.to_legs, validator=f.legs, eq=f.same_table, hash=False
    )
    slopes: f.Table | None = field(
        default=None,
        converter=f.to_table,
        validator=f.table(lowest=-1, highest=1),
        eq=f.same_table,
        hash=False,
    )
    _notes: tuple[str, ...] = field(default=(), init=False, eq=False)  # a reader's, for the result

    def __attrs_post_init__(self) -> None:
        consistency.require_consistent(self)

    def __repr__(self) -> str:
        jobs = f"{len(self.visits)} visits" if self.visits else f"{len(self.requests)} requests"
        counts = f"{jobs}, {len(self.vehicles)} vehicles, {len(self.depots)} depots"
        return f"<Instance {self.name!r}: {counts}>"

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        changed = attrs.evolve(self, **changes)
        object.__setattr__(changed, "_notes", self._notes)
        return changed

    def stops_frame(self) -> "pandas.DataFrame":
        """A row for each depot, station and stop."""
        return f.frames().instance_stops(self)

    def vehicles_frame(self) -> "pandas.DataFrame":
        """A row for each type of vehicle."""
        return f.frames().instance_vehicles(self)

    def _repr_html_(self) -> str:
        return str(f.frames().instance_html(self))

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

    @cached_property
    def family(self) -> str:
        """`rides`, `visits` or `freight`: which search and which formulations solve it."""
        return consistency.family(self)

    @property
    def _speeds(self) -> tuple[float, ...]:
        return self.speed_levels_kmh or self.speed_range_kmh or ()

    def _noting(self, notes: Iterable[str]) -> Self:
        noted = copy.copy(self)
        object.__setattr__(noted, "_notes", (*self._notes, *notes))
        return noted

    def _distances_between(self, places: list[int]) -> f.Table:
        if self.distances is not None:
            return self.distances[np.ix_(places, places)]
        assert self.coordinates is not None
        if self.geographic:
            return angles_between(self.coordinates[places]) * (EARTH_RADIUS / (self.metres_per_unit or 1))
        x, y = self.coordinates[places].T
        distances: f.Table = np.hypot(x[:, None] - x, y[:, None] - y)
        return distances

    def _sites(self) -> Iterator[tuple[Field, Site]]:
        for name in "depots", "visits", "stations":
            yield from (((name, number), site) for number, site in enumerate(getattr(self, name)))
        for number, request in enumerate(self.requests):
            yield ("requests", number, "pickup"), request.pickup
            yield ("requests", number, "delivery"), request.delivery
