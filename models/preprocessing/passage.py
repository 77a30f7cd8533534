"""A passage: how a vehicle gets from one stop to the next, directly or by way of breaks and stations."""

import math
from typing import NamedTuple


class Stretch(NamedTuple):
    distance: float = 0.0
    litres: float = 0.0  # without a load


class Passage(NamedTuple):
    """All that a model needs to know of an arc. The times of its breaks and fills need no variables."""

    elapsed: float  # the least time from the start of service at the tail to the start at the head
    latest: float  # the latest start of service at the tail
    earliest: float  # the earliest start of service at the head
    whole: Stretch
    before: Stretch  # up to the first fill, or the whole way if there is none
    after: Stretch | None = None  # from the last fill, if there is one
    via: tuple[int, ...] = ()  # the nodes of its breaks and fills
    taken: int = 0  # a bit for each break that it takes
    needs_empty: bool = False  # nobody may be on board
    heaviest: float = (
        math.inf
    )  # the most load with which a full tank still lasts from one station to the next
