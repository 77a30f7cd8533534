"""A plan: which vehicle calls where, and when."""

from collections.abc import Iterable, Mapping
from typing import Self

from attrs import field, frozen

from greenroute.instances import fields as f
from greenroute.instances.errors import InputError
from greenroute.instances.instance import Instance

KINDS = ("depot", "pickup", "delivery", "visit", "station", "break")


@frozen
class Step:
    """A stop on a route. `start` is when service starts, or None if only the order is known."""

    kind: str = field(validator=f.choice(KINDS))
    id: str = field(converter=f.to_id, validator=f.identifier)
    start: float | None = field(default=None, converter=f.to_float, validator=f.optional(f.finite))


@frozen
class Route:
    """One vehicle's stops, from its depot and back. Vehicles count from 0."""

    vehicle: int = field(converter=f.to_int, validator=f.index)
    stops: tuple[Step, ...] = field(converter=f.to_tuple, validator=f.list_of(Step))
    distance: float | None = field(
        default=None, converter=f.to_float, validator=f.optional(f.finite), kw_only=True
    )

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
        """A plan without times, from each vehicle's stop ids. Leave the depots out."""
        kinds = {depot.id: "depot" for depot in instance.depots}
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
