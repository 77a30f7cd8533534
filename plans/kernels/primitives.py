"""The primitives: the kernels that each family implements. The rest of the search is written over these."""

from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from greenroute.backends.jit import primitive
from greenroute.backends.records import Nodes, Numbers, Records
from greenroute.backends.rng import Rng
from greenroute.instances.instance import TOLERANCE

SLACK = TOLERANCE / 2  # allowed on every limit, which leaves the checker room for rounding


class Problem(Protocol):
    """A family's `NamedTuple` of arrays. A job is what is removed and inserted as one, such as a request."""

    @property
    def jobs(self) -> Records:
        """`first` and `second` are a job's nodes, maybe the same. They share a route unless they are `apart`.

        `size`, `remoteness`, `width` (of the time windows) and `time` are keys for sorting jobs.
        """

    @property
    def nodes(self) -> Records:
        """`job` is the node's job, or -1."""

    @property
    def vehicles(self) -> Records:
        """`origin` and `destination` are nodes. `twin` and `next` precede and follow it in `fleet`, or -1."""

    @property
    def distance(self) -> NDArray[np.float64]: ...

    @property
    def neighbours(self) -> Nodes:
        """For each stop, the stops nearest in place and time, with itself first."""


class Slot(NamedTuple):
    """An insertion position: a job's nodes go after the steps at positions `first` and `second`.

    `route` is -1 if there is no slot. If the nodes are apart, the second goes on the route `other`.
    """

    cost: float
    route: int
    first: int
    other: int
    second: int


@primitive
def route_cost(problem: Problem, route: int, stops: Nodes, size: int) -> float:
    """The cost of these stops on this route's vehicle, or infinity if they are infeasible."""
    raise NotImplementedError


@primitive
def adopt(problem: Problem, route: int, stops: Nodes, size: int) -> float:
    """Like `route_cost`, but the route takes these stops: its steps are stored for the other primitives."""
    raise NotImplementedError


@primitive
def reconcile(problem: Problem, plan: Any, afresh: bool) -> int:
    """Propagate constraints between routes (pairs) after `adopt`. Returns an infeasible route, or -1.

    Unless it is done `afresh`, the only change since the last time must be an insertion.
    """
    return -1


@primitive
def best_slot(
    problem: Problem,
    plan: Any,
    job: int,
    routes: Numbers,
    bound: float,
    blink: float,
    noise: float,
    sure: bool,
    rng: Rng,
) -> Slot:
    """The cheapest slot for a job on these routes, if it costs less than `bound`.

    Each slot is overlooked with probability `blink`, and seems dearer by a random share of `noise`.
    Unless it must be `sure`, the answer may rest on quick tests alone, and prove dearer or infeasible.
    """
    raise NotImplementedError


@primitive
def can_cut(problem: Problem, route: int, position: int) -> bool:
    """Whether the route's tail after this position could go to another vehicle, as in 2-opt*."""
    raise NotImplementedError


@primitive
def may_link(problem: Problem, head: int, last: int, tail: int, first: int) -> bool:
    """A quick guess: can route `head`, up to position `last`, go on with route `tail` from `first`?"""
    raise NotImplementedError
