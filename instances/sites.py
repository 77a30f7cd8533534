"""Where vehicles call, and the jobs that bring them there. A `place` is a row of coordinates or matrices."""

import math

from attrs import field, frozen

from greenroute.instances import fields as f


@frozen
class Site:
    id: str = field(converter=f.to_id, validator=f.identifier)
    place: int = field(converter=f.to_int, validator=f.index)
    name: str = f.label()


@frozen
class _Timed(Site):
    early: float = field(default=0.0, converter=f.to_float, validator=f.amount, kw_only=True)
    late: float = field(default=math.inf, converter=f.to_float, validator=f.limit, kw_only=True)

    def __attrs_post_init__(self) -> None:
        f.require_window(self)


@frozen
class Depot(_Timed):
    """Where vehicles start and end. They leave at `early` or after, and are back by `late`."""


@frozen
class Station(Site):
    """Where vehicles with a tank may fill up, at any time and any number of times."""


@frozen
class Stop(_Timed):
    """One end of a request. Service starts between `early` and `late`, and takes `service`.

    `place` is a row of the instance's coordinates or matrices. Stops may share a place.
    """

    service: float = field(default=0.0, converter=f.to_float, validator=f.amount, kw_only=True)


@frozen
class Visit(_Timed):
    """A job of one stop. Service starts between `early` and `late`, and takes `service`.

    Its `demand` is brought from the depot.
    """

    service: float = field(default=0.0, converter=f.to_float, validator=f.amount, kw_only=True)
    demand: float = field(default=0.0, converter=f.to_float, validator=f.amount, kw_only=True)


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
