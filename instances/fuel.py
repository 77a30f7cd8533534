"""Fuel models: constant, linear in the load, CMEM (the comprehensive modal emissions model) and NAEI.

Each gives the litres that a vehicle burns on a leg. Waiting burns nothing.
"""

import math
from typing import Any, ClassVar

import numpy as np
from attrs import field, frozen

from greenroute.instances import fields as f
from greenroute.instances.errors import Field, InputError

AIR_DENSITY = 1.2041  # kg/m³
GRAVITY = 9.81  # m/s²
ROLLING_RESISTANCE = 0.01  # C_r
GRAMS_PER_LITRE = 737.0
KMH = 1 / 3.6  # in m/s

NAEI_COEFFICIENTS = (10537.515, 220.217, 54.175, -2.404, 0.043)
NAEI_FACTOR = 0.037
NAEI_TOP_SPEED = 40.0  # km/h


def _positive(default: float) -> Any:
    return field(default=default, converter=f.to_float, validator=f.positive)


@frozen
class ConstantFuel:
    """`rate` litres for each unit of distance."""

    _tag: ClassVar[str] = "constant"
    rate: float = field(converter=f.to_float, validator=f.amount)


@frozen
class LinearFuel:
    """Litres for each unit of distance: `empty` with no load, rising linearly with the load to `full`."""

    _tag: ClassVar[str] = "linear"
    empty: float = field(converter=f.to_float, validator=f.amount)
    full: float = field(converter=f.to_float, validator=f.amount)

    def __attrs_post_init__(self) -> None:
        if self.full < self.empty:
            raise InputError(f"{self.full:g} is less than the {self.empty:g} when empty", ("full",))


@frozen(kw_only=True)
class Cmem:
    """CMEM, the comprehensive modal emissions model: fuel from speed, mass and slope.

    The defaults are the truck of Demir, Bektaş and Laporte. `curb_weight` is the empty vehicle's kilograms.
    `load_weight` is the kilograms in one unit of load: by default riders weigh nothing.
    """

    _tag: ClassVar[str] = "cmem"
    curb_weight: float = _positive(6350.0)
    load_weight: float = field(default=0.0, converter=f.to_float, validator=f.amount)
    engine_friction: float = _positive(0.2)  # k, in kJ a revolution and litre
    engine_speed: float = _positive(33.0)  # N, in revolutions a second
    displacement: float = _positive(5.0)  # V, in litres
    drag: float = _positive(0.7)  # C_d, the coefficient of aerodynamic drag
    frontal_area: float = _positive(3.912)  # A, in m²
    engine_efficiency: float = _positive(0.9)  # η
    drivetrain_efficiency: float = _positive(0.4)  # η_tf
    heating_value: float = _positive(44.0)  # κ, in kJ/g

    def litres(self, metres: Any, speed: Any, load: Any = 0.0, slope: Any = 0.0) -> Any:
        """The fuel for a leg, or arrays of legs, at `speed` m/s on `slope` radians. Equation 2022 (9)."""
        force = resistance(slope) * (self.curb_weight + self.load_weight * load) + self._air * speed**2
        return metres * (self._per_second / speed + self._per_joule * force)

    @property
    def best_speed(self) -> float:
        """The speed that burns least on any leg, in m/s. Equation 2022 (11)."""
        return math.cbrt(self._per_second / (2 * self._air * self._per_joule))

    @property
    def _per_second(self) -> float:
        """CMEM's engine module: the litres a second that keep the engine turning."""
        kilojoules = self.engine_friction * self.engine_speed * self.displacement
        return kilojoules / (self.heating_value * GRAMS_PER_LITRE)

    @property
    def _per_joule(self) -> float:
        """The litres for a joule of work at the wheels, in CMEM's weight and speed modules."""
        kilojoules = 1 / (1000 * self.drivetrain_efficiency * self.engine_efficiency)
        return kilojoules / (self.heating_value * GRAMS_PER_LITRE)

    @property
    def _air(self) -> float:
        """CMEM's β: air resistance is this times the square of the speed."""
        return 0.5 * self.drag * AIR_DENSITY * self.frontal_area


@frozen
class Naei:
    """The fuel polynomial of the UK's National Atmospheric Emissions Inventory (NAEI), for up to 40 km/h.

    It is as Masmoudi et al. (2020) print it, read as litres per 100 km.
    """

    _tag: ClassVar[str] = "naei"

    def litres(self, metres: Any, speed: Any) -> Any:
        """The fuel for a leg, at a `speed` in m/s. Both arguments may be arrays."""
        require_naei_speed(speed, ("speed",))
        kmh = speed / KMH
        polynomial = sum(factor * kmh**power for power, factor in enumerate(NAEI_COEFFICIENTS))
        return metres / 100_000 * NAEI_FACTOR * polynomial / kmh


FuelModel = ConstantFuel | LinearFuel | Cmem | Naei


def resistance(slope: Any) -> Any:
    """Gravity and rolling resistance, in newtons a kilogram. Never negative: a descent makes no fuel."""
    return np.maximum(0.0, GRAVITY * (np.sin(slope) + ROLLING_RESISTANCE * np.cos(slope)))


def require_naei_speed(speed: Any, where: Field) -> None:
    if (kmh := np.max(speed) / KMH) > NAEI_TOP_SPEED + 1e-9:
        raise InputError(
            f"the NAEI model holds up to 40 km/h, not at {kmh:.4g}: its last two coefficients are published "
            "as 0, so it gives 121 litres per 100 km at 55 km/h and 632 at 90. Use CMEM",
            where,
        )
