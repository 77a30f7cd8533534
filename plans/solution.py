"""A plan as data: a `Solution` has a `Route` of `Step`s for each vehicle that is used."""

from collections.abc import Iterable, Mapping
from typing import Self

from attrs import field, frozen

from greenroute.instances import fields as f
from greenroute.instances.errors import InputError
from greenroute.instances.instance import Instance

KINDS = ("depot", "pickup", "delivery", "visit", "station", "break")


@frozen
class Step:
    """One entry of a route. `start` is when service starts, or None if only the order is known.

    `kind` is `depot`, `pickup`, `delivery`, `visit`, `station` (a fill) or `break`.
    A break is taken `at` the stop, station or depot before it or after it. Where speeds are chosen, the leg
    that leaves this step has its `departure`, its `speed_kmh` and its `litres` here.
    """

    kind: str = field(validator=f.choice(KINDS))
    id: str = field(converter=f.to_id, validator=f.identifier)
    start: float | None = field(default=None, converter=f.to_float, validator=f.optional(f.finite))
    name: str = f.label()
    at: str | None = field(default=None, converter=f.to_id, validator=f.optional(f.identifier), kw_only=True)
    departure: float | None = f.figure()
    speed_kmh: float | None = field(
        default=None, converter=f.to_float, validator=f.optional(f.positive), kw_only=True
    )
    litres: float | None = f.figure()


@frozen
class Route:
    """One vehicle's steps, from its depot and back. Vehicles count from 0.

    `litres` and `co2`, in kilograms, are None for a vehicle without a fuel model.
    """

    vehicle: int = field(converter=f.to_int, validator=f.index)
    stops: tuple[Step, ...] = field(converter=f.to_tuple, validator=f.list_of(Step))
    name: str = f.label()  # of the vehicle's type
    distance: float | None = f.figure()
    litres: float | None = f.figure()
    co2: float | None = f.figure()

    def __attrs_post_init__(self) -> None:
        untimed = [number for number, step in enumerate(self.stops) if step.start is None]
        if 0 < len(untimed) < len(self.stops):
            raise InputError("give a start for every stop of a route, or for none", ("stops", untimed[0]))


@frozen
class Solution:
    """The routes of the vehicles that are used."""

    routes: tuple[Route, ...] = field(converter=f.to_tuple, validator=f.list_of(Route))

    @classmethod
    def from_orders(
        cls, instance: Instance, orders: Iterable[Iterable[str | int]] | Mapping[int, Iterable[str | int]]
    ) -> Self:
        """A plan without times, from each vehicle's ids of stops, stations and breaks.

        Leave out the depot at either end. On the way, a depot's id stands for a fill there.
        """
        kinds = {site.id: "station" for site in (*instance.depots, *instance.stations)}
        kinds |= {rest.id: "break" for kind in instance.vehicle_types for rest in kind.breaks}
        kinds |= {request.pickup.id: "pickup" for request in instance.requests}
        kinds |= {request.delivery.id: "delivery" for request in instance.requests}
        routes = []
        for vehicle, order in orders.items() if isinstance(orders, Mapping) else enumerate(orders):
            # Unknown stops and vehicles are kept, for the checker to name.
            steps = [Step(kinds.get(str(stop), "visit"), stop) for stop in order]
            known = vehicle in range(len(instance.vehicles))
            depot = Step("depot", instance.vehicles[vehicle if known else 0].depot)
            if steps:
                routes.append(Route(vehicle, (depot, *steps, depot)))
        return cls(routes)
