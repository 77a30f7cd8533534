"""Vehicle types, with their capacities, drivers' breaks and fuel tanks."""

import math

from attrs import field, frozen

from greenroute.instances import fields as f
from greenroute.instances.errors import InputError
from greenroute.instances.fuel import FuelModel

MOST_BREAKS = 60  # the solvers hold a vehicle's breaks as the bits of one integer
_fuel_model = f.rule(lambda value: isinstance(value, FuelModel), "a fuel model")


@frozen
class Break:
    """A rest of `duration` that starts between `early` and `late`. A vehicle that is used must take it.

    It is taken at any stop, before or after service, and riders may be on board. One that is `at_depot` is
    taken at the vehicle's own depot, with nobody on board.
    """

    id: str = field(converter=f.to_id, validator=f.identifier)
    duration: float = field(converter=f.to_float, validator=f.amount)
    early: float = field(default=0.0, converter=f.to_float, validator=f.amount, kw_only=True)
    late: float = field(default=math.inf, converter=f.to_float, validator=f.limit, kw_only=True)
    at_depot: bool = field(default=False, validator=f.flag, kw_only=True)

    def __attrs_post_init__(self) -> None:
        f.require_window(self)


@frozen(kw_only=True)
class VehicleType:
    """`count` vehicles that are alike, or as many as are needed if `count` is None.

    `capacity` is a number, or one for each kind of seat. `depot` is a depot's id, by default the first.
    `max_duration` limits the time from departure to return. `fuel` is a fuel model, such as `Cmem()`.
    A vehicle with a `tank`, in litres, leaves full and may fill up at any station and at its own depot. A
    fill is to the top, and takes `fill_time`. `co2_per_litre` is in kilograms. `fixed_cost` is paid for
    each vehicle that is used, under the objective `cost`.
    """

    name: str = f.label()
    capacity: tuple[float, ...] = field(default=(math.inf,), converter=f.to_amounts, validator=f.capacities)
    count: int | None = field(default=1, converter=f.to_int, validator=f.optional(f.count))
    depot: str | None = field(default=None, converter=f.to_id, validator=f.optional(f.identifier))
    max_duration: float = field(default=math.inf, converter=f.to_float, validator=f.limit)
    breaks: tuple[Break, ...] = field(default=(), converter=f.to_tuple, validator=f.list_of(Break))
    fuel: FuelModel | None = field(default=None, validator=f.optional(_fuel_model))
    co2_per_litre: float = field(default=2.61, converter=f.to_float, validator=f.amount)
    tank: float = field(default=math.inf, converter=f.to_float, validator=f.limit)
    fill_time: float = field(default=0.0, converter=f.to_float, validator=f.amount)
    fixed_cost: float = field(default=0.0, converter=f.to_float, validator=f.amount)

    def __attrs_post_init__(self) -> None:
        if self.tank < math.inf and self.fuel is None:
            raise InputError("a vehicle with a tank needs a fuel model", ("tank",))
        if len(self.breaks) > MOST_BREAKS:
            raise InputError(f"at most {MOST_BREAKS} are supported, not {len(self.breaks)}", ("breaks",))
