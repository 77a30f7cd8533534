"""Scaling service times, because some published results hold for longer ones than their files give."""

import math
from decimal import Decimal
from typing import TypeVar

import attrs

from greenroute.instances import fields as f
from greenroute.instances.errors import InputError
from greenroute.instances.instance import Instance
from greenroute.instances.sites import Stop, Visit

_Served = TypeVar("_Served", Stop, Visit)


def with_scaled_service(instance: Instance, scale: float) -> Instance:
    if not isinstance(scale := f.to_float(scale), float) or not 0 <= scale <= 1e6:
        raise InputError(f"expected a number from 0 to 1e6, found {scale!r:.40}", ("service_scale",))

    def scaled(site: _Served) -> _Served:
        # In decimals, because 1.4 * 45 is under 63 in doubles.
        return attrs.evolve(site, service=math.floor(Decimal(repr(scale)) * Decimal(repr(site.service))))

    visits = list(map(scaled, instance.visits))
    rides = [attrs.evolve(r, pickup=scaled(r.pickup), delivery=scaled(r.delivery)) for r in instance.requests]
    return instance.replace(visits=visits, requests=rides)
