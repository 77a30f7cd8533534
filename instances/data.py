"""The fields of an instance. `Instance` adds the rules that tie them together."""

from collections.abc import Iterator
from functools import cached_property

import attrs
import numpy as np
from attrs import field, frozen

from greenroute.instances import fields as f
from greenroute.instances.choices import OBJECTIVES
from greenroute.instances.errors import Field
from greenroute.instances.fleet import VehicleType
from greenroute.instances.sites import Depot, Request, Site, Station, Visit

EARTH_RADIUS = 6_371_008.8  # metres


def angles_between(degrees: f.Table) -> f.Table:
    """The great-circle angles, in radians, between points of longitude and latitude (haversine formula)."""
    east, north = np.radians(degrees).T
    across = np.cos(north[:, None]) * np.cos(north) * np.sin((east[:, None] - east) / 2) ** 2
    haversine = np.sin((north[:, None] - north) / 2) ** 2 + across
    angles: f.Table = 2 * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return angles


@frozen(kw_only=True, repr=False)
class InstanceData:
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
    _notes: tuple[str, ...] = field(default=(), init=False, eq=False)  # the reader's notes, for the result

    @cached_property
    def vehicles(self) -> tuple[VehicleType, ...]:
        """One `VehicleType` for each vehicle, by vehicle number, with a count of 1 and its depot named.

        A type without a count has one vehicle for each job.
        """
        jobs = len(self.requests) + len(self.visits)
        vehicles: list[VehicleType] = []
        for kind in self.vehicle_types:
            one = attrs.evolve(kind, count=1, depot=kind.depot or self.depots[0].id)
            vehicles += [one] * (max(1, jobs) if kind.count is None else kind.count)
        return tuple(vehicles)

    @property
    def _speeds(self) -> tuple[float, ...]:
        """The speed levels, or the ends of the speed range, in km/h. Empty if speeds are not chosen."""
        return self.speed_levels_kmh or self.speed_range_kmh or ()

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
