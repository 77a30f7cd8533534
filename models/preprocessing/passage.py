"""How a vehicle gets from one stop to the next: straight there, or by way of breaks and stations."""

import math
from typing import NamedTuple


class Stretch(NamedTuple):
    distance: float = 0.0
    litres: float = 0.0  # without a load


class Passage(NamedTuple):
    """All that a model needs to know of an arc. The times of its breaks and fills need no variables."""

    elapsed: float  # from the start of service at the tail to the start at the head, at the least
    latest: float  # the start at the tail
    earliest: float  # the start at the head
    whole: Stretch
    before: Stretch  # up to the first fill, or the whole way if there is none
    after: Stretch | None = None  # from the last fill, if there is one
    via: tuple[int, ...] = ()
    taken: int = 0  # a bit for each break
    needs_empty: bool = False
    heaviest: float = math.inf  # the load with which a full tank still lasts from one station to the next
