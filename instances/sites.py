"""Sites (depots, stations, stops and visits), and requests, which join a pickup to its delivery."""

import math

from attrs import field, frozen

from greenroute.instances import fields as f


@frozen
class Site:
    """`id` is unique. `place` is a row of the coordinates or matrices. `name` is only for display."""

    id: str = field(converter=f.to_id, validator=f.identifier)
    place: int = field(converter=f.to_int, validator=f.index)
    name: str = f.label()


@frozen
class _WithTimeWindow(Site):
    early: float = field(default=0.0, converter=f.to_float, validator=f.amount, kw_only=True)
    late: float = field(default=math.inf, converter=f.to_float, validator=f.limit, kw_only=True)

    def __attrs_post_init__(self) -> None:
        f.require_window(self)


@frozen
class Depot(_WithTimeWindow):
    """Where vehicles start and end. They leave at `early` or after, and are back by `late`."""


@frozen
class Station(Site):
    """A refuelling station: vehicles with a tank may fill up here, at any time and any number of times."""


@frozen
class Stop(_WithTimeWindow):
    """A pickup or a delivery. Service starts in the time window from `early` to `late`, and takes `service`.

    `place` is a row of the instance's coordinates or matrices. Stops may share a place.
    """

    service: float = field(default=0.0, converter=f.to_float, validator=f.amount, kw_only=True)


@frozen
class Visit(_WithTimeWindow):
    """A job of one stop. Service starts in the time window from `early` to `late`, and takes `service`.

    Its `demand` is brought from the depot.
    """

    service: float = field(default=0.0, converter=f.to_float, validator=f.amount, kw_only=True)
    demand: float = field(default=0.0, converter=f.to_float, validator=f.amount, kw_only=True)


@frozen
class Request:
    """A ride from `pickup` to `delivery`, in one vehicle. It is known by its pickup's id.

    `load` is a number, or one number for each kind of seat. `max_ride` is the maximum ride time, from the
    end of service at the pickup to the start of service at the delivery.
    """

    pickup: Stop = field(validator=f.a(Stop))
    delivery: Stop = field(validator=f.a(Stop))
    load: tuple[float, ...] = field(default=(1.0,), converter=f.to_amounts, validator=f.amounts, kw_only=True)
    max_ride: float = field(default=math.inf, converter=f.to_float, validator=f.limit, kw_only=True)

    @property
    def id(self) -> str:
        return self.pickup.id
